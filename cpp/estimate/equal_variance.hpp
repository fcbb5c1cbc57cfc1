#pragma once
// The loops behind the tests of equal variance. Groups are numbered from 0.
#include <cstdint>
#include <vector>

#include "support/index.hpp"
#include "wavelet/basis.hpp"

namespace longwave {

/// Where each pair starts, when neighbours that are both observed and in one group are paired off
/// from the left. A missing value is NaN.
std::vector<std::int64_t> pair_starts(const double* values, const std::int64_t* groups, Index n);

struct PermutationTest {
  /// (count - 1) times the share of the scores' variance that lies between groups.
  double statistic = 0;
  double pvalue = 1;
};

/// Whether the scores differ between groups, judged by shuffling them. Throws
/// std::invalid_argument unless every group in [0, group_count) occurs, and no other.
PermutationTest permutation_test(std::vector<double> scores, const std::int64_t* groups,
                                 Index group_count, Index shuffles, std::uint64_t seed);

/// With M the projection onto the levels of `basis`: the sum of M_ii over each group, and the sum
/// of M_ik^2 over each pair of groups, row by row.
struct ProjectionSums {
  std::vector<double> traces;
  std::vector<double> squares;
};

/// O(n) for a given filter and number of levels. Throws std::invalid_argument for a group outside
/// [0, group_count).
ProjectionSums projection_sums(const Basis& basis, const std::int64_t* groups, Index group_count);

}  // namespace longwave
