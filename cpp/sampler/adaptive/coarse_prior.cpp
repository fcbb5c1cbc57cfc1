#include "sampler/adaptive/coarse_prior.hpp"

#include <algorithm>
#include <cmath>

#include "sampler/adaptive/tune.hpp"

namespace longwave {
namespace {

#define kPresent TUNE(PRESENT, 0.5)
// The log ratio of the size to the noise's variance is logistic.
#define kSizeCentre TUNE(SIZEC, 1.3)
#define kBelow TUNE(BELOW, 0.6)
#define kAbove TUNE(ABOVE, 2.5)
#define kLowestCorner TUNE(CORNERLO, 1)
#define kHighestCorner TUNE(CORNERHI, 30)
#define kSlowestDecay TUNE(DECAYLO, 2)
#define kFastestDecay TUNE(DECAYHI, 14)
constexpr double kLargestExcess = 45;
constexpr double kLargestLogSize = 70;  // within single precision

double reflected(double x) { return std::abs(x - 2 * std::round(x / 2)); }

}  // namespace

CoarsePrior CoarsePrior::draw(Rng& rng, double noise_variance) {
  CoarsePrior drawn;
  drawn.present = rng.uniform() < kPresent;
  double excess = HUGE_VAL;
  while (excess > kLargestExcess) {
    const bool above = rng.uniform() * (kBelow * std::sqrt(kPi / 2) + kAbove) < kAbove;
    excess = above ? kAbove * std::tan(rng.uniform() * kPi / 2) * 2 / kPi
                   : -kBelow * std::abs(rng.normal());
  }
  drawn.log_size = std::log(noise_variance) + kSizeCentre + excess;
  drawn.corner = rng.uniform();
  drawn.decay = rng.uniform();
  drawn.propose_roots(rng);
  return drawn;
}

void CoarsePrior::propose_roots(Rng& rng) {
  root_share = rng.uniform();
  root_height = rng.uniform();
}

StateArray CoarsePrior::root_probabilities() const {
  const double reach = present ? std::min(1.0, TUNE(REACH, 1.2) * corner) : 0;
  const double share = root_share < reach ? root_share / reach : 0;
  const double active = TUNE(ROOTMIN, 0.003) + TUNE(ROOTMAX, 0.9) * share;
  const double tilt = std::exp(3 * root_height - TUNE(TILT, 2));
  const double first = active / (1 + tilt + tilt * tilt);
  return {1 - active, first, first * tilt, first * tilt * tilt};
}

double CoarsePrior::log_size_density(double noise_variance) const {
  if (!present) return 0;
  const double excess = log_size - std::log(noise_variance) - kSizeCentre;
  if (excess > kLargestExcess) return -1e30;
  const double z = excess / (excess > 0 ? kAbove * 2 / kPi : kBelow);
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

void CoarsePrior::variances(Index count, std::vector<float>& out) const {
  out.assign(simd::padded(count), 0);
  if (!present) return;
  const auto log_corner = static_cast<float>(std::log(kLowestCorner) +
                                             std::pow(corner, TUNE(CORNERP, 1)) * std::log(kHighestCorner / kLowestCorner));
  const auto power =
      static_cast<float>(kSlowestDecay * std::exp(decay * std::log(kFastestDecay / kSlowestDecay)));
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

}  // namespace longwave
