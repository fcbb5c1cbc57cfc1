#include "engine/adaptive/gap_pattern.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

namespace longwave {

GapPattern::GapPattern(const Observations& observations)
    : filled(observations.values.begin(), observations.values.end()) {
  const Eigen::VectorXd& values = observations.values;
  const Index n = values.size();
  Index longest = 0;
  for (Index start = 0, end = 0; start < n; start = end + 1) {
    for (end = start; end < n && std::isnan(values[end]);) ++end;
    if (end - start == n) throw std::invalid_argument("y has no observed values.");
    if (end == start) continue;
    const double before = values[start > 0 ? start - 1 : end];
    const double rise =
        ((end < n ? values[end] : before) - before) / static_cast<double>(end - start + 1);
    for (Index i = start; i < end; ++i) {
      filled[i] = before + rise * static_cast<double>(i - start + 1);
      positions.push_back(static_cast<std::int32_t>(i));
      depths.push_back(static_cast<std::int32_t>(i - start));
    }
    longest = std::max(longest, end - start);
  }
  depths.push_back(0);
  missing_count = size();

  inverse_pivots.resize(longest * simd::kLanes);
  const double lowest = std::min(0.3, 1.5 / static_cast<double>(longest + 1));
  for (int lane = 0; lane < simd::kLanes; ++lane) {
    const double corner = 2 * std::pow(lowest / 2, lane / (simd::kLanes - 1.0));
    corners[lane] = static_cast<float>(corner);
    double inverse = 0;
    for (Index depth = 0; depth < longest; ++depth) {
      inverse = 1 / (2 + corner * corner - inverse);
      inverse_pivots[depth * simd::kLanes + lane] = static_cast<float>(inverse);
    }
  }

  if (observations.sigma.size() == 0) return;
  const Eigen::ArrayXd variances = observations.sigma.array().square();
  shared_variance =
      values.array().isNaN().select(std::numeric_limits<double>::infinity(), variances).minCoeff();
  for (Index i = 0; i < n; ++i) {
    const double excess = variances[i] - shared_variance;
    if (std::isnan(values[i]) || !(excess > 1e-6 * shared_variance + 1e-24)) continue;
    positions.push_back(static_cast<std::int32_t>(i));
    measurements.push_back(values[i]);
    precisions.push_back(1 / excess);
  }
}

}  // namespace longwave
