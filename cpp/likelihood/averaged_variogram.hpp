#pragma once
#include <vector>

#include "noise/spec.hpp"
#include "support/index.hpp"

namespace longwave {

/// The grid points first..last, both included.
struct Span {
  Index first = 0;
  Index last = 0;
  [[nodiscard]] Index size() const { return last - first + 1; }
};

/// Averages of a semivariogram over all pairs of points from two spans, at a cost that hardly
/// depends on their size or distance.
class AveragedVariogram {
 public:
  /// `table` holds half the variance of x(t + k) - x(t) for k = 0, 1, ..., and has at least two
  /// entries. Past its end the variogram follows the power law of the memory parameter `d`.
  AveragedVariogram(std::vector<double> table, double d);

  /// For spans that do not overlap, in either order.
  [[nodiscard]] double between(Span a, Span b) const;
  /// Over all pairs from one span of `size` points, each point with itself included.
  [[nodiscard]] double within(Index size) const;

 private:
  /// The sum over lags k = from..to of (weight + slope (k - from)) times the variogram.
  [[nodiscard]] double ramp(Index from, Index to, double weight, double slope) const;
  [[nodiscard]] double tabled_ramp(Index from, Index to, double weight, double slope) const;
  [[nodiscard]] double power_law_ramp(Index from, Index to, double weight, double slope) const;

  std::vector<double> table_;
  /// Sums of the variogram, and of the lag times the variogram, over all smaller lags.
  std::vector<long double> sums_, moments_;
  Index last_lag_;
  double power_;
  double tail_scale_ = 0;
};

/// For a noise model, tabled up to `longest_lag` or to where its power law takes over.
AveragedVariogram averaged_variogram(NoiseFamily family, const NoiseShape& shape, double sigma2,
                                     Index longest_lag);

}  // namespace longwave
