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
