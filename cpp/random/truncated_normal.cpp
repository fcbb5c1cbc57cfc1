#include "random/truncated_normal.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace longwave {
namespace {

/// Z - bound given bound < Z < bound + width, for bound >= 0.
double tail_excess(Rng& rng, double bound, double width) {
  const auto drop = [bound](double excess) { return excess * (bound + 0.5 * excess); };
  if (drop(width) < 1) {
    while (true) {
      const double excess = width * rng.uniform();
      if (rng.exponential() >= drop(excess)) return excess;
    }
  }
  // The best exponential rate solves rate - bound = 1 / rate.
  const double scale = bound < 1e100 ? 2 / (bound + std::sqrt(bound * bound + 4)) : 1 / bound;
  while (true) {
    const double excess = scale * rng.exponential();
    const double miss = excess - scale;
    if (excess <= width && 2 * rng.exponential() >= miss * miss) return excess;
  }
}

/// Z given low < Z < high, for low < 0 < high.
double central(Rng& rng, double low, double high) {
  const bool narrow = high - low < std::sqrt(2 * kPi);
  while (true) {
    const double z = narrow ? low + (high - low) * rng.uniform() : rng.normal();
    if (narrow ? 2 * rng.exponential() >= z * z : low < z && z < high) return z;
  }
}

}  // namespace

double normal_excess(Rng& rng, double bound) {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  if (bound < 0) return central(rng, bound, kInfinity) - bound;
  // Near the centre a folded normal is cheaper than two logarithms.
  while (bound < 0.6) {
    const double z = std::abs(rng.normal());
    if (z > bound) return z - bound;
  }
  return tail_excess(rng, bound, kInfinity);
}

double truncated_normal(Rng& rng, double mean, double sd, double lower, double upper) {
  const double low = (lower - mean) / sd;
  const double high = (upper - mean) / sd;
  const double width = (upper - lower) / sd;
  double draw = 0;
  if (low >= 0) {
    draw = lower + sd * tail_excess(rng, low, width);
  } else if (high <= 0) {
    draw = upper - sd * tail_excess(rng, -high, width);
  } else {
    draw = mean + sd * central(rng, low, high);
  }
  return std::clamp(draw, lower, upper);  // Rounding can overstep a bound.
}

}  // namespace longwave
