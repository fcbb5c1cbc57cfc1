#pragma once
#include <Eigen/Core>
#include <vector>

#include "noise/model.hpp"
#include "support/fft.hpp"

namespace longwave {

/// The exact inverse of the covariance of n points of stationary ARFIMA noise, in O(n) memory. By
/// Gohberg and Semencul it is A A' - B B', for two lower triangular Toeplitz matrices. Use it from
/// one thread at a time.
class NoisePrecision {
 public:
  /// Starts as white noise.
  explicit NoisePrecision(Index n);

  /// For plain ARFIMA at a point. O(n log n) without AR and MA terms, and O(n^2) with.
  void set_noise(const NoiseModel& model, const double* point);

  [[nodiscard]] Index size() const { return n_; }
  /// Of the covariance.
  [[nodiscard]] double log_determinant() const { return log_determinant_; }
  /// The inverse times a vector (n,). O(n log n).
  Eigen::VectorXd times(const Eigen::Ref<const Eigen::VectorXd>& values);
  /// The inverse's rows and columns at m increasing positions. O(n min(n, m^2)).
  [[nodiscard]] Eigen::MatrixXd block(const std::vector<Index>& positions) const;

 private:
  void set_shape(const ArfimaShape& shape);

  Index n_;
  RealFft fft_;
  /// The first columns of A and B, and their Fourier transforms.
  Eigen::VectorXd a_, b_;
  Eigen::VectorXcd a_terms_, b_terms_;
  double log_determinant_ = 0;
};

}  // namespace longwave
