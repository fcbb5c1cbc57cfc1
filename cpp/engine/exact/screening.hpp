#pragma once
// Quick tests that pass nearly all well-behaved series. The rest get a fit's full care.
#include <Eigen/Core>

#include "engine/exact/evidence.hpp"

namespace longwave::exact {

/// Whether observed values are of a safe size, vary, and have no stretch that may be stuck or
/// interpolated. With `few_ties`, they must also seldom repeat.
bool is_ordinary(const Eigen::Ref<const Eigen::ArrayXd>& values, bool few_ties);

/// Whether a residual's cosines stand out at a period, given in steps, by even half as much as an
/// evident cycle does. The record must hold at least 16 such periods.
bool may_cycle(const Eigen::VectorXd& residual, double period);

/// Whether a leaf's residual cosines, once whitened, show no wild points, heavy tails, or variance
/// that changes along the record or with the season. About 1 steady series in 150 fails.
bool looks_steady(Evidence& evidence, const Leaf& leaf, Eigen::VectorXd residual);

}  // namespace longwave::exact
