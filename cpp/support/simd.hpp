#pragma once
// Vector types and run-time dispatch. A loop is written once, on the vector types below or as a
// plain loop, and passed to `vectorised`, which compiles it for AVX2 and for the baseline
// instruction set. Both do the same operations in the same order, so their results are identical.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "support/index.hpp"
#include "support/lanes.hpp"

namespace longwave::simd {

inline constexpr Index kLanes = 8;
inline constexpr Index kDoubleLanes = 4;
using Floats = Lanes<float>;
using Ints = Lanes<std::int32_t>;
using Bits = Lanes<std::uint32_t>;
using Doubles = Lanes<double>;

/// Whether `vectorised` takes the AVX2 path: the processor has it, and it has not been turned off
/// by `allow_avx2` or by setting LONGWAVE_PORTABLE=1 in the environment.
bool avx2_enabled();
void allow_avx2(bool allowed);

#ifdef __x86_64__
template <class Loop>
__attribute__((target("avx2"), flatten)) auto run_with_avx2(Loop& loop) {
  assume_wide();
  return loop();
}
#endif

template <class Loop>
__attribute__((flatten)) auto run_portably(Loop& loop) {
  return loop();
}

/// Runs `loop()`. No vector value may cross this call: pass and return scalars and pointers.
template <class Loop>
auto vectorised(Loop loop) {
#ifdef __x86_64__
  if (avx2_enabled()) return run_with_avx2(loop);
#endif
  return run_portably(loop);
}

constexpr Index padded(Index count) { return (count + kLanes - 1) / kLanes * kLanes; }

LONGWAVE_INLINE Floats splat(float value) { return value; }
LONGWAVE_INLINE Doubles splat(double value) { return value; }
LONGWAVE_INLINE Doubles widened(const float* four) { return {four[0], four[1], four[2], four[3]}; }

template <class Scalar>
LONGWAVE_INLINE Lanes<Scalar> max(const Lanes<Scalar>& a, const Lanes<Scalar>& b) {
  return select(a > b, a, b);
}
template <class Scalar>
LONGWAVE_INLINE Lanes<Scalar> min(const Lanes<Scalar>& a, const Lanes<Scalar>& b) {
  return select(a < b, a, b);
}

template <class Scalar>
LONGWAVE_INLINE Lanes<Scalar> sqrt(const Lanes<Scalar>& v) {
  std::array<Scalar, Lanes<Scalar>::kCount> values;
  store(values.data(), v);
  for (Scalar& value : values) value = std::sqrt(value);
  return load(values.data());
}

template <class Integer>
LONGWAVE_INLINE bool any(const Lanes<Integer>& mask) {
  const Lanes<std::uint64_t> words(mask);
  return ((words[0] | words[1]) | (words[2] | words[3])) != 0;
}

/// A mask of the lanes below `count`.
LONGWAVE_INLINE Ints first_lanes(Index count) {
  return Ints{0, 1, 2, 3, 4, 5, 6, 7} < static_cast<std::int32_t>(count);
}

LONGWAVE_INLINE float sum(const Floats& v) {
  return ((v[0] + v[4]) + (v[2] + v[6])) + ((v[1] + v[5]) + (v[3] + v[7]));
}
LONGWAVE_INLINE float largest(const Floats& v) {
  return std::max(std::max(std::max(v[0], v[4]), std::max(v[2], v[6])),
                  std::max(std::max(v[1], v[5]), std::max(v[3], v[7])));
}
LONGWAVE_INLINE double sum(const Doubles& v) { return (v[0] + v[2]) + (v[1] + v[3]); }

/// The sum of a[i] b[i] over [0, count), in two accumulators.
template <class Scalar>
LONGWAVE_INLINE Scalar dot(const Scalar* a, const Scalar* b, Index count) {
  constexpr Index kWidth = Lanes<Scalar>::kCount;
  Lanes<Scalar> first{}, second{};
  Index i = 0;
  for (; i + 2 * kWidth <= count; i += 2 * kWidth) {
    first += load(a + i) * load(b + i);
    second += load(a + i + kWidth) * load(b + i + kWidth);
  }
  Scalar total = sum(first + second);
  for (; i < count; ++i) total += a[i] * b[i];
  return total;
}

/// e^x to a relative 3e-7, with x clamped to [-80, 80].
LONGWAVE_INLINE Floats exp(const Floats& argument) {
  const Floats x = min(max(argument, splat(-80.0F)), splat(80.0F));
  // Adding 1.5 * 2^23 rounds to an integer and leaves it in the low bits.
  const Floats shifted = x * 1.44269504F + 12582912.0F;
  const Floats whole = shifted - 12582912.0F;
  const Floats r = (x - whole * 0.693359375F) + whole * 2.12194440e-4F;
  const Floats r2 = r * r;
  const Floats series =
      (1.0F + r) +
      r2 * ((0.5F + r * (1.0F / 6)) + r2 * ((1.0F / 24 + r * (1.0F / 120)) + r2 * (1.0F / 720)));
  return (Floats)((Bits)series + ((Bits)shifted << 23));
}

/// 2^x to a relative 4e-6, for x in [-120, 120]. Half the work of `exp`.
LONGWAVE_INLINE Floats rough_exp2(const Floats& x) {
  const Floats shifted = x + 12582912.0F;
  const Floats r = x - (shifted - 12582912.0F);
  const Floats r2 = r * r;
  const Floats series =
      (0.99999926F + r * 0.69312181F) + r2 * ((0.24024745F + r * 0.05591786F) + r2 * 0.00957010F);
  return (Floats)((Bits)series + ((Bits)shifted << 23));
}

/// ln x for positive, normal x, to about 2e-7 times max(1, |ln x|).
LONGWAVE_INLINE Floats log(const Floats& x) {
  // Split x into 2^power times a mantissa between sqrt(1/2) and sqrt(2).
  const Ints power = ((Ints)x - 0x3f3504f3) >> 23;
  const auto mantissa = (Floats)((Bits)x - ((Bits)power << 23));
  const Floats s = (mantissa - 1.0F) / (mantissa + 1.0F);
  const Floats s2 = s * s;
  const Floats series = s * (2.0F + s2 * (2.0F / 3 + s2 * (2.0F / 5 + s2 * (2.0F / 7))));
  return convert<float>(power) * 0.693147181F + series;
}

// These let one formula serve vectors of floats and single doubles.
inline double exp(double x) { return std::exp(x); }
inline double log(double x) { return std::log(x); }
inline double like(double /*other*/, double value) { return value; }
LONGWAVE_INLINE float like(const Floats& /*other*/, double value) {
  return static_cast<float>(value);
}

}  // namespace longwave::simd
