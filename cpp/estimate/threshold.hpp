#pragma once
// Thresholding of wavelet coefficients, and what sets the threshold.
#include <algorithm>
#include <cmath>

#include "support/robust_sd.hpp"

namespace longwave {

inline double soft_threshold(double value, double threshold) {
  return value - std::clamp(value, -threshold, threshold);
}

/// Sets coefficients no larger than `threshold` to zero. Unless `hard`, pulls the rest in by it.
void apply_threshold(double* coefficients, Index count, double threshold, bool hard);

/// The soft threshold that minimises generalised cross-validation (Jansen, Malfait and Bultheel
/// 1997), for residuals from which `fitted` parameters were estimated. O(count log count).
double cross_validated_threshold(const double* residuals, Index count, Index fitted);

}  // namespace longwave
