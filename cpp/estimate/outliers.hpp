#pragma once
#include <vector>

#include "support/index.hpp"

namespace longwave {

/// Finds runs of one to three points that lie more than `threshold` robust standard deviations
/// beyond their neighbours on both sides, in the same direction. A step or a steep stretch is
/// far from one side only. O(n).
///
/// `values` has NaN in the gaps; `sigma`, known measurement errors, may be null. Returns indices
/// in ascending order.
std::vector<Index> find_outliers(const double* values, const double* sigma, Index n,
                                 double threshold);

}  // namespace longwave
