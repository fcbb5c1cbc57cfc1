#include "wavelet/periodic.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>
#include <string>
#include <vector>

#include "support/simd.hpp"

namespace longwave {
namespace {

// A step works on blocks that stay in the first-level cache, with even and odd points apart so
// that every vector load is contiguous.
constexpr Index kBlock = 256;
constexpr Index kMaxTaps = 32;
using Block = std::array<double, kBlock + kMaxTaps>;

Index wrapped(Index position, Index n) { return (position % n + n) % n; }

/// Coefficient k starts this many points before 2k.
Index lead_of(const Filter& filter) { return filter.moments() - 1; }

/// out[k] = sum_j taps[2j] a[k + j] + taps[2j + 1] b[k + j], for two filters at once and for k up
/// to `count` rounded up to whole vectors.
LONGWAVE_INLINE void filter_block(const double* first_taps, const double* second_taps, Index pairs,
                                  const double* a, const double* b, Index count, double* first,
                                  double* second) {
  constexpr Index kNext = simd::kDoubleLanes;
  for (Index k = 0; k < count; k += 2 * kNext) {
    simd::Doubles first0{}, first1{}, second0{}, second1{};
    for (Index j = 0; j < pairs; ++j) {
      const simd::Doubles a0 = simd::load(a + k + j), a1 = simd::load(a + k + j + kNext);
      const simd::Doubles b0 = simd::load(b + k + j), b1 = simd::load(b + k + j + kNext);
      first0 += first_taps[2 * j] * a0 + first_taps[2 * j + 1] * b0;
      first1 += first_taps[2 * j] * a1 + first_taps[2 * j + 1] * b1;
      second0 += second_taps[2 * j] * a0 + second_taps[2 * j + 1] * b0;
      second1 += second_taps[2 * j] * a1 + second_taps[2 * j + 1] * b1;
    }
    simd::store(first + k, first0);
    simd::store(first + k + kNext, first1);
    simd::store(second + k, second0);
    simd::store(second + k + kNext, second1);
  }
}

/// One level down from n points. `smooth` may be `input` itself.
void split(const Filter& filter, const double* input, Index n, double* smooth, double* detail) {
  // The last block wraps round to points that `smooth` may have replaced by then.
  std::array<double, kMaxTaps> head{};
  std::copy_n(input, std::min(n, kMaxTaps), head.begin());
  const auto point = [&](Index position) {
    if (position < 0 || position >= n) position = wrapped(position, n);
    return position < kMaxTaps ? head[position] : input[position];
  };
  simd::vectorised([&] {
    Block even{}, odd{}, low, high;
    for (Index start = 0; start < n / 2; start += kBlock) {
      const Index count = std::min(kBlock, n / 2 - start);
      const Index origin = 2 * start - lead_of(filter);
      const Index span = count + lead_of(filter);
      const Index inside_from = origin < 0 ? (1 - origin) / 2 : 0;
      const Index inside_to = std::clamp((n - origin) / 2, inside_from, span);
      const auto gather_wrapped = [&](Index from, Index to) {
        for (Index k = from; k < to; ++k) {
          even[k] = point(origin + 2 * k);
          odd[k] = point(origin + 2 * k + 1);
        }
      };
      gather_wrapped(0, inside_from);
      for (Index k = inside_from; k < inside_to; ++k) {
        even[k] = input[origin + 2 * k];
        odd[k] = input[origin + 2 * k + 1];
      }
      gather_wrapped(inside_to, span);
      const bool whole = count == kBlock;
      filter_block(filter.low.data(), filter.high.data(), filter.moments(), even.data(), odd.data(),
                   count, whole ? smooth + start : low.data(),
                   whole ? detail + start : high.data());
      if (!whole) {
        std::copy_n(low.begin(), count, smooth + start);
        std::copy_n(high.begin(), count, detail + start);
      }
    }
  });
}

/// Copies `count` values of a sequence with period n, starting at `origin`.
void copy_periodic(const double* values, Index n, Index origin, Index count, double* to) {
  for (Index from = wrapped(origin, n); count > 0; from = 0) {
    const Index run = std::min(count, n - from);
    to = std::copy_n(values + from, run, to);
    count -= run;
  }
}

/// One level up to n points, which overlap neither input.
void merge(const Filter& filter, const double* smooth, const double* detail, Index n,
           double* output) {
  // Point 2k + parity takes tap (parity + lead + 2 reach - 2j) of coefficient k - reach + j.
  const Index reach = filter.moments() / 2;
  const Index pairs = 2 * reach + 1;
  std::array<std::array<double, kMaxTaps>, 2> taps{};
  for (Index parity = 0; parity < 2; ++parity) {
    for (Index j = 0; j < pairs; ++j) {
      const Index tap = parity + lead_of(filter) + 2 * (reach - j);
      if (tap < 0 || tap >= filter.length()) continue;
      taps[parity][2 * j] = filter.low[tap];
      taps[parity][2 * j + 1] = filter.high[tap];
    }
  }
  simd::vectorised([&] {
    Block low{}, high{}, even, odd;
    for (Index start = 0; start < n / 2; start += kBlock) {
      const Index count = std::min(kBlock, n / 2 - start);
      copy_periodic(smooth, n / 2, start - reach, count + 2 * reach, low.data());
      copy_periodic(detail, n / 2, start - reach, count + 2 * reach, high.data());
      filter_block(taps[0].data(), taps[1].data(), pairs, low.data(), high.data(), count,
                   even.data(), odd.data());
      for (Index k = 0; k < count; ++k) {
        output[2 * (start + k)] = even[k];
        output[2 * (start + k) + 1] = odd[k];
      }
    }
  });
}

}  // namespace

int periodic_max_depth(Index n) {
  int depth = 0;
  for (; n > 0 && n % 2 == 0; n /= 2) ++depth;
  return depth;
}

void check_periodic_depth(Index n, int depth) {
  if (n < 1 || depth < 0 || depth > periodic_max_depth(n)) {
    throw std::invalid_argument("The periodic transform to depth " + std::to_string(depth) +
                                " needs a length that can be halved that often, not " +
                                std::to_string(n) + ".");
  }
}

void periodic_forward(const Filter& filter, const double* series, Index n, int depth,
                      double* coefficients) {
  check_periodic_depth(n, depth);
  if (depth == 0) {
    std::copy_n(series, n, coefficients);
    return;
  }
  split(filter, series, n, coefficients, coefficients + n / 2);
  std::vector<double> detail(n / 4);
  for (int level = 2; level <= depth; ++level) {
    const Index count = n >> level;
    split(filter, coefficients, 2 * count, coefficients, detail.data());
    std::copy_n(detail.begin(), count, coefficients + count);
  }
}

void periodic_inverse(const Filter& filter, const double* coefficients, Index n, int depth,
                      double* series) {
  check_periodic_depth(n, depth);
  if (depth == 0) std::copy_n(coefficients, n, series);
  std::vector<double> scratch(n / 2);
  const double* smooth = coefficients;
  for (int level = depth; level >= 1; --level) {
    const Index count = n >> level;
    double* output = level % 2 == 1 ? series : scratch.data();
    merge(filter, smooth, coefficients + count, 2 * count, output);
    smooth = output;
  }
}

}  // namespace longwave
