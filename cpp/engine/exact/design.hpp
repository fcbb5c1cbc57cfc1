#pragma once
#include <Eigen/Core>

#include "engine/problem.hpp"
#include "likelihood/cosine_likelihood.hpp"

namespace longwave::exact {

/// Whether the trend and the terms are linear in coefficients with flat priors, and few enough.
bool is_linear(const Design& design);

/// What all series of one linear design share. The work is done on orthonormal *working columns*
/// that span the line, if there is one, and the covariates.
struct LinearDesign {
  explicit LinearDesign(const Design& design);

  [[nodiscard]] Index size() const { return columns.rows(); }
  [[nodiscard]] Index column_count() const { return columns.cols(); }

  NoiseModel noise;
  bool has_slope;
  double season;
  CosineLikelihood likelihood;
  /// (n, m) and (projected size, m).
  Eigen::MatrixXd columns, projected;
  /// (features, pairs): of the lower triangle of the columns' products, by rows.
  Eigen::MatrixXd features;
  /// From working coefficients to the slope and the covariates' own, and to their mean effect.
  Eigen::MatrixXd to_original;
  Eigen::RowVectorXd to_mean;
};

}  // namespace longwave::exact
