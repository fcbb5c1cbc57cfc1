#pragma once
#include <vector>

#include "support/simd.hpp"

namespace longwave {

/// The Cholesky factor L of a matrix of tens to thousands of rows. It is stored in panels of eight
/// rows, column after column, so that every inner loop reads memory in order.
class PanelFactor {
 public:
  static constexpr Index kRows = simd::kLanes;

  PanelFactor() = default;
  /// Starts as the identity.
  explicit PanelFactor(Index size);

  /// The lower triangle: the matrix's before `factor`, and L's after it.
  double& operator()(Index row, Index column) { return entries_[place(row, column)]; }
  /// Subtracts A B', where both hold `depth` columns of simd::padded(size) values.
  void subtract_product(const double* a, const double* b, Index depth);
  /// Returns false if the matrix is not positive definite.
  bool factor();

  /// x, padded with zeros to whole panels, becomes L^-1 x.
  void whiten(double* x) const;
  /// x becomes L^-T x.
  void whiten_transposed(double* x) const;

  [[nodiscard]] double log_determinant() const { return log_determinant_; }
  [[nodiscard]] Index bytes() const { return static_cast<Index>(entries_.size() * sizeof(double)); }

 private:
  static Index place(Index row, Index column) {
    const Index panel = row / kRows;
    return (panel * (panel + 1) / 2 * kRows + column) * kRows + row % kRows;
  }

  Index padded_ = 0;
  double log_determinant_ = 0;
  std::vector<double> entries_, inverse_pivots_;
};

/// Inverts a small positive definite matrix in place, and returns its log determinant, or NaN if it
/// is not positive definite. Rows are simd::padded(size) apart.
double invert_positive(double* matrix, Index size);

}  // namespace longwave
