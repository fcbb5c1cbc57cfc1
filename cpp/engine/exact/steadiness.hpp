#pragma once
// The default noise may be uneven, which the importance sampler's leaves know nothing of.
#include <Eigen/Core>

#include "engine/exact/evidence.hpp"

namespace longwave::exact {

/// A leaf's residual cosines, whitened and by time, with a mean square of 1.
Eigen::ArrayXd innovations_of(Evidence& evidence, const Leaf& leaf, Eigen::VectorXd residual);

/// Whether they show no wild points, skew, heavy tails, or variance that changes along the record
/// or with a `season` of so many steps. About 1 steady series in 150 fails.
bool looks_steady(const Eigen::ArrayXd& innovations, double season);

/// What the posterior mean and variance of the noise's mean variance are multiplied by, when they
/// are averaged over the chance that it has a loudness.
struct Loudening {
  double mean = 1, variance = 1;
};

/// Only the cells' own factors are allowed for. In a series that looks steady, they hold nearly all
/// the loudness that there may be.
Loudening loudening_of(const Eigen::ArrayXd& innovations);

}  // namespace longwave::exact
