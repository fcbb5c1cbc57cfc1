#pragma once
#include <Eigen/Core>
#include <vector>

#include "noise/spec.hpp"
#include "support/index.hpp"

namespace longwave {

/// Autocovariances (n,) at lags 0..n-1 of ARFIMA(p, d, q) with sigma2 = 1, ignoring `white_ratio`
/// (Doornik and Ooms 2003). O(n (p + q)). Throws std::domain_error unless -0.5 <= d < 0.5 and the
/// AR part is stationary by more than rounding error.
Eigen::VectorXd arfima_autocovariance(const NoiseShape& shape, Index n);

/// The same for fractional Gaussian noise of unit variance and Hurst exponent d + 1/2.
Eigen::VectorXd fgn_autocovariance(double d, Index n);

/// After this many steps an AR recursion has forgotten its start, to rounding error. It can be
/// huge. Throws std::domain_error unless the AR part is stationary.
double ar_settling_steps(const std::vector<double>& ar);

}  // namespace longwave
