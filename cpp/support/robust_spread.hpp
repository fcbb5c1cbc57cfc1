#pragma once
#include <algorithm>
#include <cmath>
#include <vector>

#include "support/index.hpp"

namespace longwave {

/// The standard deviation of normal values with the same median size, from an even sample.
inline double robust_spread(const double* values, Index count) {
  std::vector<double> sizes;
  for (Index i = 0; i < count; i += 1 + count / 4096) sizes.push_back(std::abs(values[i]));
  const auto middle = sizes.begin() + static_cast<Index>(sizes.size() / 2);
  std::nth_element(sizes.begin(), middle, sizes.end());
  return *middle / 0.6745;
}

}  // namespace longwave
