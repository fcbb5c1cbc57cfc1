#pragma once
#include <algorithm>
#include <utility>
#include <vector>

#include "engine/chain.hpp"

namespace longwave {

/// Keeps evenly spaced snapshots and trend draws of one chain in fixed memory, however long the
/// chain runs: when its slots are full it frees every other one and doubles the spacing.
class KeptDraws {
 public:
  /// `slots` has room for `capacity` trends of length n, which start `stride` values apart. n is
  /// zero if no trend is wanted.
  KeptDraws(float* slots, Index stride, Index capacity, Index n, Index spacing)
      : mean_sum(n),
        slots_(slots),
        stride_(stride),
        capacity_(capacity),
        spacing_(spacing),
        mean_(n) {}

  void offer(Index draw, Step& step, Rng& rng) {
    if (draw % spacing_ != 0) return;
    if (kept() == capacity_) {
      for (Index row = 1; 2 * row < capacity_; ++row) {
        std::copy_n(slot(2 * row), mean_.size(), slot(row));
        snapshots[row] = std::move(snapshots[2 * row]);
      }
      snapshots.resize((capacity_ + 1) / 2);
      spacing_ *= 2;
      if (draw % spacing_ != 0) return;
    }
    if (!mean_.empty()) step.draw_trend(rng, slot(kept()), mean_.data());
    snapshots.emplace_back(step.snapshot()).draw = draw;
    const auto weight = static_cast<double>(spacing_);
    for (std::size_t i = 0; i < mean_.size(); ++i) mean_sum[i] += weight * mean_[i];
    means += spacing_;
  }
  [[nodiscard]] Index kept() const { return static_cast<Index>(snapshots.size()); }

  std::vector<Snapshot> snapshots;
  /// The sum of the trend's means over the draws that were ever kept, and their number. Each counts
  /// for those skipped beside it, so that the mean is of the whole chain, as the coefficients' are.
  std::vector<double> mean_sum;
  Index means = 0;

 private:
  [[nodiscard]] float* slot(Index row) const { return slots_ + row * stride_; }

  float* slots_;
  Index stride_;
  Index capacity_;
  Index spacing_;
  std::vector<double> mean_;
};

}  // namespace longwave
