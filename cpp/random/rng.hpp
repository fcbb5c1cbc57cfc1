#pragma once
#include <array>
#include <cstdint>

#include "support/simd.hpp"

namespace longwave {

/// xoshiro256++ (Blackman and Vigna) with its own variates, because the standard library's
/// distributions differ between vendors.
class Rng {
 public:
  /// Generators with different (seed, stream, substream) are independent.
  explicit Rng(std::uint64_t seed, std::uint64_t stream = 0, std::uint64_t substream = 0);

  std::uint64_t bits() {
    auto& [a, b, c, d] = state_;
    const std::uint64_t result = rotate(a + d, 23) + a;
    const std::uint64_t carried = b << 17;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= carried;
    d = rotate(d, 45);
    return result;
  }

  /// Strictly between 0 and 1.
  double uniform() { return (static_cast<double>(bits() >> 12) + 0.5) * 0x1p-52; }
  /// An integer in [0, count).
  Index below(Index count) { return static_cast<Index>(uniform() * static_cast<double>(count)); }
  double exponential();
  double normal();
  /// Unit scale; shape > 0.
  double gamma(double shape);
  double beta(double a, double b);

 private:
  static std::uint64_t rotate(std::uint64_t x, int by) { return (x << by) | (x >> (64 - by)); }
  std::array<std::uint64_t, 4> state_{};
};

/// Eight xoshiro128+ generators side by side. Make one inside a `simd::vectorised` loop.
class LaneRng {
 public:
  LONGWAVE_INLINE explicit LaneRng(Rng& source)
      : a_(seeded(source)), b_(seeded(source)), c_(seeded(source)), d_(seeded(source)) {}

  /// Strictly between 0 and 1, in steps of 2^-23.
  LONGWAVE_INLINE simd::Floats uniform() {
    const simd::Bits result = a_ + d_;
    const simd::Bits carried = b_ << 9;
    c_ ^= a_;
    d_ ^= b_;
    b_ ^= c_;
    a_ ^= d_;
    c_ ^= carried;
    d_ = (d_ << 11) | (d_ >> 21);
    return (simd::Floats)((result >> 9) | 0x3f800000U) - (1.0F - 0x1p-24F);
  }

 private:
  LONGWAVE_INLINE static simd::Bits seeded(Rng& source) {
    const std::array<std::uint64_t, 4> words{source.bits(), source.bits(), source.bits(),
                                             source.bits()};
    return simd::Bits(simd::load(words.data()));
  }
  simd::Bits a_, b_, c_, d_;
};

/// Fills out[0, simd::padded(count)) with standard normal draws in single precision. Their tails
/// end at 5.6 standard deviations.
void fill_normal(Rng& rng, float* out, Index count);

}  // namespace longwave
