#pragma once
#include <array>
#include <vector>

#include "support/index.hpp"

namespace longwave::exact {

/// A mean, a standard deviation and the ends of a central interval.
using Summary = std::array<double, 4>;

/// A mixture of Student's t laws with the same degrees of freedom, which may be vast.
class Mixture {
 public:
  /// `tail` is the probability on each side of the interval.
  explicit Mixture(double tail);

  void reset(double freedom);
  void add(double weight, double centre, double scale) {
    parts_.push_back({weight, centre, scale});
  }

  [[nodiscard]] Summary summary();
  /// Twice the probability of the less likely sign.
  [[nodiscard]] double sign_probability() const;

 private:
  struct Part {
    double weight, centre, scale;
  };
  /// The lower quantile of the standardised mixture, or with a `sign` of -1 of its mirror image.
  [[nodiscard]] double quantile(float sign) const;

  double tail_, guess_, freedom_ = 0;
  std::vector<Part> parts_;
  /// The parts that can move a quantile, standardised and padded to whole vectors.
  std::vector<float> weights_, centres_, inverse_scales_;
};

}  // namespace longwave::exact
