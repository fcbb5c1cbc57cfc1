#pragma once
// Quick tests that pass nearly all well-behaved series. The rest get a fit's full care.
#include <Eigen/Core>

namespace longwave::exact {

/// Whether observed values are of a safe size, vary, and have no stretch that may be stuck or
/// interpolated. With `few_ties`, they must also seldom repeat.
bool is_ordinary(const Eigen::VectorXd& values, bool few_ties);

/// Whether orthonormal, centred columns stay well apart from each other and from the level at the
/// times when a series is not NaN.
bool stay_apart(const Eigen::MatrixXd& columns, const Eigen::VectorXd& series);

}  // namespace longwave::exact
