#pragma once
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/adaptive/design.hpp"
#include "engine/adaptive/gap_pattern.hpp"
#include "engine/adaptive/mean_scale.hpp"
#include "engine/chain.hpp"
#include "noise/prior.hpp"
#include "trend/turns.hpp"

namespace longwave {

/// Each is absent where the model has no such features.
struct FeatureKinds {
  std::optional<Jumps> jumps;
  std::optional<Bends> bends;
  std::optional<Swells> swells;
  std::optional<Spikes> spikes;
};

/// The default method, bound to one series. docs/model.md describes it.
class AdaptiveSampler final : public Sampler {
 public:
  AdaptiveSampler(std::shared_ptr<const AdaptiveDesign> design, const Observations& observations);

  [[nodiscard]] std::unique_ptr<Step> start(Rng& rng) const override;

  [[nodiscard]] const AdaptiveDesign& design() const { return *design_; }
  [[nodiscard]] const GapPattern& gaps() const { return gaps_; }
  [[nodiscard]] const Observations& observations() const { return observations_; }
  [[nodiscard]] const FeatureKinds& feature_kinds() const { return feature_kinds_; }
  /// Whether the trend may have wavelet details.
  [[nodiscard]] bool has_tree() const { return has_tree_; }
  /// The swings that flexible noise should be given, if it has none yet.
  [[nodiscard]] SwingRange likely_swings() const;
  /// Null if the values are the Gaussian ones themselves.
  [[nodiscard]] const RowIntervals* intervals() const { return intervals_.get(); }
  /// Null if the mean of what is seen is that of the Gaussian values.
  [[nodiscard]] const MeanScale* mean_scale() const { return mean_scale_.get(); }
  /// As `Skew::side`, and where chains start. An empty point stands for no skew.
  [[nodiscard]] double skew_side() const { return skew_side_; }
  [[nodiscard]] const SkewPrior::Point& first_skew() const { return first_skew_; }
  [[nodiscard]] Skew skew_at(const SkewPrior::Point& point) const {
    return point.empty() ? Skew() : intervals_->skew_prior.at(skew_side_, point);
  }
  /// Rounded values cannot show noise far finer than their grain. So that its scale cannot sink for
  /// ever, the prior adds one rounding error to its sum of squares.
  [[nodiscard]] double least_energy() const {
    return observations_.grain * observations_.grain / 12 + observations_.prior_energy;
  }
  /// The observations, with NaN also around sharp detail: those that can show how the noise varies.
  [[nodiscard]] const Eigen::VectorXd& plain_values() const { return plain_values_; }
  [[nodiscard]] const NoisePrior& noise_prior() const { return noise_prior_; }
  /// The series' coefficients on a grid. Kept only if none of its values is unknown.
  [[nodiscard]] const std::vector<double>& transformed(Index grid) const {
    return transformed_[grid];
  }
  /// The details that lie so far inside gaps that they may hold no signal.
  [[nodiscard]] const std::vector<std::int32_t>& unseen(Index grid) const { return unseen_[grid]; }

 private:
  void find_unseen();
  void learn_from_pilot(bool looks_for_detail);
  void look_for_skew();
  void look_for_detail(const std::vector<double>& noise);

  std::shared_ptr<const AdaptiveDesign> design_;
  Observations observations_;
  GapPattern gaps_;
  FeatureKinds feature_kinds_;
  NoisePrior noise_prior_;
  bool has_tree_ = false;
  std::unique_ptr<RowIntervals> intervals_;
  std::unique_ptr<MeanScale> mean_scale_;
  double skew_side_ = 0;
  SkewPrior::Point first_skew_;
  Eigen::VectorXd plain_values_;
  /// What the last pilot left of the series, with its gaps filled.
  std::vector<double> pilot_noise_;
  std::vector<std::vector<double>> transformed_;
  std::vector<std::vector<std::int32_t>> unseen_;
};

}  // namespace longwave
