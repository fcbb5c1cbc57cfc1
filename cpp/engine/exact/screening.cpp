#include "engine/exact/screening.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "support/small_matrix.hpp"

namespace longwave::exact {
namespace {

/// The range of some values, and the least, the sum and the sum of squares of their changes' sizes.
struct Rises {
  double low, high, least, total, squares;
};

Rises rises_of(const Eigen::VectorXd& values) {
  return simd::vectorised([y = values.data(), count = values.size() - 1] {
    simd::Doubles low = y[count], high = low, least = std::numeric_limits<double>::infinity();
    simd::Doubles total{}, squares{};
    Index t = 0;
    for (; t + simd::kDoubleLanes <= count; t += simd::kDoubleLanes) {
      const simd::Doubles own = simd::load(y + t), change = simd::load(y + t + 1) - own;
      const simd::Doubles rise = simd::max(change, -change);
      low = simd::min(low, own);
      high = simd::max(high, own);
      least = simd::min(least, rise);
      total += rise;
      squares += rise * rise;
    }
    Rises found{
        std::min({low[0], low[1], low[2], low[3]}), std::max({high[0], high[1], high[2], high[3]}),
        std::min({least[0], least[1], least[2], least[3]}), simd::sum(total), simd::sum(squares)};
    for (; t < count; ++t) {
      const double rise = std::abs(y[t + 1] - y[t]);
      found = {std::min(found.low, y[t]), std::max(found.high, y[t]), std::min(found.least, rise),
               found.total + rise, found.squares + rise * rise};
    }
    return found;
  });
}

}  // namespace

bool is_ordinary(const Eigen::VectorXd& values, bool few_ties) {
  // These fall short of what _posterior/checks acts on.
  constexpr Index kShortestStall = 7;
  constexpr double kManyTies = 0.1, kWildRises = 1.45;
  const Index count = values.size() - 1;
  const Rises found = rises_of(values);
  const double range = found.high - found.low, size = std::max(found.high, -found.low);
  if (!(size < 1e100 && size > 1e-100 && range > 1e-9 * size)) return false;
  if (std::sqrt(found.squares * static_cast<double>(count)) > kWildRises * found.total)
    return false;
  double resolution = found.least;
  if (resolution <= 1e-9 * range) {
    const auto rises = (values.tail(count) - values.head(count)).array().abs();
    if (few_ties &&
        static_cast<double>((rises == 0).count()) > kManyTies * static_cast<double>(count))
      return false;
    resolution = (rises > 1e-9 * range).select(rises, range).minCoeff();
  }
  const auto is_straight = [&](Index t) {
    return t > 0 && t < count &&
           std::abs(values[t + 1] - 2 * values[t] + values[t - 1]) <= 1.02 * resolution;
  };
  for (Index t = kShortestStall; t < count; t += kShortestStall) {
    if (!is_straight(t)) continue;
    Index first = t, last = t;
    while (is_straight(first - 1)) --first;
    while (is_straight(last + 1)) ++last;
    if (last - first + 1 >= kShortestStall) return false;
  }
  return true;
}

bool stay_apart(const Eigen::MatrixXd& columns, const Eigen::VectorXd& series) {
  // Of what a column would keep if the gaps fell at random.
  constexpr double kLeastShare = 1e-3;
  const Index m = columns.cols();
  Eigen::MatrixXd gram = Eigen::MatrixXd::Identity(m + 1, m + 1);
  Eigen::VectorXd row(m + 1);
  row[0] = 1 / std::sqrt(static_cast<double>(series.size()));
  for (Index t = 0; t < series.size(); ++t) {
    if (!std::isnan(series[t])) continue;
    row.tail(m) = columns.row(t);
    for (Index j = 0; j <= m; ++j) gram.col(j).tail(m + 1 - j) -= row[j] * row.tail(m + 1 - j);
  }
  cholesky_in_place(m + 1, [&](Index i, Index j) -> double& { return gram(i, j); }, 1e-30);
  return (gram.diagonal().array().square() > kLeastShare * gram(0, 0) * gram(0, 0)).all();
}

}  // namespace longwave::exact
