#pragma once
#include "support/simd.hpp"

namespace longwave {

/// The inner product of two arrays, with the same rounding on every processor.
inline double dot(const double* a, const double* b, Index count) {
  return simd::vectorised([=] {
    constexpr Index kNext = simd::kDoubleLanes;
    simd::Doubles first{}, second{}, third{}, fourth{};
    Index i = 0;
    for (; i + 4 * kNext <= count; i += 4 * kNext) {
      first += simd::load(a + i) * simd::load(b + i);
      second += simd::load(a + i + kNext) * simd::load(b + i + kNext);
      third += simd::load(a + i + 2 * kNext) * simd::load(b + i + 2 * kNext);
      fourth += simd::load(a + i + 3 * kNext) * simd::load(b + i + 3 * kNext);
    }
    double total = simd::sum((first + second) + (third + fourth));
    for (; i < count; ++i) total += a[i] * b[i];
    return total;
  });
}

}  // namespace longwave
