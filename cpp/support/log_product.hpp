#pragma once
#include <cmath>
#include <utility>

namespace longwave {

/// The sum of many logarithms, for the price of a multiplication each.
class LogProduct {
 public:
  /// `factor` lies between 1e-150 and 1e150.
  void multiply(double factor) {
    product_ *= factor;
    if (product_ > 1e150 || product_ < 1e-150) logs_ += std::log(std::exchange(product_, 1));
  }
  [[nodiscard]] double value() const { return logs_ + std::log(product_); }

 private:
  double product_ = 1, logs_ = 0;
};

}  // namespace longwave
