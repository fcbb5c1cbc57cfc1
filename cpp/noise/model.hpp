#pragma once
#include <algorithm>

#include "noise/arfima.hpp"
#include "noise/component.hpp"
#include "noise/swing.hpp"

namespace longwave {

/// The noise: a sum of independent components.
///
/// Its *values* are each component's shape parameters, and then each one's variance. Its *point*,
/// where samplers and searches move, holds each component's point, and then the log ratio of each
/// later variance to the first.
class NoiseModel {
 public:
  struct Part {
    std::shared_ptr<const NoiseComponent> component;
    /// Where its shape starts among the values and in the point, and where its variance is.
    Index shape, variance;
  };

  /// From a spelling such as "arfima(1,d,0)+white". Throws std::invalid_argument. With a `stride`,
  /// flexible noise is `Held`.
  explicit NoiseModel(const std::string& spelling = "arfima(0,d,0)", Index stride = 1);
  /// Flexible noise whose prior has these swings. Otherwise it has none.
  explicit NoiseModel(const SwingRange& swings);

  [[nodiscard]] std::string spelling() const;
  [[nodiscard]] const std::vector<Part>& parts() const { return parts_; }
  /// One for each value. The first variance has no coordinate, so later ones move up in the point.
  [[nodiscard]] const std::vector<NoiseComponent::Parameter>& parameters() const {
    return parameters_;
  }
  [[nodiscard]] Index shape_count() const { return parts_.front().variance; }
  [[nodiscard]] Index dimension() const { return static_cast<Index>(parameters_.size()) - 1; }
  [[nodiscard]] int order() const;
  [[nodiscard]] bool has_peaks() const;
  /// The one component, if the model is plain ARFIMA; else null.
  [[nodiscard]] const Arfima* arfima() const;
  [[nodiscard]] bool is_flexible() const { return is_flexible_; }
  [[nodiscard]] Index stride() const { return stride_; }
  [[nodiscard]] const SwingRange& swings() const { return swings_; }

  /// Writes the values at a point, with a first variance of 1. Returns the sum of the later ones.
  double write_values(const double* point, std::vector<double>& values) const;
  /// Writes `at.size()` values.
  template <class Scalar>
  void spectrum(const double* values, const Frequencies<Scalar>& at, Scalar* out) const {
    std::fill_n(out, at.size(), 0);
    for (const Part& part : parts_) {
      part.component->add_spectrum(values + part.shape, values[part.variance], at, out);
    }
  }

 private:
  Index stride_;
  bool is_flexible_ = false;
  SwingRange swings_;
  std::vector<Part> parts_;
  std::vector<NoiseComponent::Parameter> parameters_;
};

/// The bound on the log ratio of two variances.
inline constexpr double kLargestLogVarianceRatio = 35;

}  // namespace longwave
