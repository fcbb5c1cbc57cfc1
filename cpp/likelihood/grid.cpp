#include "likelihood/grid.hpp"

#include <algorithm>
#include <utility>

namespace longwave {

Grid::Grid(Basis rows, const FrequencyRule& rule)
    : basis(std::move(rows)), table(basis, rule), time_order(basis.levels().size()) {
  if (basis.interval() == nullptr) return;
  sparse_ = std::make_unique<SparseTransform>(transform());
  const auto levels = static_cast<Index>(basis.levels().size());
  const std::vector<Split>& splits = transform().splits();
  for (Index level = 0; level < levels; ++level) {
    const auto [offset, size] = basis.levels()[level];
    std::vector<Index> starts{offset, offset + size};
    for (auto split = splits.begin() + levels; split != splits.end(); ++split) {
      if (split->offset >= offset && split->offset < offset + size) {
        starts.push_back(split->offset + split->low_size());
      }
    }
    if (starts.size() == 2) continue;
    std::sort(starts.begin(), starts.end());
    std::vector<std::pair<double, std::int32_t>> timed;
    for (std::size_t packet = 0; packet + 1 < starts.size(); ++packet) {
      const Index length = starts[packet + 1] - starts[packet];
      for (Index i = 0; i < length; ++i) {
        timed.emplace_back((static_cast<double>(i) + 0.5) / static_cast<double>(length),
                           static_cast<std::int32_t>(starts[packet] + i));
      }
      std::inplace_merge(timed.begin(), timed.end() - length, timed.end());
    }
    for (const auto& entry : timed) time_order[level].push_back(entry.second);
  }
}

std::vector<Grid::Run> Grid::runs() const {
  const auto centre = [](const std::vector<double>& taps) {
    double total = 0;
    for (std::size_t i = 0; i < taps.size(); ++i)
      total += static_cast<double>(i) * taps[i] * taps[i];
    return total;
  };
  const Filter& filter = transform().filter();
  std::vector<Run> runs{{0, basis.size(), 0, 0}};
  for (const Split& split : transform().splits()) {
    Run& low = *std::find_if(runs.begin(), runs.end(),
                             [&](const Run& run) { return run.offset == split.offset; });
    const auto first = [&](const std::vector<double>& taps, Index edge_rows) {
      return low.first +
             std::ldexp(static_cast<double>(split.left_margin - 2 * edge_rows) + centre(taps),
                        low.rung);
    };
    const Run high{split.offset + split.low_size(), split.high_size(),
                   first(filter.high, split.left_margin - 1), low.rung + 1};
    low = {split.offset, split.low_size(), first(filter.low, split.moments), high.rung};
    runs.push_back(high);
  }
  runs.erase(runs.begin());
  return runs;
}

std::vector<float> Grid::local_means(const std::vector<double>& sums) const {
  const Index n = basis.size();
  std::vector<float> means(n, 1);
  for (std::size_t level = 0; level < time_order.size(); ++level) {
    const auto [offset, size] = basis.levels()[level];
    const std::vector<std::int32_t>& order = time_order[level];
    const double span = static_cast<double>(n) / static_cast<double>(size);
    for (Index k = 0; k < size; ++k) {
      const Index from =
          std::max<Index>(static_cast<Index>((static_cast<double>(k) - 0.5) * span), 0);
      const Index to = std::min(static_cast<Index>((static_cast<double>(k) + 1.5) * span), n);
      means[order.empty() ? offset + k : order[k]] =
          static_cast<float>((sums[to] - sums[from]) / static_cast<double>(to - from));
    }
  }
  return means;
}

}  // namespace longwave
