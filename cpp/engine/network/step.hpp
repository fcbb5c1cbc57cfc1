#pragma once
#include "engine/network/series_draw.hpp"

namespace longwave::network {

/// One chain of a network: moves on what the sites have in common, and then each member's own.
class NetworkStep : public Step {
 public:
  NetworkStep(const NetworkSampler& sampler, Rng& rng);

  void advance(Rng& rng, bool warming_up) override;
  /// The members' values, with `NetworkPosterior::common` after those of their noise.
  void record(Scalars& scalars) const override;
  [[nodiscard]] Snapshot snapshot() const override;
  [[nodiscard]] Index unsolved_gaps() const override;
  void draw_trend(Rng& rng, float* draw, double* mean) override;
  [[nodiscard]] const Member& member(Index i) const { return *members_[i]; }

 protected:
  void draw_common(Rng& rng);
  /// What a member takes from the others. A shared series without its tilt is its first guess less
  /// this.
  [[nodiscard]] VectorXd offset_of(Index member) const;

  const NetworkSampler& sampler_;
  const Index sites_, factors_;
  Members members_;
  Common common_;
  /// The mean and the spread of `Common::slopes`, in the network's unit.
  double slope_ = 0, spread_;
  /// The slope of each shared series' line. Without one, trends that follow the loadings would be
  /// taken for noise.
  VectorXd tilts_;
  /// Of the loadings on the regional series.
  double loading_variance_ = 0.1;

 private:
  struct Normal {
    double mean, variance;
  };

  [[nodiscard]] Normal loading_prior(Index factor, Index site) const;
  /// (factors, members). A shared series enters its own offset negated.
  [[nodiscard]] MatrixXd all_loadings() const;
  /// The prior variance of a member's own slope: a site's departure, or a tilt.
  [[nodiscard]] double slope_variance(Index member, double spread) const;
  /// What each site's slope takes from the tilts, in the network's unit.
  [[nodiscard]] VectorXd tilt_by_site() const;
  [[nodiscard]] double regional_slope() const { return slope_ + tilt_by_site().mean() + excess_; }
  void draw_loadings(Rng& rng, Index site);
  void draw_loading_variance(Rng& rng);
  void draw_shear(Rng& rng, Index to, Index from);
  void draw_stretch(Rng& rng, Index factor);
  void draw_turn_odds(Rng& rng);
  void write_excesses();
  /// Also closes the members.
  void draw_slopes(Rng& rng);

  SeriesDraw series_draw_;
  /// A Cauchy tilt is a normal one whose variance is drawn.
  VectorXd tilt_variances_;
  /// What each site's family adds to the slope of its mean, and the same for the region.
  VectorXd excesses_;
  double excess_ = 0;
};

}  // namespace longwave::network
