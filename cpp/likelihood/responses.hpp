#pragma once
// What a transform's coefficients become when the series is exp(i w t), with a row for each w.
#include <Eigen/Core>
#include <map>
#include <vector>

#include "wavelet/interval.hpp"

namespace longwave {

/// Between its two edges a run of coefficients is again a complex exponential, so its length does
/// not matter.
struct RunResponse {
  [[nodiscard]] Eigen::MatrixXcd leading(Index width) const;
  [[nodiscard]] Eigen::MatrixXcd trailing(Index width) const;

  Index size = 0;
  Eigen::MatrixXcd head, tail;
  /// The first and last ordinary coefficients, and the ratio of each to the one before.
  Eigen::ArrayXcd first, last, turn;
};

struct WaveletResponses {
  WaveletResponses(const IntervalTransform& transform, const std::vector<double>& frequencies);

  /// The coarse coefficients after the level.
  Eigen::MatrixXcd block;
  /// Each level or packet of details, by its offset.
  std::map<Index, RunResponse> runs;
};

/// For coefficients 1 to `count` of the cosine transform of n values.
Eigen::MatrixXcd cosine_responses(Index n, Index count, const std::vector<double>& frequencies);

}  // namespace longwave
