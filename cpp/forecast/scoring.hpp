#pragma once
// The chance that one posterior draw gave to values that it had not seen.
#include <Eigen/Core>
#include <vector>

#include "likelihood/history.hpp"
#include "random/rng.hpp"

namespace longwave {

/// A later value, as one draw sees it.
struct HeldOut {
  /// It is known to lie between these, on the Gaussian scale and less the draw's mean.
  double lower, upper;
  /// The variance of its innovation over the mean one.
  double loudness;
  /// Of the error in the trend's continuation, which is one error for all values.
  double trend_spread;
  double chance_of_wild;
};

/// The log chance of each of `values`, given the `noise` in the blocks of the `past` and, if
/// `in_turn`, the values before it. `points` says when they were measured, and how well.
///
/// Where an earlier value lies within its interval is drawn, so only a mean over draws, weighted by
/// the chances so far, is the model's own chance.
Eigen::VectorXd log_chances(const AveragedVariogram& variogram, const std::vector<PointRun>& past,
                            const double* noise, const std::vector<PointRun>& points,
                            const std::vector<HeldOut>& values, bool in_turn, Rng& rng);

}  // namespace longwave
