#include "trend/coarse_prior.hpp"

#include <algorithm>
#include <cmath>

namespace longwave {
namespace {

constexpr const DefaultPrior::Curve& kCurve = kPrior.curve;
constexpr double kLargestLogSize = 70;  // within single precision

double reflected(double x) { return std::abs(x - 2 * std::round(x / 2)); }

double draw_excess(Rng& rng) {
  const double below = kCurve.spread_below * std::sqrt(kPi / 2);
  const double above = kCurve.spread_above * kPi / 2;
  while (true) {
    if (rng.uniform() * (below + above) < below)
      return -kCurve.spread_below * std::abs(rng.normal());
    const double excess = kCurve.spread_above * std::tan(rng.uniform() * kPi / 2);
    if (excess < kCurve.largest_excess) return excess;
  }
}

}  // namespace

CoarsePrior CoarsePrior::draw(Rng& rng, double noise_variance) {
  CoarsePrior drawn;
  drawn.present = rng.uniform() < kCurve.chance;
  drawn.log_size = std::log(noise_variance) + kCurve.size_mode + draw_excess(rng);
  drawn.corner = rng.uniform();
  drawn.decay = rng.uniform();
  drawn.propose_roots(rng);
  return drawn;
}

double CoarsePrior::log_size_density(double noise_variance) const {
  if (!present) return 0;
  const double excess = log_size - std::log(noise_variance) - kCurve.size_mode;
  if (excess > kCurve.largest_excess) return -1e30;
  const double z = excess / (excess > 0 ? kCurve.spread_above : kCurve.spread_below);
  return excess > 0 ? -std::log1p(z * z) : -z * z / 2;
}

double CoarsePrior::propose(Rng& rng, double noise_variance) {
  // Fresh draws switch the curve on and off; steps of varied length suit any strength of signal.
  if (rng.uniform() < 0.35) {
    *this = draw(rng, noise_variance);
    return 0;
  }
  if (!present) return 0;
  const double before = log_size_density(noise_variance);
  const double step = 0.1 + rng.uniform();
  log_size += 1.2 * step * rng.normal();
  corner = reflected(corner + 0.2 * step * rng.normal());
  decay = reflected(decay + 0.3 * step * rng.normal());
  return log_size_density(noise_variance) - before;
}

void CoarsePrior::propose_roots(Rng& rng) {
  root_share = rng.uniform();
  root_height = rng.uniform();
}

void CoarsePrior::variances(Index count, std::vector<float>& out) const {
  out.assign(simd::padded(count), 0);
  if (!present) return;
  const auto log_corner = static_cast<float>(corner * std::log(kCurve.highest_corner));
  const auto power =
      static_cast<float>(kCurve.slowest_decay *
                         std::exp(decay * std::log(kCurve.fastest_decay / kCurve.slowest_decay)));
  const auto size = static_cast<float>(std::exp(std::min(log_size, kLargestLogSize)));
  simd::vectorised([&] {
    float scale = 0;
    for (Index i = 0; i < count; i += simd::kLanes) {
      const simd::Floats degree = static_cast<float>(i) + simd::Floats{1, 2, 3, 4, 5, 6, 7, 8};
      const simd::Floats fall = 1.0F + simd::exp(power * (simd::log(degree) - log_corner));
      if (i == 0) scale = fall[1];
      simd::store(&out[i], scale / fall * size);
    }
  });
  out[0] = 0;
}

// The roots are awake with a chance that rises with the corner. A uniform share of them is then
// active, in states whose probabilities form a geometric series.
StateArray CoarsePrior::root_probabilities() const {
  const double awake = present ? std::min(1.0, kCurve.waking * corner) : 0;
  if (root_share >= awake) {
    const double kEach = kCurve.fewest_active_roots / (kStates - 1);
    return {1 - kCurve.fewest_active_roots, kEach, kEach, kEach};
  }
  const double active = kCurve.fewest_active_roots + kCurve.most_active_roots * root_share / awake;
  const double ratio = std::exp(kCurve.root_tilt_range * root_height + kCurve.root_tilt_low);
  const double first = active / (1 + ratio + ratio * ratio);
  return {1 - active, first, first * ratio, first * ratio * ratio};
}

}  // namespace longwave
