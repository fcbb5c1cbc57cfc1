#include "engine/network/guess.hpp"

#include <algorithm>
#include <cmath>

#include "engine/network/prior.hpp"

namespace longwave::network {
namespace {

/// How far above Marchenko and Pastur's edge a component must stand. The edge is itself random.
constexpr double kAboveEdge = 1.15;

VectorXd detrended(const VectorXd& series) {
  return (series - slope_of(series) * centred_times(series.size())).array() - series.mean();
}

/// Each value less `carried` times the one before.
VectorXd innovations(const VectorXd& series, double carried) {
  const Index count = series.size() - 1;
  return series.tail(count) - carried * series.head(count);
}

/// The sum of the sites' mean changes, so that one that comes or goes makes no step.
VectorXd regional_series(const std::vector<VectorXd>& sites, const std::vector<Place>& places,
                         Index n) {
  VectorXd series = VectorXd::Zero(n), weights = VectorXd::Zero(n);
  for (std::size_t i = 0; i < sites.size(); ++i) {
    const auto [start, size, unit, gain] = places[i];
    const VectorXd changes = innovations(sites[i], 1);
    const double weight = 1 / std::sqrt(changes.cwiseAbs2().mean());
    series.segment(start + 1, size - 1) += weight * changes;
    weights.segment(start + 1, size - 1).array() += weight * unit;
  }
  for (Index t = 1; t < n; ++t)
    series[t] = series[t - 1] + (weights[t] > 0 ? series[t] / weights[t] : 0);
  return detrended(series);
}

double lag_one_correlation(const std::vector<VectorXd>& sites) {
  double total = 0;
  for (const VectorXd& own : sites)
    total += own.tail(own.size() - 1).dot(own.head(own.size() - 1)) / own.squaredNorm();
  return total / static_cast<double>(sites.size());
}

/// The loadings of the leading component of what is `left`, or none if chance would give as much.
VectorXd leading_component(const std::vector<VectorXd>& left, const std::vector<Place>& places,
                           Index n, Index taken) {
  const auto count = static_cast<Index>(left.size());
  const double carried = lag_one_correlation(left);
  MatrixXd table = MatrixXd::Zero(n, count);
  VectorXd sizes(count), crowd = VectorXd::Zero(n);
  for (Index i = 0; i < count; ++i) {
    const VectorXd own = innovations(left[i], carried);
    const auto length = static_cast<double>(own.size());
    table.col(i).segment(places[i].start + 1, own.size()) = own.normalized();
    crowd.segment(places[i].start + 1, own.size()).array() += 1 / length;
    sizes[i] = own.norm() / std::sqrt(length);
  }
  Rng rng(0);
  VectorXd vector = VectorXd::NullaryExpr(count, [&] { return rng.normal(); });
  for (int round = 0; round < 60; ++round)
    vector = (table.transpose() * (table * vector)).normalized().eval();
  const auto freedom = static_cast<double>(count - taken);
  const double ratio = crowd.squaredNorm() / static_cast<double>(count);
  const double edge = std::pow(1 + std::sqrt(ratio), 2) * static_cast<double>(count) / freedom;
  if ((table * vector).squaredNorm() < kAboveEdge * edge) return {};
  const VectorXd loadings = vector.cwiseProduct(sizes);
  return loadings / std::sqrt(loadings.cwiseAbs2().mean());
}

/// At each time, the regression of what is `left` on the loadings.
VectorXd series_of(const VectorXd& loadings, const std::vector<VectorXd>& left,
                   const std::vector<Place>& places, Index n) {
  VectorXd sums = VectorXd::Zero(n), weights = VectorXd::Zero(n);
  for (Index i = 0; i < loadings.size(); ++i) {
    const double weight = loadings[i] / left[i].cwiseAbs2().mean();
    sums.segment(places[i].start, places[i].size) += weight * left[i];
    weights.segment(places[i].start, places[i].size).array() += weight * loadings[i];
  }
  return detrended(sums.array() / (weights.array() + weights.maxCoeff() / 10));
}

}  // namespace

Common guess_common(const std::vector<VectorXd>& sites, const std::vector<Place>& places, Index n) {
  const auto count = static_cast<Index>(sites.size());
  Common common{MatrixXd::Zero(n, kMostFactors), MatrixXd::Zero(kMostFactors, count),
                VectorXd::Zero(count)};
  std::vector<VectorXd> left(count);
  const auto take_out = [&] {
    for (Index i = 0; i < count; ++i) left[i] = detrended(sites[i] - common.offset(i, places[i]));
  };
  common.series.col(0) = regional_series(sites, places, n);
  for (Index i = 0; i < count; ++i) {
    const auto [start, size, unit, gain] = places[i];
    const VectorXd shared = innovations(common.series.col(0).segment(start, size), 1);
    const VectorXd own = innovations(sites[i], 1);
    // One more pair, at the prior's mean, keeps the loading of a short record in range.
    const double pair = own.cwiseAbs2().mean() / loading_breadth(unit);
    common.loadings(0, i) = (shared.dot(own) + pair * unit) / (shared.squaredNorm() + pair);
  }
  take_out();
  // Ledermann's bound: with more factors, the sites' own noises could not be told from them.
  const auto are_identified = [&](Index k) { return (count - k) * (count - k) >= count + k; };
  Index factors = 1;
  for (; factors < std::min<Index>(kMostFactors, count - 1) && are_identified(factors + 1);
       ++factors) {
    const VectorXd loadings = leading_component(left, places, n, factors);
    if (loadings.size() == 0) break;
    common.loadings.row(factors) = loadings;
    common.series.col(factors) = series_of(loadings, left, places, n);
    take_out();
  }
  for (Index i = 0; i < count; ++i)
    common.slopes[i] = slope_of(sites[i] - common.offset(i, places[i]));
  return {common.series.leftCols(factors), common.loadings.topRows(factors), common.slopes};
}

}  // namespace longwave::network
