#pragma once
#include <Eigen/Core>

#include "support/parallel.hpp"

namespace longwave {

/// Makes independent columns orthonormal, in order, and returns the weights of the old columns in
/// the new. Gram-Schmidt twice over is accurate even when they are nearly collinear.
inline Eigen::MatrixXd orthonormalise(Eigen::MatrixXd& columns) {
  Eigen::MatrixXd weights = Eigen::MatrixXd::Identity(columns.cols(), columns.cols());
  for (Index j = 0; j < columns.cols(); ++j) {
    throw_if_stopped();
    for (int pass = 0; pass < 2; ++pass) {
      for (Index i = 0; i < j; ++i) {
        const double share = columns.col(i).dot(columns.col(j));
        columns.col(j) -= share * columns.col(i);
        weights.col(j) -= share * weights.col(i);
      }
      const double length = pass == 0 ? columns.col(j).stableNorm() : columns.col(j).norm();
      columns.col(j) /= length;
      weights.col(j) /= length;
    }
  }
  return weights;
}

}  // namespace longwave
