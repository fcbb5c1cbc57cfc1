#pragma once
// The one convention by which draws of a free trend go on past the record. docs/forecasts.md
// states it.
#include <Eigen/Core>
#include <vector>

#include "posterior/posterior.hpp"

namespace longwave {

struct TrendDraw {
  const float* curve;
  std::vector<Event> jumps, bends;
};

/// The normal law of each draw's change since its last point.
struct Continuation {
  /// (draws, steps).
  Eigen::MatrixXd means;
  /// (draws * trials, steps). In each of a draw's trials its jumps recur at other times.
  Eigen::MatrixXd variances;
  /// The draws that count as no trend at all. They stay level, and their shape is left to the
  /// noise.
  std::vector<bool> is_flat;
};

/// Each curve has n >= 3 points.
Continuation continue_trends(const std::vector<TrendDraw>& draws, Index n,
                             const std::vector<Index>& steps, Index trials);

}  // namespace longwave
