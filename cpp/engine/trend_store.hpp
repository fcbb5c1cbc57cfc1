#pragma once
#include <algorithm>
#include <memory>
#include <vector>

#include "engine/chain.hpp"

namespace longwave {

/// Keeps evenly spaced trend draws of one chain in fixed memory, however long the chain runs: when
/// its slots are full it frees every other one and doubles the spacing.
class TrendStore {
 public:
  /// `slots` has room for `capacity` rows of length n, which start `stride` values apart.
  TrendStore(float* slots, Index stride, Index capacity, Index n, Index spacing)
      : slots_(slots),
        stride_(stride),
        capacity_(capacity),
        spacing_(spacing),
        mean_sum_(n),
        mean_(n) {}

  void offer(Index draw, Step& step, Rng& rng) {
    if (mean_sum_.empty() || draw % spacing_ != 0) return;
    if (kept() == capacity_) {
      for (Index row = 1; 2 * row < capacity_; ++row) {
        std::copy_n(slot(2 * row), size(), slot(row));
        draws_[row] = draws_[2 * row];
      }
      draws_.resize((capacity_ + 1) / 2);
      spacing_ *= 2;
      if (draw % spacing_ != 0) return;
    }
    step.draw_trend(rng, slot(kept()), mean_.data());
    draws_.push_back(draw);
    for (Index i = 0; i < size(); ++i) mean_sum_[i] += mean_[i];
    ++means_;
  }

  [[nodiscard]] Index kept() const { return static_cast<Index>(draws_.size()); }
  [[nodiscard]] Index size() const { return static_cast<Index>(mean_sum_.size()); }
  [[nodiscard]] float* slot(Index row) const { return slots_ + row * stride_; }
  [[nodiscard]] Index draw_in(Index row) const { return draws_[row]; }
  [[nodiscard]] double mean(Index i) const { return mean_sum_[i] / static_cast<double>(means_); }

 private:
  float* slots_;
  Index stride_;
  Index capacity_;
  Index spacing_;
  Index means_ = 0;
  std::vector<Index> draws_;
  std::vector<double> mean_sum_, mean_;
};

}  // namespace longwave
