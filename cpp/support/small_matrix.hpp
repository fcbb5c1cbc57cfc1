#pragma once
#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "support/simd.hpp"

namespace longwave {

/// A dense matrix for products inside `simd::vectorised` loops, where Eigen would stay at the
/// baseline instruction set. Columns are padded with zeros to whole vectors.
template <class Scalar>
class SmallMatrix {
 public:
  SmallMatrix() = default;
  /// Copies anything with rows(), cols() and (row, col).
  template <class Matrix>
  explicit SmallMatrix(const Matrix& matrix)
      : rows_(matrix.rows()), cols_(matrix.cols()), entries_(simd::padded(rows_) * cols_) {
    for (Index j = 0; j < cols_; ++j) {
      for (Index i = 0; i < rows_; ++i) {
        entries_[j * simd::padded(rows_) + i] = static_cast<Scalar>(matrix(i, j));
      }
    }
  }

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index cols() const { return cols_; }
  Scalar operator()(Index i, Index j) const { return entries_[j * simd::padded(rows_) + i]; }

  /// Writes the product to out[0, simd::padded(rows)), which must not overlap `x`.
  LONGWAVE_INLINE void multiply(const Scalar* x, Scalar* out) const {
    constexpr Index kWidth = simd::Lanes<Scalar>::kCount;
    const Index stride = simd::padded(rows_);
    Index i = 0;
    for (; i + 4 * kWidth <= stride; i += 4 * kWidth) multiply_rows<4>(i, x, out);
    for (; i + 2 * kWidth <= stride; i += 2 * kWidth) multiply_rows<2>(i, x, out);
    for (; i < stride; i += kWidth) multiply_rows<1>(i, x, out);
  }

 private:
  template <int kVectors>
  LONGWAVE_INLINE void multiply_rows(Index first, const Scalar* x, Scalar* out) const {
    constexpr Index kWidth = simd::Lanes<Scalar>::kCount;
    const Index stride = simd::padded(rows_);
    std::array<simd::Lanes<Scalar>, kVectors> totals{};
    const Scalar* column = entries_.data() + first;
    for (Index j = 0; j < cols_; ++j) {
      for (int v = 0; v < kVectors; ++v) {
        totals[v] += simd::load(column + j * stride + v * kWidth) * x[j];
      }
    }
    for (int v = 0; v < kVectors; ++v) simd::store(out + first + v * kWidth, totals[v]);
  }

  Index rows_ = 0;
  Index cols_ = 0;
  std::vector<Scalar> entries_;
};

/// Turns the lower triangle of a small symmetric matrix into its Cholesky factor. `entry(i, j)`
/// gives a reference. It never fails: a squared pivot is kept above `least`, and above
/// `least_share` of its diagonal entry.
template <class Entry>
void cholesky_in_place(Index size, Entry entry, double least, double least_share = 0) {
  for (Index i = 0; i < size; ++i) {
    for (Index j = 0; j <= i; ++j) {
      double rest = entry(i, j);
      for (Index k = 0; k < j; ++k) rest -= entry(i, k) * entry(j, k);
      entry(i, j) = j < i ? rest / entry(j, j)
                          : std::sqrt(std::max({rest, least, least_share * entry(i, i)}));
    }
  }
}

}  // namespace longwave
