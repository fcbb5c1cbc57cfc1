#pragma once
#include <memory>
#include <vector>

#include "engine/adaptive/features.hpp"
#include "engine/adaptive/gaps.hpp"
#include "engine/adaptive/loudness.hpp"
#include "engine/adaptive/noise_block.hpp"
#include "engine/adaptive/regression.hpp"
#include "engine/adaptive/sampler.hpp"
#include "engine/adaptive/widening.hpp"
#include "trend/tree.hpp"

namespace longwave {

/// One chain of the adaptive sampler.
///
/// Each draw is made on a grid picked at random. That is possible because the tree's states, the
/// only part of the state that is tied to a grid, are drawn afresh before anything depends on them.
/// So every chain has the same target, and the trend shows no trace of any one grid.
class AdaptiveStep : public Step {
 public:
  AdaptiveStep(const AdaptiveSampler& sampler, Rng& rng);

  /// Finds a starting point.
  void settle(Rng& rng);
  void advance(Rng& rng, bool warming_up) override;
  void record(Scalars& scalars) const override;
  [[nodiscard]] Snapshot snapshot() const override;
  [[nodiscard]] Index unsolved_gaps() const override { return gap_sampler_.unsolved(); }
  void draw_trend(Rng& rng, float* draw, double* mean) override;
  /// The series less its fitted columns and features.
  [[nodiscard]] std::vector<double> residual_series();
  /// The same, with the measurement errors left in.
  [[nodiscard]] std::vector<double> observed_residuals();
  [[nodiscard]] const NoiseBlock& noise() const { return noise_; }
  /// The log likelihood that the best slight skew would gain, negated if it is to the left.
  double skew_gain(Rng& rng);
  /// Moves to the best of some skews on the sampler's side.
  void search_skew(Rng& rng);
  /// Empty while there is no skew.
  [[nodiscard]] const SkewPrior::Point& skew_point() const { return skew_point_; }

 protected:
  [[nodiscard]] Covariance covariance() const {
    return {*grid_, noise_, tree_prior_, tree_.active(), weights_};
  }
  [[nodiscard]] bool has_wavelet_trend() const { return design_.trend() == TrendKind::wavelet; }

  [[nodiscard]] bool holds_jumps(const FeatureSampler& kind) const {
    const std::optional<Jumps>& jumps = sampler_.feature_kinds().jumps;
    return jumps && &kind.kind() == &*jumps;
  }

  [[nodiscard]] bool holds_spikes(const FeatureSampler& kind) const {
    const std::optional<Spikes>& spikes = sampler_.feature_kinds().spikes;
    return spikes && &kind.kind() == &*spikes;
  }

  /// Whether a loud stretch of noise could pass for this kind of feature.
  [[nodiscard]] bool is_like_a_shock(const FeatureSampler& kind) const {
    return !holds_spikes(kind);
  }
  /// What multiplies the odds of each of those, and of the curve.
  [[nodiscard]] double shock_odds_share() const {
    return loudness_->is_steady() ? 1 : kPrior.uneven_odds_share;
  }

  /// Moves to a grid and recomputes the residual there.
  void move_to(Index grid);
  void draw_curve(Rng& rng, const std::function<double(const StateArray&)>& roots);
  void draw_tree(Rng& rng);
  void draw_noise(Rng& rng, bool warming_up);
  /// The features and the regression.
  void draw_mean(Rng& rng, bool warming_up, bool settling = false);
  void draw_gaps(Rng& rng);
  void draw_widening(Rng& rng);
  /// The rows that are not exact.
  void draw_rows(Rng& rng);
  void draw_skew(Rng& rng, bool warming_up);
  /// Carries the whole state to another skew, and returns the log acceptance ratio but for the
  /// skew's own prior. It stays there only if that is above `needed`.
  double try_skew(Rng& rng, const Skew& skew, double stretch, double needed);
  /// Takes the series and the departures from the latent rows.
  void adopt_rows();
  void write_weights();

  const AdaptiveSampler& sampler_;
  const AdaptiveDesign& design_;
  const Grid* grid_;
  NoiseBlock noise_;
  TreePrior tree_prior_;
  TreeSampler tree_;
  Departures departures_;
  Regression regression_;
  /// One for each kind that the model has.
  std::vector<FeatureSampler> features_;
  std::unique_ptr<Loudness> loudness_;
  std::optional<Season> season_;
  Widening widening_;
  GapSampler gap_sampler_;
  /// Absent if the values are the Gaussian ones themselves. The second is for proposals.
  std::unique_ptr<LatentRows> rows_, next_rows_;
  SkewPrior::Point skew_point_;
  /// With its unknown values as last drawn. Empty if it has none.
  std::vector<double> series_;
  /// The series' coefficients on the present grid, less the fitted columns.
  std::vector<double> residual_;
  /// What a network accounts for. All is empty or zero for a series alone.
  struct Outside {
    /// Taken from the series, like a fitted column.
    std::vector<double> offset;
    /// The part of that which is trend: a shape without level or slope, the slope, how much of the
    /// slope is due to jumps, and the turns.
    std::vector<double> shape{};
    double slope = 0, slope_of_jumps = 0;
    std::vector<Event> jumps{}, bends{};
  } outside_;

  void draw_latent_trend(Rng& rng, float* draw, double* mean);
  [[nodiscard]] Snapshot latent_snapshot() const;

 private:
  [[nodiscard]] double weight(Index index) const { return weights_.empty() ? 1 : weights_[index]; }
  /// None if the model has no such kind.
  template <class Kind>
  [[nodiscard]] const std::vector<Feature>& features_of(const std::optional<Kind>& kind) const {
    static const std::vector<Feature> none;
    for (const FeatureSampler& sampler : features_) {
      if (kind && &sampler.kind() == &*kind) return sampler.features();
    }
    return none;
  }
  template <class Visit>
  void for_each_turn(Visit visit) const;
  /// `trying` also tries to turn the changes in the noise's size on or off.
  void draw_unevenness(Rng& rng, bool trying, bool warming_up);
  bool trade_wild_point(Rng& rng);
  /// Amends the residual and the moves that `try_skew` proposes. Returns the log Jacobian.
  double carry_gaps();
  void draw_features(Rng& rng, bool warming_up, bool settling);
  /// What the coarse block and the priors add to the evidence.
  void gather_rest(Rng& rng);
  void standardise();
  void gather_evidence();
  void settle_on_robust_variances(Rng& rng);
  void draw_active_signal(Rng& rng);
  [[nodiscard]] double line_slope() const;
  /// The noise's mean variance over its scale. Its factors each average 1, but not
  /// together.
  [[nodiscard]] double mean_unevenness() const;
  void record_octaves(Scalars& scalars) const;
  void write_mean_scale(Rng& rng);
  /// Of the coefficients and the heights, whose priors are in units of the scale.
  [[nodiscard]] double log_prior_of_sizes(double scale) const;
  template <class Scalar>
  void write_trend(const std::vector<double>& block, bool with_noise, Scalar* out);

  Index grid_index_ = 0;
  Index sweeps_ = 0, uneven_sweeps_ = 0, until_full_ = 0;
  /// Each detail's inverse relative noise variance. Empty while the noise is steady.
  std::vector<float> weights_;
  NoiseEvidence evidence_;
  Feature traded_;
  Loudness::Change trade_{};
  LearnedProposal skew_proposal_{2, 0.15};
  /// The scale over the departures' variance as the warm-up left it. A move of the skew changes the
  /// present ratio, so one that leant on that would not be undone by its reverse.
  double variance_ratio_ = 1;
  /// The present draw on both scales, where they differ.
  MeanScale::Draw latent_, seen_;
  std::vector<double> change_, moved_;
  /// By class, the squared residual that `evidence_` leaves to the trend.
  std::vector<double> signal_energy_;
  /// For each active detail, a draw of the trend's coefficient.
  std::vector<double> signal_;
  std::vector<double> precisions_, scratch_, turns_;
  std::vector<float> standardised_, trend_, trend_scratch_;
};

}  // namespace longwave
