#include "estimate/equal_variance.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "random/rng.hpp"
#include "support/parallel.hpp"

namespace longwave {
namespace {

void check_groups(const std::int64_t* groups, Index n, Index group_count) {
  if (std::any_of(groups, groups + n,
                  [&](auto group) { return group < 0 || group >= group_count; })) {
    throw std::invalid_argument("A group's number is out of range.");
  }
}

}  // namespace

std::vector<std::int64_t> pair_starts(const double* values, const std::int64_t* groups, Index n) {
  std::vector<std::int64_t> starts;
  for (Index i = 0; i + 1 < n; ++i) {
    if (groups[i] == groups[i + 1] && !std::isnan(values[i]) && !std::isnan(values[i + 1])) {
      starts.push_back(i++);
    }
  }
  return starts;
}

PermutationTest permutation_test(std::vector<double> scores, const std::int64_t* groups,
                                 Index group_count, Index shuffles, std::uint64_t seed) {
  const auto count = static_cast<Index>(scores.size());
  std::vector<double> sizes(group_count), sums(group_count);
  check_groups(groups, count, group_count);
  for (Index i = 0; i < count; ++i) ++sizes[groups[i]];
  if (std::count(sizes.begin(), sizes.end(), 0.0) > 0)
    throw std::invalid_argument("A group is empty.");

  const double mean = std::accumulate(scores.begin(), scores.end(), 0.0) / count;
  for (double& score : scores) score -= mean;
  const double total = std::inner_product(scores.begin(), scores.end(), scores.begin(), 0.0);
  if (!(total > 1e-24 * mean * mean * count)) return {};
  const auto statistic = [&] {
    std::fill(sums.begin(), sums.end(), 0.0);
    for (Index i = 0; i < count; ++i) sums[groups[i]] += scores[i];
    double between = 0;
    for (Index j = 0; j < group_count; ++j) between += sums[j] * sums[j] / sizes[j];
    return (count - 1) * between / total;
  };

  const double observed = statistic();
  Rng rng(seed);
  Index as_large = 0;
  for (Index shuffle = 0; shuffle < shuffles; ++shuffle) {
    throw_if_stopped();
    for (Index i = count - 1; i > 0; --i) std::swap(scores[i], scores[rng.below(i + 1)]);
    // The margin keeps ties as ties when they are summed in another order.
    if (statistic() >= observed * (1 - 1e-9) - 1e-12) ++as_large;
  }
  return {observed, (1.0 + as_large) / (1.0 + shuffles)};
}

ProjectionSums projection_sums(const Basis& basis, const std::int64_t* groups, Index group_count) {
  const Index n = basis.size();
  check_groups(groups, n, group_count);
  std::vector<double> scratch;
  // M is banded, so one projection of a comb of unit values yields the columns of all its teeth.
  // Tooth number b lies in the b-th of nearly equal blocks, which also keeps the ends' teeth apart.
  const Index reach = (Index{3} << basis.levels().size()) * basis.filter().length() / 2;
  const Index blocks = std::max<Index>(n / (2 * reach + 1), 1);
  const auto block_start = [&](Index block) { return block * n / blocks; };
  const Index before = blocks == 1 ? 0 : reach, width = blocks == 1 ? n : 2 * reach + 1;

  ProjectionSums sums{std::vector<double>(group_count),
                      std::vector<double>(group_count * group_count)};
  std::vector<double> comb(n), coefficients(n);
  std::vector<Index> teeth;
  for (Index offset = 0; offset * blocks < n; ++offset) {
    throw_if_stopped();
    teeth.clear();
    for (Index block = 0; block < blocks; ++block) {
      const Index tooth = block_start(block) + offset;
      if (tooth < block_start(block + 1)) teeth.push_back(tooth);
    }
    std::fill(comb.begin(), comb.end(), 0.0);
    for (const Index tooth : teeth) comb[tooth] = 1;
    basis.forward(comb.data(), coefficients.data(), scratch);
    std::fill_n(coefficients.begin(), basis.coarse_size(), 0.0);
    basis.inverse(coefficients.data(), comb.data(), scratch);
    for (const Index tooth : teeth) {
      sums.traces[groups[tooth]] += comb[tooth];
      double* row = sums.squares.data() + groups[tooth] * group_count;
      Index at = (tooth - before + n) % n;
      for (Index step = 0; step < width; ++step, at = at + 1 == n ? 0 : at + 1) {
        row[groups[at]] += comb[at] * comb[at];
      }
    }
  }
  return sums;
}

}  // namespace longwave
