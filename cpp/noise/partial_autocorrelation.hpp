#pragma once
#include <cstddef>
#include <vector>

namespace longwave {

/// AR coefficients with the given partial autocorrelations, by the Durbin-Levinson recursion.
/// The cube (-1, 1)^p maps one to one onto the stationary models (Barndorff-Nielsen and Schou).
inline std::vector<double> stationary_ar(std::vector<double> partials) {
  for (std::size_t order = 1; order < partials.size(); ++order) {
    for (std::size_t i = 0; 2 * i < order; ++i) {
      const double front = partials[i];
      const double back = partials[order - 1 - i];
      partials[i] = front - partials[order] * back;
      partials[order - 1 - i] = back - partials[order] * front;
    }
  }
  return partials;
}

/// The same map onto the invertible MA polynomials 1 + sum ma_i L^i.
inline std::vector<double> invertible_ma(std::vector<double> partials) {
  for (double& partial : partials) partial = -partial;
  std::vector<double> ma = stationary_ar(std::move(partials));
  for (double& term : ma) term = -term;
  return ma;
}

}  // namespace longwave
