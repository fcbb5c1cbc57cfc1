#include "likelihood/panel_factor.hpp"

#include <array>
#include <cmath>
#include <limits>

#include "support/log_product.hpp"

namespace longwave {
namespace {

constexpr Index kHalf = simd::kDoubleLanes;

/// Takes the product of eight rows of `a` and four of `b` from four columns of a panel.
LONGWAVE_INLINE void subtract_tile(const double* a, const double* b, Index stride, Index depth,
                                   double* tile) {
  std::array<simd::Doubles, 8> sums{};
  for (Index k = 0; k < depth; ++k, a += stride, b += stride) {
    const simd::Doubles upper = simd::load(a), lower = simd::load(a + kHalf);
#pragma GCC unroll 4
    for (Index c = 0; c < kHalf; ++c) {
      sums[2 * c] += upper * b[c];
      sums[2 * c + 1] += lower * b[c];
    }
  }
#pragma GCC unroll 8
  for (Index i = 0; i < 8; ++i)
    simd::store(tile + i * kHalf, simd::load(tile + i * kHalf) - sums[i]);
}

}  // namespace

PanelFactor::PanelFactor(Index size)
    : padded_(simd::padded(size)), entries_(place(padded_, 0)), inverse_pivots_(padded_) {
  for (Index i = 0; i < padded_; ++i) (*this)(i, i) = 1;
}

void PanelFactor::subtract_product(const double* a, const double* b, Index depth) {
  simd::vectorised([&] {
    for (Index row = 0; row < padded_; row += kRows) {
      for (Index column = 0; column < row + kRows; column += kHalf) {
        subtract_tile(a + row, b + column, padded_, depth, &(*this)(row, column));
      }
    }
  });
}

bool PanelFactor::factor() {
  LogProduct determinant;
  const bool positive = simd::vectorised([&] {
    for (Index row = 0; row < padded_; row += kRows) {
      double* panel = &(*this)(row, 0);
      for (Index first = 0; first < row + kRows; first += kHalf) {
        const double* earlier = &(*this)(first, 0);
        subtract_tile(panel, earlier, kRows, first, panel + first * kRows);
        for (Index j = first; j < first + kHalf; ++j) {
          double* column = panel + j * kRows;
          simd::Doubles upper = simd::load(column), lower = simd::load(column + kHalf);
          for (Index k = first; k < j; ++k) {
            const double weight = earlier[k * kRows + j - first];
            upper -= simd::load(panel + k * kRows) * weight;
            lower -= simd::load(panel + k * kRows + kHalf) * weight;
          }
          if (j >= row) {
            simd::store(column, upper);
            simd::store(column + kHalf, lower);
            const double pivot = column[j - row];
            if (!(pivot > 0)) return false;
            determinant.multiply(pivot);
            inverse_pivots_[j] = 1 / std::sqrt(pivot);
          }
          simd::store(column, upper * inverse_pivots_[j]);
          simd::store(column + kHalf, lower * inverse_pivots_[j]);
        }
      }
    }
    return true;
  });
  log_determinant_ = determinant.value();
  return positive;
}

void PanelFactor::whiten(double* x) const {
  simd::vectorised([&] {
    for (Index row = 0; row < padded_; row += kRows) {
      const double* panel = &entries_[place(row, 0)];
      simd::Doubles upper = simd::load(x + row), lower = simd::load(x + row + kHalf);
      for (Index k = 0; k < row; k += 2, panel += 2 * kRows) {
        upper -= simd::load(panel) * x[k] + simd::load(panel + kRows) * x[k + 1];
        lower -= simd::load(panel + kHalf) * x[k] + simd::load(panel + kRows + kHalf) * x[k + 1];
      }
      simd::store(x + row, upper);
      simd::store(x + row + kHalf, lower);
      for (Index i = 0; i < kRows; ++i) {
        double value = x[row + i];
        for (Index k = 0; k < i; ++k) value -= panel[k * kRows + i] * x[row + k];
        x[row + i] = value * inverse_pivots_[row + i];
      }
    }
  });
}

void PanelFactor::whiten_transposed(double* x) const {
  for (Index i = padded_ - 1; i >= 0; --i) {
    const double value = x[i] *= inverse_pivots_[i];
    const double* row = &entries_[place(i, 0)];
    for (Index k = 0; k < i; ++k) x[k] -= row[k * kRows] * value;
  }
}

// Gauss-Jordan elimination, which needs no pivoting on such a matrix.
double invert_positive(double* matrix, Index size) {
  const Index stride = simd::padded(size);
  LogProduct determinant;
  const bool positive = simd::vectorised([&] {
    for (Index j = 0; j < size; ++j) {
      double* own = matrix + j * stride;
      const double pivot = own[j];
      if (!(pivot > 0)) return false;
      determinant.multiply(pivot);
      const double inverse = 1 / pivot;
      for (Index k = 0; k < size; k += kHalf) simd::store(own + k, simd::load(own + k) * inverse);
      for (Index i = 0; i < size; ++i) {
        double* other = matrix + i * stride;
        const double weight = i == j ? 0 : other[j];
        for (Index k = 0; k < size; k += kHalf) {
          simd::store(other + k, simd::load(other + k) - simd::load(own + k) * weight);
        }
        if (i != j) other[j] = -weight * inverse;
      }
      own[j] = inverse;
    }
    return true;
  });
  return positive ? determinant.value() : std::numeric_limits<double>::quiet_NaN();
}

}  // namespace longwave
