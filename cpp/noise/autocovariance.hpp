#pragma once
#include <Eigen/Core>
#include <vector>

#include "support/index.hpp"

namespace longwave {

/// (1 - sum ar_i L^i)(1 - L)^d x = (1 + sum ma_i L^i) e, where sigma2 is the variance of e.
struct ArfimaShape {
  double d = 0;
  std::vector<double> ar;
  std::vector<double> ma;
};

/// Autocovariances (n,) at lags 0..n-1 of ARFIMA(p, d, q) with sigma2 = 1
/// (Doornik and Ooms 2003). O(n (p + q)). Throws std::domain_error unless -0.5 <= d < 0.5 and the
/// AR part is stationary by more than rounding error.
Eigen::VectorXd arfima_autocovariance(const ArfimaShape& shape, Index n);

/// The same for fractional Gaussian noise of unit variance and Hurst exponent d + 1/2.
Eigen::VectorXd fgn_autocovariance(double d, Index n);

inline std::vector<double> stationary_variogram(const Eigen::VectorXd& autocovariance) {
  const Eigen::VectorXd halves = autocovariance[0] - autocovariance.array();
  return {halves.begin(), halves.end()};
}

/// After this many steps an AR recursion has forgotten its start, to rounding error. It can be
/// huge. Throws std::domain_error unless the AR part is stationary.
double ar_settling_steps(const std::vector<double>& ar);

}  // namespace longwave
