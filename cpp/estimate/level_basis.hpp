#pragma once
#include <optional>
#include <utility>
#include <vector>

#include "support/index.hpp"
#include "wavelet/filters.hpp"
#include "wavelet/interval.hpp"

namespace longwave {

/// An orthonormal transform, periodic or on the interval, as about 2^coarsest scaling coefficients
/// followed by at least one level of details. Where too few values are left for the interval
/// transform to split, octaves of polynomial degree serve as the remaining levels.
class LevelBasis {
 public:
  /// Throws std::invalid_argument if n < 4, or a periodic transform cannot halve n often enough.
  LevelBasis(Index n, Filter filter, bool periodic, int coarsest);

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] const Filter& filter() const { return filter_; }
  /// Each level's [start, stop) among the coefficients, finest first.
  [[nodiscard]] const std::vector<std::pair<Index, Index>>& levels() const { return levels_; }

  /// Both arrays hold n values, and must not overlap.
  void forward(const double* series, double* coefficients) const;
  void inverse(const double* coefficients, double* series) const;

 private:
  Index size_;
  Filter filter_;
  std::optional<IntervalTransform> interval_;
  std::vector<std::pair<Index, Index>> levels_;
};

}  // namespace longwave
