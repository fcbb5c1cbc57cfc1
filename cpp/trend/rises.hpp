#pragma once
#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "support/robust_sd.hpp"

namespace longwave {

/// Each point's difference from the one before.
class Rises {
 public:
  explicit Rises(const std::vector<double>& series) : rises_(series.size()) {
    std::adjacent_difference(series.begin(), series.end(), rises_.begin());
    spread_ = robust_sd(rises_.data() + 1, static_cast<Index>(rises_.size()) - 1, 4096);
  }

  double operator[](Index i) const { return rises_[i]; }
  [[nodiscard]] bool is_large(double height) const { return std::abs(height) > 4 * spread_; }
  /// Whether `height` is large, and so beside the rises before `first` and after `count` more.
  [[nodiscard]] bool stands_out(double height, Index first, Index count) const {
    return is_large(height) &&
           std::abs(height) >
               2.5 *
                   std::max({std::abs(rises_[first - 2]), std::abs(rises_[first - 1]),
                             std::abs(rises_[first + count]), std::abs(rises_[first + count + 1])});
  }

 private:
  std::vector<double> rises_;
  double spread_;
};

}  // namespace longwave
