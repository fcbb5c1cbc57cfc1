#pragma once
#include <vector>

#include "likelihood/averaged_variogram.hpp"
#include "support/index.hpp"

namespace longwave {

/// A weighted mean of the points observed in a span.
struct PointRun {
  Span span;
  /// What known measurement errors add to the variance of the mean.
  double error_variance = 0;
  /// The energy, in each Haar octave from the finest, of the weights less their mean. Empty if
  /// they are all equal.
  std::vector<double> unevenness;
};

/// A series as a history sees it.
struct Measured {
  /// NaN in the gaps.
  const double* values = nullptr;
  /// Known standard deviations of measurement error, or null.
  const double* sigma = nullptr;
  /// Within a block, points are weighted by 1 / (sigma^2 + noise_variance).
  double noise_variance = 1;

  [[nodiscard]] PointRun point(Index time) const {
    return {{time, time}, sigma == nullptr ? 0 : sigma[time] * sigma[time], {}};
  }
};

/// The past of a series in a number of values that grows as the logarithm of its length: the
/// latest `singles` observations one by one, then blocks that are `widening` times as wide as
/// they are old.
class History {
 public:
  /// Covers the observed points in `span`, as seen from the point after it.
  History(const Measured& measured, Span span, Index singles, double widening);

  /// Newest first.
  [[nodiscard]] const std::vector<PointRun>& blocks() const { return blocks_; }
  /// Writes the mean in each block of a series on the same grid. Gaps are not read.
  void average(const double* series, double* means) const;

 private:
  void add_block(const Measured& measured, Span span);

  std::vector<PointRun> blocks_;
  /// From the point `start_` on. They sum to one in each block.
  std::vector<double> weights_;
  Index start_;
};

}  // namespace longwave
