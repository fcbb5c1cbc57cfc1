#pragma once
// Penalised fits of w = U beta + theta + white noise, where w and the columns of U are the detail
// coefficients of a series and its covariates. Each minimises
//   |w - U beta - theta|^2 / 2 + threshold |theta|_1 + sum_i penalty_i |beta_i|.
#include <Eigen/Core>
#include <optional>
#include <string>

#include "support/index.hpp"

namespace longwave {

struct PenalizedFit {
  Eigen::VectorXd beta;
  Eigen::VectorXd theta;
  double sigma = 0;
  double threshold = 0;
  /// The adaptive lasso's penalty_i is this over the size of a first estimate of beta_i.
  double lasso = 0;
  bool converged = true;
};

/// `method` is "backfit", "backfit-gcv", "legend" or "dpplm". The last `finest` rows are the finest
/// level, and `points` is the series' length. Sigma is estimated unless given. Throws
/// std::invalid_argument for another method, mismatched shapes, or unless U has full rank and fewer
/// columns than `finest`.
PenalizedFit fit_penalized(const std::string& method, const Eigen::VectorXd& w,
                           const Eigen::MatrixXd& u, Index finest, Index points,
                           std::optional<double> sigma);

}  // namespace longwave
