#pragma once
#include <Eigen/Core>
#include <vector>

#include "engine/published/regression.hpp"

namespace longwave::published {

/// sigma2 and eta2 are inverse gamma with shape 2, and tau is exponential, with these means.
/// The shares of covariates and of signal coefficients that are not zero are uniform.
struct RemenyiPrior {
  double sigma2_scale = 1;
  double eta2_scale = 1;
  double tau_scale = 1;
  /// Of the normal prior on coefficients that are always in, which the paper does not have.
  double forced_precision = 0;
};

struct RemenyiModel {
  RemenyiModel(const Design& design, const Observations& observations);

  Regression regression;
  /// The columns that are subject to selection, and those that are always in.
  std::vector<Index> selectable;
  std::vector<Index> forced;
  /// (p,) each column's sum of squared details.
  Eigen::VectorXd squares;
  /// Cross products of the forced columns' details.
  Eigen::MatrixXd forced_gram;
  /// The rough fit that sets the prior and starts the chains.
  Eigen::VectorXd first_beta;
  RemenyiPrior prior;
};

}  // namespace longwave::published
