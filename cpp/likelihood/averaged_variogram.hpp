#pragma once
#include <vector>

#include "noise/model.hpp"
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
  /// Tabled up to `longest_lag`, or to where each component's power law takes over.
  AveragedVariogram(const NoiseModel& model, const double* values, Index longest_lag);

  /// For spans that do not overlap, in either order.
  [[nodiscard]] double between(Span a, Span b) const;
  /// Over all pairs from one span of `size` points, each point with itself included.
  [[nodiscard]] double within(Index size) const;

 private:
  /// How one component goes on from its `last` tabled value.
  struct Tail {
    double last, scale, power;
  };

  /// A running sum and the rounding that it has lost, so that two differ accurately. `long double`
  /// is no wider than `double` on some platforms.
  struct RunningSum {
    double rounded = 0, lost = 0;
    [[nodiscard]] RunningSum plus(double term) const;
    [[nodiscard]] double since(const RunningSum& earlier) const {
      return (rounded - earlier.rounded) + (lost - earlier.lost);
    }
  };

  /// The sum over lags k = from..to of (weight + slope (k - from)) times the variogram.
  [[nodiscard]] double ramp(Index from, Index to, double weight, double slope) const;
  [[nodiscard]] double tabled_ramp(Index from, Index to, double weight, double slope) const;
  [[nodiscard]] double power_law_ramp(const Tail& tail, Index from, Index to, double weight,
                                      double slope) const;

  std::vector<double> table_;
  /// Sums of the variogram, and of the lag times the variogram, over all smaller lags.
  std::vector<RunningSum> sums_, moments_;
  Index last_lag_;
  std::vector<Tail> tails_;
};

}  // namespace longwave
