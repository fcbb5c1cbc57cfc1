#pragma once
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/adaptive/design.hpp"
#include "engine/adaptive/gap_pattern.hpp"
#include "engine/chain.hpp"
#include "noise/prior.hpp"
#include "trend/feature_kinds.hpp"

namespace longwave {

/// The default method, bound to one series. docs/model.md describes it.
class AdaptiveSampler final : public Sampler {
 public:
  AdaptiveSampler(std::shared_ptr<const AdaptiveDesign> design, const Observations& observations);

  [[nodiscard]] std::unique_ptr<Step> start(Rng& rng) const override;

  [[nodiscard]] const AdaptiveDesign& design() const { return *design_; }
  [[nodiscard]] const GapPattern& gaps() const { return gaps_; }
  /// Absent unless the trend is a wavelet one.
  [[nodiscard]] const std::optional<FeatureKinds>& feature_kinds() const { return feature_kinds_; }
  [[nodiscard]] const NoisePrior& noise_prior() const { return noise_prior_; }
  /// The series' coefficients on a grid. Kept only if none of its values is unknown.
  [[nodiscard]] const std::vector<double>& transformed(Index grid) const {
    return transformed_[grid];
  }
  /// Each detail's inverse relative noise variance. Empty if the noise is steady.
  [[nodiscard]] const std::vector<float>& weights(Index grid) const { return weights_[grid]; }
  /// As `Snapshot::loudness`.
  [[nodiscard]] const std::vector<float>& loudness() const { return loudness_; }
  /// The details that lie so far inside gaps that they may hold no signal.
  [[nodiscard]] const std::vector<std::int32_t>& unseen(Index grid) const { return unseen_[grid]; }

 private:
  void find_unseen(const Observations& observations);
  void learn_from_pilot(const Observations& observations);

  std::shared_ptr<const AdaptiveDesign> design_;
  GapPattern gaps_;
  std::optional<FeatureKinds> feature_kinds_;
  NoisePrior noise_prior_;
  std::vector<std::vector<double>> transformed_;
  std::vector<std::vector<float>> weights_;
  std::vector<float> loudness_;
  std::vector<std::vector<std::int32_t>> unseen_;
};

}  // namespace longwave
