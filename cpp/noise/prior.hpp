#pragma once
#include <optional>
#include <vector>

#include "noise/model.hpp"

namespace longwave {

/// The prior on a noise model's point: each component's own, and half-Cauchy on the
/// square root of each ratio of variances.
///
/// White noise of known variance may be added. The point then ends with the log ratio of that to
/// the sum of the others. The *scale* is the sum of all the variances.
class NoisePrior {
 public:
  NoisePrior(NoiseModel model, Index n, double known_variance);

  [[nodiscard]] const NoiseModel& model() const { return model_; }
  [[nodiscard]] Index dimension() const {
    return model_.dimension() + (known_variance_ > 0 ? 1 : 0);
  }
  /// The point for white noise, or for the fixed d.
  [[nodiscard]] std::vector<double> centre() const { return std::vector<double>(dimension()); }
  [[nodiscard]] bool contains(const std::vector<double>& point) const;
  [[nodiscard]] double log_density(const std::vector<double>& point) const;
  [[nodiscard]] std::vector<double> draw(Rng& rng) const;

  /// The known variance and the scale, in units of the first component's variance.
  struct Shares {
    double known, total;
  };
  /// As `NoiseModel::write_values`.
  Shares write_values(const std::vector<double>& point, std::vector<double>& values) const;
  /// A known variance ties the scale to the point. Otherwise it is free, with density 1 / scale.
  [[nodiscard]] std::optional<double> implied_scale(const std::vector<double>& point) const;
  /// The model's values, with the variances that go with this scale.
  [[nodiscard]] std::vector<double> values(const std::vector<double>& point, double scale) const;

 private:
  NoiseModel model_;
  Index n_;
  double known_variance_;
};

}  // namespace longwave
