#include "estimate/threshold.hpp"

#include <limits>
#include <vector>

namespace longwave {

void apply_threshold(double* coefficients, Index count, double threshold, bool hard) {
  for (Index i = 0; i < count; ++i) {
    const double value = coefficients[i];
    const double kept = std::abs(value) > threshold ? value : 0.0;
    coefficients[i] = hard ? kept : soft_threshold(value, threshold);
  }
}

double cross_validated_threshold(const double* residuals, Index count, Index fitted) {
  std::vector<double> sizes(count);
  std::transform(residuals, residuals + count, sizes.begin(), [](double v) { return std::abs(v); });
  std::sort(sizes.begin(), sizes.end());
  // The criterion rises between one size and the next, so its minimum is at one of them. With under
  // half the coefficients at zero it is mostly noise, and has false minima.
  const Index fewest_zeros = fitted + std::max<Index>(1, (count - fitted) / 2);
  double best = sizes.back(), least = std::numeric_limits<double>::infinity(), below = 0;
  for (Index zeros = 1; zeros <= count; ++zeros) {
    const double size = sizes[zeros - 1];
    below += size * size;
    if (zeros < fewest_zeros) continue;
    const auto freedom = static_cast<double>(zeros - fitted);
    const double score = (below + (count - zeros) * size * size) / (freedom * freedom);
    if (score < least) {
      least = score;
      best = size;
    }
  }
  return best;
}

}  // namespace longwave
