#pragma once
#include <cmath>

#include "support/index.hpp"

namespace longwave {

/// ln Gamma(x) for x > 0, by Stirling's series. std::lgamma writes a global, so threads race on it.
inline double log_gamma(double x) {
  double product = 1;
  while (x < 10) {
    product *= x;
    x += 1;
  }
  const double r = 1 / (x * x);
  return (x - 0.5) * std::log(x) - x + std::log(std::sqrt(2 * kPi) / product) +
         (1.0 / 12 - r * (1.0 / 360 - r * (1.0 / 1260 - r / 1680))) / x;
}

}  // namespace longwave
