#include "sampler/adaptive/jump_sites.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "sampler/adaptive/robust_spread.hpp"

namespace longwave {

JumpSites::JumpSites(const std::vector<double>& series) : cumulative_(series.size()) {
  const auto n = static_cast<Index>(series.size());
  std::vector<double> sums(n + 1);
  std::partial_sum(series.begin(), series.end(), sums.begin() + 1);
  const auto mean = [&](Index from, Index to) {
    return (sums[to] - sums[from]) / static_cast<double>(to - from);
  };
  // The difference of the means on either side, less what a line through the next two would give.
  std::vector<double> contrasts(n);
  for (Index width = 1; width <= 16 && 8 * width < n; width *= 4) {
    const Index count = n - 4 * width + 1;
    for (Index i = 0; i < count; ++i) {
      const Index at = i + 2 * width;
      contrasts[i] = 3 * (mean(at, at + width) - mean(at - width, at)) -
                     (mean(at + width, at + 2 * width) - mean(i, at - width));
    }
    const double spread = robust_spread(contrasts.data(), count) + 1e-12;
    for (Index i = 0; i < count; ++i) {
      // The cap keeps one great jump from drawing every proposal.
      const double size = std::min(std::abs(contrasts[i]) / spread, 8.0);
      const double fourth = (size * size) * (size * size);
      cumulative_[i + 2 * width] += fourth * fourth / static_cast<double>(width);
    }
  }
  const double anywhere =
      (1 + std::accumulate(cumulative_.begin(), cumulative_.end(), 0.0)) / static_cast<double>(2 * n);
  for (Index i = 1; i < n; ++i) cumulative_[i] += cumulative_[i - 1] + anywhere;
  find_obvious(series);
}

void JumpSites::find_obvious(const std::vector<double>& series) {
  const auto n = static_cast<Index>(series.size());
  std::vector<double> rises(n);
  std::adjacent_difference(series.begin(), series.end(), rises.begin());
  const double spread = robust_spread(rises.data() + 1, n - 1);
  for (Index i = 3; i + 2 < n; ++i) {
    const double size = std::abs(rises[i]);
    if (size <= 4.5 * spread) continue;
    const double beside = std::max({std::abs(rises[i - 2]), std::abs(rises[i - 1]),
                                    std::abs(rises[i + 1]), std::abs(rises[i + 2])});
    if (size > 2.5 * beside) obvious_.emplace_back(i, rises[i]);
  }
}

Index JumpSites::draw(Rng& rng) const {
  return std::upper_bound(cumulative_.begin() + 1, cumulative_.end() - 1,
                          rng.uniform() * cumulative_.back()) -
         cumulative_.begin();
}

}  // namespace longwave
