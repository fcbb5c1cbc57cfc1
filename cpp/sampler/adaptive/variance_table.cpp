#include "sampler/adaptive/variance_table.hpp"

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

/// The sum of weight(j) times column `from` + j, for j in [0, count).
template <class Weight>
ArrayXcd combine(const MatrixXcd& values, Index from, Index count, Weight weight) {
  ArrayXcd total = ArrayXcd::Zero(values.rows());
  simd::vectorised([&] {
    auto* __restrict out = reinterpret_cast<double*>(total.data());
    for (Index j = 0; j < count; ++j) {
      const auto* column = reinterpret_cast<const double*>(&values(0, from + j));
      const double factor = weight(j);
      for (Index i = 0; i < 2 * values.rows(); ++i) out[i] += factor * column[i];
    }
  });
  return total;
}

MatrixXcd apply_rows(const SmallMatrix<double>& rows, Index first_row, Index count,
                     const MatrixXcd& values, Index from) {
  MatrixXcd result(values.rows(), count);
  for (Index i = 0; i < count; ++i) {
    result.col(i) =
        combine(values, from, rows.cols(), [&](Index j) { return rows(first_row + i, j); });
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
      const auto tap = [&](Index j) { return taps[j]; };
      return Response{
          size,
          apply_rows(split.left.forward(), first_row, left_rows, left, 0),
          apply_rows(split.right.forward(), first_row, right_rows, right, 2).rowwise().reverse(),
          combine(left, split.left_margin, filter.length(), tap),
          combine(right, 0, filter.length(), tap),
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
  const MatrixXcd block =
      apply_rows(transform.coarse_rotation().forward(), 1, block_size, scaling, 0);
  runs.erase(0);

  // Rows have unit length, so scaling each to give white noise a variance of 1 removes most of
  // the quadrature's error.
  std::vector<Eigen::RowVectorXd> rows;
  const auto add_class = [&](Index offset, Index size, const ArrayXcd& response) {
    std::fill_n(class_of.begin() + offset, size, static_cast<std::uint16_t>(classes.size()));
    classes.push_back({offset, size, level_at(transform, offset)});
    rows.push_back(rule.weights(response.abs2()));
    rows.back() /= rows.back().sum();
  };
  for (const auto& [offset, run] : runs) {
    add_class(offset + run.head.cols(), run.size - run.head.cols() - run.tail.cols(), run.first);
  }
  band_count = class_count();
  for (const auto& [offset, run] : runs) {
    for (Index i = 0; i < run.head.cols(); ++i) add_class(offset + i, 1, run.head.col(i));
    for (Index i = 0; i < run.tail.cols(); ++i) {
      add_class(offset + run.size - run.tail.cols() + i, 1, run.tail.col(i));
    }
  }
  MatrixXd real = block.real();
  MatrixXd imaginary = block.imag();
  for (Index i = 0; i < block_size; ++i) {
    const double length = std::sqrt(rule.weights(block.col(i).cwiseAbs2()).sum());
    real.col(i) /= length;
    imaginary.col(i) /= length;
  }
  for (Index i = 0; i < block_size; ++i) {
    for (Index j = i; j < block_size; ++j) {
      rows.push_back(rule.weights(real.col(i).cwiseProduct(real.col(j)) +
                                  imaginary.col(i).cwiseProduct(imaginary.col(j))));
    }
  }

  MatrixXd table(rows.size(), rule.nodes().size());
  for (Index i = 0; i < table.rows(); ++i) table.row(i) = rows[i];
  // Subnormal floats are slow to multiply.
  weights = SmallMatrix<float>(MatrixXd((table.array().abs() < 1e-28).select(0.0, table)));
}

}  // namespace longwave
