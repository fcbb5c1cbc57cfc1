#include "sampler/adaptive/variance_table.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <map>

namespace longwave {
namespace {

using Eigen::ArrayXcd;
using Eigen::MatrixXcd;
using Eigen::MatrixXd;

/// What a run of coefficients becomes when the series is exp(i w t), with a row for each w. Between
/// its two edges the run is again a complex exponential, so its length does not matter.
struct Response {
  Index size = 0;
  MatrixXcd head, tail;
  /// The first and last ordinary coefficients, and the ratio of each to the one before.
  ArrayXcd first, last, turn;

  [[nodiscard]] MatrixXcd leading(Index width) const {
    MatrixXcd values(turn.size(), width);
    values.leftCols(head.cols()) = head;
    values.col(head.cols()) = first;
    for (Index k = head.cols() + 1; k < width; ++k)
      values.col(k) = values.col(k - 1).array() * turn;
    return values;
  }

  [[nodiscard]] MatrixXcd trailing(Index width) const {
    MatrixXcd values(turn.size(), width);
    values.rightCols(tail.cols()) = tail;
    Index k = width - tail.cols() - 1;
    values.col(k) = last;
    while (k-- > 0) values.col(k) = values.col(k + 1).array() * turn.conjugate();
    return values;
  }
};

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

/// The responses of all runs that the transform ends with, by their offsets.
std::map<Index, Response> responses(const IntervalTransform& transform,
                                    const std::vector<double>& frequencies) {
  const auto count = static_cast<Index>(frequencies.size());
  Response series{transform.size(),      MatrixXcd(count, 0), MatrixXcd(count, 0),
                  ArrayXcd::Ones(count), ArrayXcd(count),     ArrayXcd(count)};
  for (Index i = 0; i < count; ++i) {
    series.turn[i] = std::polar(1.0, frequencies[i]);
    series.last[i] = std::polar(1.0, frequencies[i] * static_cast<double>(transform.size() - 1));
  }
  std::map<Index, Response> runs{{0, series}};
  const Filter& filter = transform.filter();
  for (const Split& split : transform.splits()) {
    const Response parent = std::move(runs[split.offset]);
    const MatrixXcd left = parent.leading(split.left_margin + filter.length());
    const MatrixXcd right = parent.trailing(split.right_margin + filter.length());
    const auto half = [&](const std::vector<double>& taps, Index size, Index first_row,
                          Index left_rows, Index right_rows) {
      return Response{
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
  return runs;
}

int level_at(const IntervalTransform& transform, Index offset) {
  int level = 0;
  while (transform.levels()[level].offset > offset) ++level;
  return level;
}

}  // namespace

VarianceTable::VarianceTable(const IntervalTransform& transform, const FrequencyRule& rule)
    : block_size(transform.coarse_size() - 1), class_of(transform.size()) {
  std::map<Index, Response> runs = responses(transform, rule.frequencies());
  MatrixXcd scaling = runs[0].leading(runs[0].size);
  scaling.rightCols(runs[0].tail.cols()) = runs[0].tail;
  MatrixXcd block = apply_rows(transform.coarse_rotation().forward(), 1, block_size, scaling, 0);
  runs.erase(0);

  // Rows have unit length, so scaling each to give white noise a variance of 1 removes most of
  // the quadrature's error.
  std::vector<double> rows;
  const auto nodes = static_cast<Index>(rule.nodes().size());
  const auto add_row = [&](const std::complex<double>* a, const std::complex<double>* b) {
    rows.resize(rows.size() + nodes);
    Eigen::Map<Eigen::ArrayXd> row(&rows[rows.size() - nodes], nodes);
    rule.write_weights(a, b, row.data());
    return row;
  };
  const auto add_class = [&](Index offset, Index size, const std::complex<double>* response) {
    std::fill_n(class_of.begin() + offset, size, static_cast<std::uint16_t>(classes.size()));
    classes.push_back({offset, size, level_at(transform, offset)});
    auto row = add_row(response, response);
    row /= row.sum();
  };
  for (const auto& [offset, run] : runs) {
    add_class(offset + run.head.cols(), run.size - run.head.cols() - run.tail.cols(),
              run.first.data());
  }
  band_count = class_count();
  for (const auto& [offset, run] : runs) {
    for (Index i = 0; i < run.head.cols(); ++i) add_class(offset + i, 1, &run.head(0, i));
    for (Index i = 0; i < run.tail.cols(); ++i) {
      add_class(offset + run.size - run.tail.cols() + i, 1, &run.tail(0, i));
    }
  }
  Eigen::ArrayXd own(nodes);
  for (Index i = 0; i < block_size; ++i) {
    rule.write_weights(&block(0, i), &block(0, i), own.data());
    block.col(i) *= 1 / std::sqrt(own.sum());
  }
  for (Index i = 0; i < block_size; ++i) {
    for (Index j = i; j < block_size; ++j) add_row(&block(0, i), &block(0, j));
  }

  // Subnormal floats are slow to multiply.
  for (double& weight : rows) weight = std::abs(weight) < 1e-28 ? 0 : weight;
  weights = SmallMatrix<float>(
      Eigen::Map<MatrixXd>(rows.data(), nodes, static_cast<Index>(rows.size()) / nodes)
          .transpose());
}

}  // namespace longwave
