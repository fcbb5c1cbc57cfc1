#pragma once
#include <optional>
#include <vector>

#include "engine/adaptive/covariance.hpp"
#include "trend/feature_kinds.hpp"

namespace longwave {

/// Draws the number, places and heights of one kind of feature by reversible-jump steps, with the
/// smooth curve and the tree's signal integrated out.
class FeatureSampler {
 public:
  struct Context {
    Rng& rng;
    const Covariance& covariance;
    /// As `Covariance::write_precisions` leaves them.
    const std::vector<double>& precisions;
    /// Kept in step.
    std::vector<double>& residual;
    /// Multiplies the prior odds of each feature.
    double odds_share = 1;
  };

  explicit FeatureSampler(const FeatureKind& kind) : kind_(kind), features_(kind.obvious()) {}

  /// Transforms the features to a grid and subtracts them from transformed data.
  void subtract_fit(const Grid& grid, std::vector<double>& residual);
  void draw_heights(const Context& context);
  /// Draws the heights, and tries to move, add and remove features.
  void draw(const Context& context, bool warming_up);
  /// Moves the heights so as to take up a change in the series, which stands in the residual's
  /// place.
  void follow(const Context& context);
  [[nodiscard]] double log_prior_of_heights(double scale) const;
  /// Draws the variances that make the heights normal, and adds what they say of the scale.
  void add_evidence(Rng& rng, double scale, NoiseEvidence& evidence) const;

  [[nodiscard]] const std::vector<Feature>& features() const { return features_; }
  [[nodiscard]] const FeatureKind& kind() const { return kind_; }
  [[nodiscard]] double usual_count() const { return usual_count_; }
  /// Call `subtract_fit` after changing them.
  std::vector<Feature>& features() { return features_; }

  /// The odds of every feature, first or further, where a network has learned them.
  std::optional<double> learned_odds;

 private:
  /// The normal likelihood of a feature's height.
  struct HeightFit {
    double mean;
    double spread;
  };

  HeightFit fit_height(const Context& context, const Feature& feature);
  void add_to_residual(const Context& context, const Feature& feature, double height);
  void try_move(const Context& context);
  void try_merge(const Context& context);
  void try_birth(const Context& context);
  void try_death(const Context& context);
  [[nodiscard]] double log_evidence(const Context& context, const Feature& feature,
                                    HeightFit fit) const;
  [[nodiscard]] double log_birth_ratio(const Context& context, const Feature& feature,
                                       HeightFit fit, std::size_t others) const;

  const FeatureKind& kind_;
  std::vector<Feature> features_;
  Feature candidate_;
  /// About how many there were towards the end of the warm-up.
  double usual_count_ = 2;
  /// Empty when it is out of date.
  std::vector<double> whitened_residual_;
  std::vector<double> whitened_column_;
};

}  // namespace longwave
