#pragma once
#include <Eigen/Core>

#include "support/index.hpp"

namespace longwave {

/// What every route to a likelihood gives: the lower triangle of the products of some columns under
/// the precision of `count` values, and the log determinant of their covariance, or NaN.
struct Products {
  Eigen::MatrixXd matrix;
  Index count = 0;
  double log_determinant = 0;
};

}  // namespace longwave
