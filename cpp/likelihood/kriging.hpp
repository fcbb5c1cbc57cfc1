#pragma once
// Gaussian conditioning from a variogram alone. It works on differences from the first block, so
// the series may have any unknown constant added, and need not be stationary.
#include <Eigen/Core>
#include <vector>

#include "likelihood/averaged_variogram.hpp"
#include "likelihood/history.hpp"

namespace longwave {

/// The lower Cholesky factor of the covariance of blocks 1, 2, ... less block 0. It is cut short
/// if rounding leaves the whole matrix without one. Only its lower triangle is meaningful.
Eigen::MatrixXd contrast_factor(const AveragedVariogram& variogram,
                                const std::vector<PointRun>& blocks);

struct Prediction {
  /// (blocks, times). Each column sums to one.
  Eigen::MatrixXd weights;
  /// (times,) of the error.
  Eigen::VectorXd variances;
};

/// The best linear predictor of the noise at `times`, which lie after every block.
Prediction krige(const AveragedVariogram& variogram, const std::vector<PointRun>& blocks,
                 const std::vector<Index>& times);

}  // namespace longwave
