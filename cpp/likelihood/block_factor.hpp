#pragma once
#include <cmath>
#include <vector>

#include "support/simd.hpp"

namespace longwave {

/// The Cholesky factor L of the coarse block's covariance. Several are formed in every sweep, and
/// at these sizes (about 20) Eigen's takes several times as long.
class BlockFactor {
 public:
  /// Factors the matrix with the given upper triangle (by rows) plus a diagonal, which may be
  /// null. Returns false if it is not positive definite.
  bool compute(const float* triangle, const float* extra_diagonal, Index size);

  /// x becomes L^-1 x.
  void whiten(double* x) const;
  /// x becomes L^-T x.
  void whiten_transposed(double* x) const;
  /// x becomes L x.
  void colour(double* x) const;

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] double log_determinant() const { return log_determinant_; }

 private:
  [[nodiscard]] const double* column(Index j) const { return &entries_[j * stride_]; }

  Index size_ = 0;
  Index stride_ = 0;
  double log_determinant_ = 0;
  /// L = U D^(1/2), with U unit lower triangular. Holds U by columns, with zeros on the diagonal.
  std::vector<double> entries_;
  std::vector<double> pivots_, inverse_roots_;
};

}  // namespace longwave
