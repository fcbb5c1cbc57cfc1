#include "likelihood/responses.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <utility>

namespace longwave {
namespace {

using Eigen::ArrayXcd;
using Eigen::MatrixXcd;

/// Writes the sum of weight(j) times column `from` + j, for j in [0, count).
template <class Weight>
void combine(const MatrixXcd& values, Index from, Index count, Weight weight,
             std::complex<double>* total) {
  const Index length = 2 * values.rows();
  const auto* in = reinterpret_cast<const double*>(&values(0, from));
  auto* out = reinterpret_cast<double*>(total);
  simd::vectorised([&] {
    // There are more frequencies than one step takes, so the last step can overlap the one before.
    constexpr Index kStep = 4 * simd::kDoubleLanes;
    for (Index next = 0; next < length; next += kStep) {
      const Index i = std::min(next, length - kStep);
      std::array<simd::Doubles, 4> sums{};
      for (Index j = 0; j < count; ++j) {
        const double factor = weight(j);
        for (Index v = 0; v < 4; ++v) {
          sums[v] += factor * simd::load(in + j * length + i + v * simd::kDoubleLanes);
        }
      }
      for (Index v = 0; v < 4; ++v) simd::store(out + i + v * simd::kDoubleLanes, sums[v]);
    }
  });
}

ArrayXcd apply_taps(const std::vector<double>& taps, const MatrixXcd& values, Index from) {
  ArrayXcd result(values.rows());
  combine(
      values, from, static_cast<Index>(taps.size()), [&](Index j) { return taps[j]; },
      result.data());
  return result;
}

MatrixXcd apply_rows(const SmallMatrix<double>& rows, Index first_row, Index count,
                     const MatrixXcd& values, Index from) {
  MatrixXcd result(values.rows(), count);
  for (Index i = 0; i < count; ++i) {
    combine(
        values, from, rows.cols(), [&](Index j) { return rows(first_row + i, j); }, &result(0, i));
  }
  return result;
}

}  // namespace

MatrixXcd RunResponse::leading(Index width) const {
  MatrixXcd values(turn.size(), width);
  values.leftCols(head.cols()) = head;
  values.col(head.cols()) = first;
  for (Index k = head.cols() + 1; k < width; ++k) values.col(k) = values.col(k - 1).array() * turn;
  return values;
}

MatrixXcd RunResponse::trailing(Index width) const {
  MatrixXcd values(turn.size(), width);
  values.rightCols(tail.cols()) = tail;
  Index k = width - tail.cols() - 1;
  values.col(k) = last;
  while (k-- > 0) values.col(k) = values.col(k + 1).array() * turn.conjugate();
  return values;
}

WaveletResponses::WaveletResponses(const IntervalTransform& transform,
                                   const std::vector<double>& frequencies) {
  const auto count = static_cast<Index>(frequencies.size());
  RunResponse series{transform.size(),      MatrixXcd(count, 0), MatrixXcd(count, 0),
                     ArrayXcd::Ones(count), ArrayXcd(count),     ArrayXcd(count)};
  for (Index i = 0; i < count; ++i) {
    series.turn[i] = std::polar(1.0, frequencies[i]);
    series.last[i] = std::polar(1.0, frequencies[i] * static_cast<double>(transform.size() - 1));
  }
  runs[0] = std::move(series);
  const Filter& filter = transform.filter();
  for (const Split& split : transform.splits()) {
    const RunResponse parent = std::move(runs[split.offset]);
    const MatrixXcd left = parent.leading(split.left_margin + filter.length());
    const MatrixXcd right = parent.trailing(split.right_margin + filter.length());
    const auto half = [&](const std::vector<double>& taps, Index size, Index first_row,
                          Index left_rows, Index right_rows) {
      return RunResponse{
          size,
          apply_rows(split.left.forward(), first_row, left_rows, left, 0),
          apply_rows(split.right.forward(), first_row, right_rows, right, 2).rowwise().reverse(),
          apply_taps(taps, left, split.left_margin),
          apply_taps(taps, right, 0),
          parent.turn.square()};
    };
    runs[split.offset] = half(filter.low, split.low_size(), 0, split.moments, split.moments);
    runs[split.offset + split.low_size()] = half(filter.high, split.high_size(), split.moments,
                                                 split.left_margin - 1, split.right_margin - 1);
  }
  MatrixXcd scaling = runs[0].leading(runs[0].size);
  scaling.rightCols(runs[0].tail.cols()) = runs[0].tail;
  block = apply_rows(transform.coarse_rotation().forward(), 1, runs[0].size - 1, scaling, 0);
  runs.erase(0);
}

MatrixXcd cosine_responses(Index n, Index count, const std::vector<double>& frequencies) {
  const auto length = static_cast<double>(n);
  // The sum of exp(i w t), with t counted from the middle of the record.
  const auto dirichlet = [&](double w) {
    return w == 0 ? length : std::sin(length * w / 2) / std::sin(w / 2);
  };
  MatrixXcd responses(static_cast<Index>(frequencies.size()), count);
  for (Index k = 1; k <= count; ++k) {
    const double own = kPi * static_cast<double>(k) / length;
    const std::complex<double> phase = std::polar(1 / std::sqrt(2 * length), own * length / 2);
    for (Index i = 0; i < responses.rows(); ++i) {
      responses(i, k - 1) = phase * dirichlet(frequencies[i] + own) +
                            std::conj(phase) * dirichlet(frequencies[i] - own);
    }
  }
  return responses;
}

}  // namespace longwave
