#include "sampler/adaptive/block_factor.hpp"

#include <algorithm>
#include <array>

namespace longwave {
namespace {

constexpr Index kWidth = simd::kDoubleLanes;
constexpr Index kMaxSize = 128;

}  // namespace

bool BlockFactor::compute(const float* triangle, const float* extra_diagonal, Index size) {
  size_ = size;
  stride_ = (size + kWidth - 1) / kWidth * kWidth;
  entries_.assign(size * stride_, 0);
  pivots_.resize(size);
  inverse_roots_.resize(size);
  return simd::vectorised([&] {
    for (Index j = 0; j < size; ++j) {
      double* out = &entries_[j * stride_];
      for (Index i = j; i < size; ++i) out[i] = *triangle++;
      if (extra_diagonal != nullptr) out[j] += extra_diagonal[j];
    }
    double determinant = 1;
    log_determinant_ = 0;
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
        simd::store(current + i, row > static_cast<double>(j) ? simd::load(current + i) * inverse
                                                              : simd::Doubles{});
      }
      determinant *= pivot;
      if (determinant > 1e150 || determinant < 1e-150 || j == size - 1) {
        log_determinant_ += std::log(determinant);
        determinant = 1;
      }
    }
    for (Index j = 0; j < size; ++j) inverse_roots_[j] = 1 / std::sqrt(pivots_[j]);
    return true;
  });
}

void BlockFactor::whiten(double* x) const {
  simd::vectorised([&] {
    std::array<double, kMaxSize + kWidth> work;
    std::fill_n(std::copy_n(x, size_, work.begin()), kWidth, 0);
    for (Index j = 0; j < size_; ++j) {
      const double value = work[j];
      for (Index i = (j + 1) / kWidth * kWidth; i < stride_; i += kWidth) {
        simd::store(&work[i], simd::load(&work[i]) - simd::load(column(j) + i) * value);
      }
      x[j] = value * inverse_roots_[j];
    }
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
