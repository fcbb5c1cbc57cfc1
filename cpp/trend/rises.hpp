#pragma once
#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <vector>

#include "support/robust_sd.hpp"

namespace longwave {

/// Each observation's difference from the one before. Indices count the observations.
class Rises {
 public:
  /// `observed` has NaN where `series` is only filled in.
  Rises(const std::vector<double>& series, const Eigen::VectorXd& observed) {
    for (Index i = 0; i < observed.size(); ++i) {
      if (std::isnan(observed[i])) continue;
      rises_.push_back(places_.empty() ? 0 : series[i] - series[places_.back()]);
      places_.push_back(i);
    }
    spread_ = robust_sd(rises_.data() + 1, static_cast<Index>(rises_.size()) - 1, 4096);
  }

  [[nodiscard]] Index size() const { return static_cast<Index>(places_.size()); }
  [[nodiscard]] Index place(Index i) const { return places_[i]; }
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
  std::vector<Index> places_;
  double spread_;
};

}  // namespace longwave
