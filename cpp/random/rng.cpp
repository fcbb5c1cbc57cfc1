#include "random/rng.hpp"

#include <algorithm>
#include <cmath>

namespace longwave {
namespace {

std::uint64_t split_mix(std::uint64_t& counter) {
  std::uint64_t z = (counter += 0x9e3779b97f4a7c15ULL);
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9ULL;
  z = (z ^ (z >> 27)) * 0x94d049bb133111ebULL;
  return z ^ (z >> 31);
}

/// Marsaglia and Tsang's 256 layers of equal area under the half-normal curve.
struct Ziggurat {
  static constexpr int kLayers = 256;
  static constexpr double kTailStart = 3.6541528853610088;
  std::array<double, kLayers + 1> edge{};
  std::array<double, kLayers + 1> height{};

  Ziggurat() {
    height[1] = std::exp(-0.5 * kTailStart * kTailStart);
    const double area =
        kTailStart * height[1] + std::sqrt(kPi / 2) * std::erfc(kTailStart / std::sqrt(2.0));
    edge[0] = area / height[1];
    edge[1] = kTailStart;
    for (int i = 2; i < kLayers; ++i) {
      height[i] = height[i - 1] + area / edge[i - 1];
      edge[i] = std::sqrt(-2 * std::log(height[i]));
    }
    height[kLayers] = 1;
  }
};

}  // namespace

Rng::Rng(std::uint64_t seed, std::uint64_t stream, std::uint64_t substream) {
  std::uint64_t counter = seed;
  counter = split_mix(counter) ^ stream;
  counter = split_mix(counter) ^ substream;
  counter = split_mix(counter);
  for (auto& word : state_) word = split_mix(counter);
}

double Rng::exponential() { return -std::log(uniform()); }

double Rng::normal() {
  static const Ziggurat layers;
  while (true) {
    const std::uint64_t word = bits();
    const auto layer = static_cast<std::size_t>(word & 255U);
    const double x =
        static_cast<double>(static_cast<std::int64_t>(word) >> 11) * 0x1p-52 * layers.edge[layer];
    if (std::abs(x) < layers.edge[layer + 1]) return x;
    if (layer == 0) {
      double excess = exponential() / Ziggurat::kTailStart;
      while (excess * excess > 2 * exponential()) excess = exponential() / Ziggurat::kTailStart;
      return std::copysign(Ziggurat::kTailStart + excess, x);
    }
    const double low = layers.height[layer];
    if (low + uniform() * (layers.height[layer + 1] - low) < std::exp(-0.5 * x * x)) return x;
  }
}

// Marsaglia and Tsang (2000), with a shape below one raised by one and corrected afterwards.
double Rng::gamma(double shape) {
  const double correction = shape < 1 ? std::pow(uniform(), 1 / shape) : 1;
  const double centre = (shape < 1 ? shape + 1 : shape) - 1.0 / 3;
  const double spread = 1 / std::sqrt(9 * centre);
  while (true) {
    const double z = normal();
    const double root = 1 + spread * z;
    if (root <= 0) continue;
    const double cube = root * root * root;
    const double u = uniform();
    if (u < 1 - 0.0331 * z * z * z * z ||
        std::log(u) < 0.5 * z * z + centre * (1 - cube + std::log(cube))) {
      return centre * cube * correction;
    }
  }
}

double Rng::beta(double a, double b) {
  const double first = gamma(a);
  return first / (first + gamma(b));
}

// Box and Muller's transform, in short passes that the processor can overlap.
void fill_normal(Rng& rng, float* out, Index count) {
  constexpr Index kPairs = 128;
  simd::vectorised([&] {
    LaneRng lanes(rng);
    std::array<float, kPairs> radii;
    for (Index first = 0; first < count; first += 2 * kPairs) {
      const Index left = simd::padded(count - first);
      const Index pairs = std::min(kPairs, simd::padded(left / 2));
      for (Index i = 0; i < pairs; i += simd::kLanes) {
        simd::store(&radii[i], -2.0F * simd::log(lanes.uniform()));
      }
      for (Index i = 0; i < pairs; ++i) radii[i] = std::sqrt(radii[i]);
      for (Index i = 0; i < pairs; i += simd::kLanes) {
        // Short series give the sine and cosine of a quarter of the angle, which is doubled twice.
        const simd::Floats a = (lanes.uniform() - 0.5F) * 1.57079633F;
        const simd::Floats b = a * a;
        const simd::Floats s = a * (1.0F - b * (1.0F / 6 - b * (1.0F / 120 - b * (1.0F / 5040))));
        const simd::Floats c =
            1.0F - b * (0.5F - b * (1.0F / 24 - b * (1.0F / 720 - b * (1.0F / 40320))));
        const simd::Floats sine = 2.0F * s * c;
        const simd::Floats cosine = 1.0F - 2.0F * s * s;
        const simd::Floats radius = simd::load(&radii[i]);
        float* pair = out + first + 2 * i;
        simd::store(pair, radius * (2.0F * sine * cosine));
        if (2 * i + simd::kLanes < left) {
          simd::store(pair + simd::kLanes, radius * (1.0F - 2.0F * sine * sine));
        }
      }
    }
  });
}

}  // namespace longwave
