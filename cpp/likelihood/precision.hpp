#pragma once
#include <Eigen/Core>
#include <vector>

#include "likelihood/panel_factor.hpp"
#include "likelihood/products.hpp"
#include "noise/model.hpp"
#include "support/fft.hpp"

namespace longwave {

/// The Toeplitz route: the exact inverse of the covariance of n points of ARFIMA noise, or from
/// d = 1/2 on of their increments, in O(n) memory. By Gohberg and Semencul it is A A' - B B', for
/// two lower triangular Toeplitz matrices. Each missing value is one more coefficient.
class NoisePrecision {
 public:
  NoisePrecision(NoiseModel noise, Index n, std::vector<Index> gaps);

  /// O(n log n) without AR and MA terms, and O(n^2) with.
  void set_values(const double* values);
  /// The first column is a constant, which increments lose. The last point must be observed. Costs
  /// the cube of the number of gaps.
  Products products(const Eigen::MatrixXd& columns);
  /// The best predictions in the gaps of a series, whose mean is some sum of columns as above.
  Eigen::VectorXd interpolate(const Eigen::VectorXd& series, const Eigen::MatrixXd& columns);

 private:
  /// The inverse times columns (n, m). O(m n log n).
  Eigen::MatrixXd times(const Eigen::MatrixXd& columns);
  /// The inverse's rows and columns at g gaps. O(n min(n, g^2)).
  [[nodiscard]] PanelFactor among_gaps() const;

  NoiseModel noise_;
  std::vector<double> values_;
  std::vector<Index> gaps_;
  Index n_, differences_ = 0;
  RealFft fft_;
  /// The first columns of A and B, differenced if the series is; and their transforms before that.
  Eigen::VectorXd a_, b_;
  Eigen::VectorXcd a_terms_, b_terms_;
  double log_determinant_ = 0;
};

}  // namespace longwave
