#pragma once
// One level of the interval transform.
#include <algorithm>
#include <array>
#include <tuple>
#include <vector>

#include "support/small_matrix.hpp"
#include "wavelet/filters.hpp"

namespace longwave {

/// An orthogonal matrix in both precisions, ready to multiply by itself or its transpose.
class OrthonormalRows {
 public:
  OrthonormalRows() = default;
  template <class Matrix>
  explicit OrthonormalRows(const Matrix& rows)
      : forward_(rows, rows), backward_(rows.transpose(), rows.transpose()) {}

  template <class Scalar = double>
  [[nodiscard]] const SmallMatrix<Scalar>& forward() const {
    return std::get<SmallMatrix<Scalar>>(forward_);
  }
  template <class Scalar = double>
  [[nodiscard]] const SmallMatrix<Scalar>& backward() const {
    return std::get<SmallMatrix<Scalar>>(backward_);
  }

 private:
  std::tuple<SmallMatrix<float>, SmallMatrix<double>> forward_, backward_;
};

/// Turns data[offset, offset + size) into low-pass then high-pass coefficients, in place. Each
/// half holds its left edge's coefficients, `pairs` ordinary ones, then its right edge's.
struct Split {
  Index offset = 0;
  Index size = 0;
  Index moments = 0;
  /// How many values the ordinary rows leave untouched at each end: M or M + 1.
  Index left_margin = 0;
  Index right_margin = 0;
  Index pairs = 0;
  /// M scaling rows and then the wavelet rows, over the first and over the last few values.
  OrthonormalRows left, right;

  [[nodiscard]] Index low_size() const { return pairs + 2 * moments; }
  [[nodiscard]] Index high_size() const { return size - low_size(); }
};

/// Applies splits with one filter. Use it inside `simd::vectorised`.
template <class Scalar>
class SplitKernel {
 public:
  static constexpr Index scratch_size(Index n) { return 2 * n + 16 * kMaxTaps; }

  SplitKernel(const Filter& filter, Scalar* scratch) : half_(filter.moments()), scratch_(scratch) {
    std::copy(filter.low.begin(), filter.low.end(), low_.begin());
    std::copy(filter.high.begin(), filter.high.end(), high_.begin());
  }

  LONGWAVE_INLINE void forward(const Split& split, Scalar* data) const {
    Scalar* x = data + split.offset;
    EdgeValues left, right;
    split.left.forward<Scalar>().multiply(x, left.data());
    split.right.forward<Scalar>().multiply(x + split.left_margin + 2 * split.pairs, right.data());

    const Index count = split.pairs + half_ - 1;
    Scalar* __restrict even = scratch_;
    Scalar* __restrict odd = even + count + kWidth;
    const Scalar* __restrict body = x + split.left_margin;
    for (Index k = 0; k < count; ++k) {
      even[k] = body[2 * k];
      odd[k] = body[2 * k + 1];
    }
    Scalar* low = x + half_;
    Scalar* high = x + split.low_size() + split.left_margin - 1;
    over_vectors(split.pairs, low, high, [&](Index k, Vector& low_sum, Vector& high_sum) {
      for (Index j = 0; j < half_; ++j) {
        const Vector a = simd::load(even + k + j);
        const Vector b = simd::load(odd + k + j);
        low_sum += a * low_[2 * j] + b * low_[2 * j + 1];
        high_sum += a * high_[2 * j] + b * high_[2 * j + 1];
      }
    });
    for_each_edge_value(split, x, left, right, [](Scalar& out, Scalar& edge) { out = edge; });
  }

  LONGWAVE_INLINE void inverse(const Split& split, Scalar* data) const {
    Scalar* x = data + split.offset;
    EdgeValues left, right;
    // The ordinary coefficients are then flanked by the zeros that the filters below run into.
    for_each_edge_value(split, x, left, right, [](Scalar& coefficient, Scalar& edge) {
      edge = coefficient;
      coefficient = 0;
    });
    const Index count = split.pairs + half_ - 1;
    Scalar* __restrict even = scratch_;
    Scalar* __restrict odd = even + count + kWidth;
    const Scalar* low = x + half_;
    const Scalar* high = x + split.low_size() + split.left_margin - 1;
    if (count < kWidth) {  // A whole vector would read past the end of the data.
      Scalar* copy = odd + count + kWidth;
      std::fill_n(std::copy_n(x, split.size, copy), kWidth, Scalar{0});
      low = copy + (low - x);
      high = copy + (high - x);
    }
    over_vectors(count, even, odd, [&](Index k, Vector& even_sum, Vector& odd_sum) {
      for (Index j = 0; j < half_; ++j) {
        const Vector a = simd::load(low + k - j);
        const Vector b = simd::load(high + k - j);
        even_sum += a * low_[2 * j] + b * high_[2 * j];
        odd_sum += a * low_[2 * j + 1] + b * high_[2 * j + 1];
      }
    });
    Scalar* __restrict body = x + split.left_margin;
    for (Index k = 0; k < count; ++k) {
      body[2 * k] = even[k];
      body[2 * k + 1] = odd[k];
    }
    std::fill_n(x, split.left_margin, Scalar{0});
    std::fill_n(x + split.size - split.right_margin, split.right_margin, Scalar{0});
    add_product(split.left.backward<Scalar>(), left, x);
    add_product(split.right.backward<Scalar>(), right, x + split.left_margin + 2 * split.pairs);
  }

 private:
  static constexpr Index kMaxTaps = 20;
  static constexpr Index kWidth = simd::Lanes<Scalar>::kCount;
  using Vector = simd::Lanes<Scalar>;
  using EdgeValues = std::array<Scalar, 2 * kMaxTaps>;

  /// Fills first[0, count) and second[0, count) a vector at a time, writing nothing past them.
  template <class Sums>
  LONGWAVE_INLINE static void over_vectors(Index count, Scalar* first, Scalar* second, Sums sums) {
    if (count < kWidth) {
      Vector a{}, b{};
      sums(0, a, b);
      for (Index k = 0; k < count; ++k) {
        first[k] = a[k];
        second[k] = b[k];
      }
      return;
    }
    for (Index next = 0; next < count; next += kWidth) {
      const Index k = std::min(next, count - kWidth);
      Vector a{}, b{};
      sums(k, a, b);
      simd::store(first + k, a);
      simd::store(second + k, b);
    }
  }

  /// Pairs each edge coefficient's place in the output with its place in an edge's own vector.
  template <class Visit>
  LONGWAVE_INLINE void for_each_edge_value(const Split& split, Scalar* x, EdgeValues& left,
                                           EdgeValues& right, Visit visit) const {
    Scalar* high = x + split.low_size();
    for (Index i = 0; i < half_; ++i) {
      visit(x[i], left[i]);
      visit(high[-1 - i], right[i]);
    }
    for (Index i = 0; i < split.left_margin - 1; ++i) visit(high[i], left[half_ + i]);
    for (Index i = 0; i < split.right_margin - 1; ++i) {
      visit(x[split.size - 1 - i], right[half_ + i]);
    }
  }

  LONGWAVE_INLINE static void add_product(const SmallMatrix<Scalar>& matrix, const EdgeValues& edge,
                                          Scalar* out) {
    EdgeValues product;
    matrix.multiply(edge.data(), product.data());
    for (Index i = 0; i < matrix.rows(); ++i) out[i] += product[i];
  }

  Index half_;
  Scalar* scratch_;
  std::array<Scalar, kMaxTaps> low_{}, high_{};
};

}  // namespace longwave
