#pragma once
#include <functional>
#include <vector>

#include "support/index.hpp"

namespace longwave {

/// Some of the series in a table of any layout, with NaN in their gaps. Strides count values.
struct SeriesTable {
  /// Takes a place among the chosen series, and that series' values side by side.
  using Visit = std::function<void(Index, const double*)>;
  /// Passes series to a visitor until none is left.
  using Drain = std::function<void(const Visit&)>;

  /// Calls `work` on up to `threads` threads, whose drains share the chosen series between them.
  void share_out(int threads, const std::function<void(const Drain&)>& work) const;

  const double* values;
  Index length, series_stride, time_stride;
  std::vector<Index> chosen;
};

}  // namespace longwave
