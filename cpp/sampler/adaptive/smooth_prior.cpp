#include "sampler/adaptive/smooth_prior.hpp"

#include <cmath>

#include "sampler/adaptive/tune.hpp"

namespace longwave {
namespace {

#define kPresent TUNE(PRESENT, 0.5)
// The log ratio of the size to the noise's variance is logistic.
#define kSizeCentre TUNE(SIZEC, 3)
#define kSizeSpread TUNE(SIZES, 1.5)
#define kLowestCorner TUNE(CORNERLO, 1)
#define kHighestCorner TUNE(CORNERHI, 30)
#define kSlowestDecay TUNE(DECAYLO, 2)
#define kFastestDecay TUNE(DECAYHI, 14)
constexpr double kLargestLogSize = 70;  // within single precision

double reflected(double x) { return std::abs(x - 2 * std::round(x / 2)); }

}  // namespace

SmoothPrior SmoothPrior::draw(Rng& rng, double noise_variance) {
  const double u = rng.uniform();
  return {rng.uniform() < kPresent,
          std::log(noise_variance) + kSizeCentre + kSizeSpread * std::log(u / (1 - u)),
          rng.uniform(), rng.uniform()};
}

double SmoothPrior::log_size_density(double noise_variance) const {
  if (!present) return 0;
  const double z = std::abs(log_size - std::log(noise_variance) - kSizeCentre) / kSizeSpread;
  return -z - 2 * std::log1p(std::exp(-z));
}

double SmoothPrior::propose(Rng& rng, double noise_variance) {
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

void SmoothPrior::variances(Index count, std::vector<float>& out) const {
  out.assign(simd::padded(count), 0);
  if (!present) return;
  const auto log_corner = static_cast<float>(std::log(kLowestCorner) +
                                             corner * std::log(kHighestCorner / kLowestCorner));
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
