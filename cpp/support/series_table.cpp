#include "support/series_table.hpp"

#include <algorithm>

#include "support/parallel.hpp"
#include "support/simd.hpp"

namespace longwave {
namespace {

/// Copies a few series at a time, since in a map neighbours share their cache lines.
void gather(const SeriesTable& table, const Index* chosen, Index count, double* out) {
  // Times lie too far apart in memory for the processor to fetch them ahead by itself.
  constexpr Index kAhead = 8, kTimes = simd::kDoubleLanes;
  const Index n = table.length, step = table.time_stride, stride = table.series_stride;
  simd::vectorised([&] {
    Index t = 0;
    for (; t + kTimes <= n; t += kTimes) {
      const Index ahead = std::min(kAhead, n - kTimes - t) * step;
      for (Index i = 0; i < count; ++i) {
        const double* own = table.values + t * step + chosen[i] * stride;
        __builtin_prefetch(own + ahead + i % kTimes * step);
        simd::store(out + i * n + t, simd::Doubles{*own, own[step], own[2 * step], own[3 * step]});
      }
    }
    for (; t < n; ++t) {
      for (Index i = 0; i < count; ++i)
        out[i * n + t] = table.values[t * step + chosen[i] * stride];
    }
  });
}

}  // namespace

void SeriesTable::share_out(int threads, const std::function<void(const Drain&)>& work) const {
  const auto count = static_cast<Index>(chosen.size());
  const Index together = std::clamp<Index>(std::min(count / threads, 65536 / length), 1, 32);
  std::atomic<Index> next{0};
  const Drain drain = [&](const Visit& visit) {
    std::vector<double> gathered(together * length);
    for (Index first = 0; (first = next.fetch_add(together)) < count;) {
      const Index size = std::min(together, count - first);
      gather(*this, &chosen[first], size, gathered.data());
      for (Index i = 0; i < size; ++i) {
        throw_if_stopped();
        visit(first + i, &gathered[i * length]);
      }
    }
  };
  parallel_for(std::min<Index>(threads, count), threads, [&](Index /*thread*/) { work(drain); });
}

}  // namespace longwave
