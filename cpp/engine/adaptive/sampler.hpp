#pragma once
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/adaptive/design.hpp"
#include "engine/adaptive/gap_pattern.hpp"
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
  [[nodiscard]] bool has_season() const { return has_season_; }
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
  void learn_from_pilot();
  void look_for_detail(const std::vector<double>& noise);

  std::shared_ptr<const AdaptiveDesign> design_;
  Observations observations_;
  GapPattern gaps_;
  FeatureKinds feature_kinds_;
  NoisePrior noise_prior_;
  bool has_tree_ = false, has_season_;
  Eigen::VectorXd plain_values_;
  std::vector<std::vector<double>> transformed_;
  std::vector<std::vector<std::int32_t>> unseen_;
};

}  // namespace longwave
