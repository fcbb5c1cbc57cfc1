#pragma once
#include <Eigen/Core>

namespace longwave {

struct PowerLaw {
  double d = 0;
  double se = 0;
  double scale = 0;
};

/// Maximum likelihood for independent mean squares, each of `freedom` Gaussian terms with variance
/// scale * exp(d * exponent). The wavelet, Whittle and local Whittle estimators of fractional
/// noise are all of this form. The problem is convex, and d is sought in [-4, 6].
PowerLaw fit_power_law(const Eigen::ArrayXd& mean_squares, const Eigen::ArrayXd& exponents,
                       const Eigen::ArrayXd& freedom);

}  // namespace longwave
