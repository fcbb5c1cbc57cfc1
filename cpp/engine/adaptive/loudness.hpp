#pragma once
#include <vector>

namespace longwave {

/// (n + 1,) running sums of the noise's variance relative to its mean, or nothing unless the record
/// shows a clear change. Old instruments and troubled years are noisier, and the tree would take
/// that for a trend with fine detail.
///
/// `noise` has NaN in its gaps. The estimate smooths the median size of its second differences.
std::vector<double> cumulative_loudness(const std::vector<double>& noise);

}  // namespace longwave
