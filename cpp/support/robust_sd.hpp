#pragma once
#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <vector>

#include "support/index.hpp"

namespace longwave {

/// The standard deviation of zero-mean normal values with the same median size, from an even sample
/// of about `most` of them.
inline double robust_sd(const double* values, Index count, Index most = Index{1} << 40) {
  if (count < 1) throw std::invalid_argument("A noise scale needs at least one coefficient.");
  std::vector<double> sizes;
  const Index stride = 1 + (count - 1) / most;
  sizes.reserve(count / stride + 1);
  for (Index i = 0; i < count; i += stride) sizes.push_back(std::abs(values[i]));
  const auto middle = sizes.begin() + static_cast<Index>(sizes.size() / 2);
  std::nth_element(sizes.begin(), middle, sizes.end());
  const double below = sizes.size() % 2 == 1 ? *middle : *std::max_element(sizes.begin(), middle);
  return (below + *middle) / 2 / 0.6745;
}

}  // namespace longwave
