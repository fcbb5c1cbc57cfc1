#pragma once
#include <Eigen/Core>
#include <algorithm>
#include <cmath>

#include "engine/published/periodic_basis.hpp"

namespace longwave::published {

/// The rest of the prior is uniform: on d in (0, 1/2), and on the partial autocorrelations.
struct KoPrior {
  /// The paper's C_p and C_tau. With the first at zero there is no signal.
  double share_constant = 0;
  double variance_constant = 0;
  /// sigma2 is inverse gamma and beta is normal about zero. Zeros give the paper's flat priors.
  double sigma2_shape = 0;
  double sigma2_scale = 0;
  double beta_precision = 0;

  /// The probability that a signal coefficient is not zero, on a level of `count` of them.
  [[nodiscard]] double slab_share(Index count) const {
    return std::min(1.0, share_constant / std::sqrt(static_cast<double>(count)));
  }
  [[nodiscard]] double slab_variance(Index count) const {
    return variance_constant / static_cast<double>(count);
  }
};

/// The sample variance of the finest details, kept above zero.
double finest_variance(const PeriodicBasis& basis, const Eigen::VectorXd& coefficients);

/// The paper's empirical Bayes constants, from the least-squares residuals (n,) that pass the
/// universal threshold.
KoPrior empirical_bayes(const PeriodicBasis& basis, const Eigen::VectorXd& residuals);

}  // namespace longwave::published
