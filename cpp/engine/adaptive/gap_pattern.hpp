#pragma once
#include <array>
#include <cstdint>
#include <utility>
#include <vector>

#include "engine/problem.hpp"
#include "support/simd.hpp"

namespace longwave {

/// Which values of a series are unknown: those in gaps, and those behind a measurement error.
///
/// The smallest error is white noise that every point shares, so the noise model takes it, and only
/// what each point has beyond it makes the point unknown. Chains mix faster that way.
struct GapPattern {
  explicit GapPattern(const Observations& observations);

  [[nodiscard]] Index size() const { return static_cast<Index>(positions.size()); }

  /// The gaps' points in order, then the uncertain points.
  std::vector<std::int32_t> positions;
  Index missing_count = 0;
  /// For each uncertain point, its measurement and the precision of that.
  std::vector<double> measurements, precisions;
  double shared_variance = 0;
  /// The series with straight lines across the gaps. Only where chains start.
  std::vector<double> filled;

  /// The preconditioner mixes eight smoothers, (corner^2 + second difference)^-1 within each gap.
  std::array<float, simd::kLanes> corners{};
  /// (depth into a gap, 8): the inverse pivots of their tridiagonal factors.
  std::vector<float> inverse_pivots;
  /// For each missing point, how many come straight before it. One more zero ends the list.
  std::vector<std::int32_t> depths;
};

}  // namespace longwave
