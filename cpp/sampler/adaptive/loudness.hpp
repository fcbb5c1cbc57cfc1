#pragma once
#include <vector>

#include "sampler/adaptive/design.hpp"

namespace longwave {

/// How the noise's variance changes along the record, relative to its mean. Old instruments and
/// troubled years are noisier, and the tree would take that for a trend with fine detail.
///
/// It is estimated once, from the median size of second differences in blocks, and then held fixed.
class Loudness {
 public:
  Loudness() = default;
  /// `noise` is the series less its fitted columns, with NaN in the gaps.
  explicit Loudness(const std::vector<double>& noise);

  /// True unless the record shows a clear change.
  [[nodiscard]] bool steady() const { return cumulative_.empty(); }
  /// (n,) for each detail, the inverse of the relative variance over its span.
  [[nodiscard]] std::vector<float> weights(const Grid& grid) const;

 private:
  std::vector<double> cumulative_;
};

}  // namespace longwave
