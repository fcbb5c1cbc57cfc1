#pragma once
#include <Eigen/Core>
#include <vector>

#include "support/index.hpp"

namespace longwave {

/// Returns the points near narrow features of the trend, or none unless such features are evident.
///
/// A burst of noise raises the second differences at every width alike. A peak or an edge stands
/// higher at some width than from point to point. A chain cannot weigh the two, since it stays with
/// whichever it met first. `strictness` scales the least evidence.
std::vector<Index> find_sharp_detail(const std::vector<double>& series, double strictness = 1);

/// Whether the noise is much larger at some ordinary heights of the series than at others. Its
/// peaks are then floods, which belong to the noise. `observed` has NaN in the gaps.
bool noise_follows_height(const Eigen::VectorXd& observed);

}  // namespace longwave
