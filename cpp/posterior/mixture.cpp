#include "posterior/mixture.hpp"

#include <algorithm>
#include <cmath>

namespace longwave {

double mixture_quantile(const double* means, const double* sds, Index count, double probability,
                        double guess) {
  double low = means[0];
  double high = means[0];
  double narrowest = sds[0];
  for (Index i = 0; i < count; ++i) {
    low = std::min(low, means[i] - 9 * sds[i]);
    high = std::max(high, means[i] + 9 * sds[i]);
    narrowest = std::min(narrowest, sds[i]);
  }
  double x = std::clamp(guess, low, high);
  // Newton's method, with bisection wherever it leaves the bracket.
  for (int iteration = 0; iteration < 200; ++iteration) {
    double excess = -probability * static_cast<double>(count);
    double density = 0;
    for (Index i = 0; i < count; ++i) {
      const double z = (x - means[i]) / sds[i];
      excess += 0.5 * std::erfc(-z / std::sqrt(2.0));
      density += std::exp(-0.5 * z * z) / (sds[i] * std::sqrt(2 * kPi));
    }
    (excess > 0 ? high : low) = x;
    const double next = x - excess / density;
    if (std::abs(next - x) < 1e-4 * narrowest) return next;
    x = next > low && next < high ? next : 0.5 * (low + high);
  }
  return x;
}

}  // namespace longwave
