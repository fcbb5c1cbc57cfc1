#include "likelihood/block_factor.hpp"

#include <algorithm>
#include <array>

#include "support/log_product.hpp"

namespace longwave {
namespace {

constexpr Index kWidth = simd::kDoubleLanes;
constexpr Index kMaxSize = 128;

}  // namespace

bool BlockFactor::compute(const float* triangle, const float* extra_diagonal, Index size) {
  size_ = size;
  stride_ = (size + kWidth - 1) / kWidth * kWidth;
  entries_.assign(stride_ * stride_, 0);
  pivots_.resize(size);
  inverse_roots_.resize(stride_);
  return simd::vectorised([&] {
    for (Index j = 0; j < size; ++j) {
      double* out = &entries_[j * stride_];
      for (Index i = j; i < size; ++i) out[i] = *triangle++;
      if (extra_diagonal != nullptr) out[j] += extra_diagonal[j];
    }
    LogProduct determinant;
    for (Index j = 0; j < size; ++j) {
      double* current = &entries_[j * stride_];
      const double pivot = pivots_[j] = current[j];
      if (!(pivot > 0)) return false;
      const double inverse = 1 / pivot;
      for (Index later = j + 1; later < size; ++later) {
        double* target = &entries_[later * stride_];
        const double factor = current[later] * inverse;
        for (Index i = later / kWidth * kWidth; i < stride_; i += kWidth) {
          simd::store(target + i, simd::load(target + i) - simd::load(current + i) * factor);
        }
      }
      for (Index i = j / kWidth * kWidth; i < stride_; i += kWidth) {
        const auto row = static_cast<double>(i) + simd::Doubles{0, 1, 2, 3};
        simd::store(current + i, simd::select(row > static_cast<double>(j),
                                              simd::load(current + i) * inverse, {}));
      }
      determinant.multiply(pivot);
    }
    log_determinant_ = determinant.value();
    for (Index j = 0; j < size; ++j) inverse_roots_[j] = 1 / std::sqrt(pivots_[j]);
    return true;
  });
}

// Four columns at a time, since each step waits for the one before to leave memory.
void BlockFactor::whiten(double* x) const {
  simd::vectorised([&] {
    std::array<double, kMaxSize + kWidth> work;
    std::fill_n(std::copy_n(x, size_, work.begin()), kWidth, 0);
    for (Index j = 0; j < size_; j += kWidth) {
      const std::array<const double*, kWidth> u{column(j), column(j + 1), column(j + 2),
                                                column(j + 3)};
      const simd::Doubles given = simd::load(&work[j]);
      const double a = given[0];
      const double b = given[1] - u[0][j + 1] * a;
      const double c = (given[2] - u[0][j + 2] * a) - u[1][j + 2] * b;
      const double d = ((given[3] - u[0][j + 3] * a) - u[1][j + 3] * b) - u[2][j + 3] * c;
      for (Index i = j + kWidth; i < stride_; i += kWidth) {
        const simd::Doubles rest = simd::load(&work[i]) -
                                   (simd::load(u[0] + i) * a + simd::load(u[1] + i) * b) -
                                   simd::load(u[2] + i) * c;
        simd::store(&work[i], rest - simd::load(u[3] + i) * d);
      }
      simd::store(&work[j], simd::Doubles{a, b, c, d} * simd::load(&inverse_roots_[j]));
    }
    std::copy_n(work.begin(), size_, x);
  });
}

void BlockFactor::whiten_transposed(double* x) const {
  for (Index j = 0; j < size_; ++j) x[j] *= inverse_roots_[j];
  for (Index i = size_ - 1; i > 0; --i) {
    const double value = x[i];
    for (Index j = 0; j < i; ++j) x[j] -= column(j)[i] * value;
  }
}

void BlockFactor::colour(double* x) const {
  for (Index j = size_ - 1; j >= 0; --j) {
    x[j] /= inverse_roots_[j];
    for (Index i = j + 1; i < size_; ++i) x[i] += column(j)[i] * x[j];
  }
}

}  // namespace longwave
