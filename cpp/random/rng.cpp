#include "random/rng.hpp"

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

// Inverts the distribution function by Giles's (2010) single-precision inverse error function.
void fill_normal(Rng& rng, float* out, Index count) {
  simd::vectorised([&] {
    LaneRng lanes(rng);
    for (Index i = 0; i < count; i += simd::kLanes) {
      const simd::Floats u = lanes.uniform();
      const simd::Floats w = -simd::log(4.0F * u * (1.0F - u));
      simd::Floats root{};
      for (int lane = 0; lane < simd::kLanes; ++lane) root[lane] = std::sqrt(std::abs(w[lane]));
      simd::Floats centre = simd::splat(2.81022636e-08F);
      for (const float term : {3.43273939e-07F, -3.5233877e-06F, -4.39150654e-06F, 0.00021858087F,
                               -0.00125372503F, -0.00417768164F, 0.246640727F, 1.50140941F}) {
        centre = centre * (w - 2.5F) + term;
      }
      simd::Floats tail = simd::splat(-0.000200214257F);
      for (const float term : {0.000100950558F, 0.00134934322F, -0.00367342844F, 0.00573950773F,
                               -0.0076224613F, 0.00943887047F, 1.00167406F, 2.83297682F}) {
        tail = tail * (root - 3.0F) + term;
      }
      simd::store(out + i, (w < 5.0F ? centre : tail) * (2.0F * u - 1.0F) * 1.41421356F);
    }
  });
}

}  // namespace longwave
