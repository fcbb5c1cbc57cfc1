#include "engine/exact/screening.hpp"

#include <algorithm>
#include <cmath>
#include <complex>

namespace longwave::exact {
namespace {

/// Bartlett's test of equal variance in equal blocks, as a normal deviate. The squares average 1.
double unevenness(const Eigen::ArrayXd& squares, Index blocks) {
  const Index n = squares.size();
  double statistic = 0;
  for (Index block = 0; block < blocks; ++block) {
    const Index first = n * block / blocks, size = n * (block + 1) / blocks - first;
    statistic -= static_cast<double>(size) * std::log(squares.segment(first, size).mean());
  }
  const auto count = static_cast<double>(blocks);
  statistic /= 1 + (count + 1) / static_cast<double>(3 * n);
  const double variance = 2 / (9 * (count - 1));
  return (std::cbrt(statistic / (count - 1)) - 1 + variance) / std::sqrt(variance);
}

/// Chi-squared with four degrees of freedom, unless the variance follows the season.
double seasonality(const Eigen::ArrayXd& squares, double period) {
  double statistic = 0;
  for (const double harmonic : {1, 2}) {
    const std::complex<double> turn = std::polar(1.0, 2 * kPi * harmonic / period);
    std::complex<double> total = 0;
    for (const double square : squares) total = total * turn + (square - 1);
    statistic += std::norm(total) / static_cast<double>(squares.size());
  }
  return statistic;
}

}  // namespace

bool is_ordinary(const Eigen::Ref<const Eigen::ArrayXd>& values, bool few_ties) {
  // These fall short of what _posterior/checks acts on.
  constexpr Index kShortestStall = 7;
  constexpr double kManyTies = 0.1, kWildRises = 1.45;
  const Index count = values.size() - 1;
  const double low = values.minCoeff(), high = values.maxCoeff(), size = std::max(high, -low);
  if (!(size < 1e100 && size > 1e-100 && high - low > 1e-9 * size)) return false;
  const auto rises = (values.tail(count) - values.head(count)).abs();
  if (std::sqrt(rises.square().mean()) > kWildRises * rises.mean()) return false;
  double resolution = rises.minCoeff();
  if (resolution <= 1e-9 * (high - low)) {
    if (few_ties &&
        static_cast<double>((rises == 0).count()) > kManyTies * static_cast<double>(count))
      return false;
    resolution = (rises > 1e-9 * (high - low)).select(rises, high - low).minCoeff();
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

bool may_cycle(const Eigen::VectorXd& residual, double period) {
  constexpr Index kOwn = 2, kReach = 26;
  constexpr double kSuspicious = 12;
  const Index n = residual.size();
  const auto above = std::min(static_cast<Index>(2 * static_cast<double>(n) / period) + 1, n);
  double own = 0, near = 0, count = 0;
  for (Index k = std::max<Index>(above - kReach, 1); k < std::min(above + kReach, n); ++k) {
    // Nearly the gain of a first difference, which is how cycles are looked for.
    const double value = residual[k] * static_cast<double>(k * (2 * n - k));
    const bool is_own = k >= above - kOwn && k < above + kOwn;
    (is_own ? own : near) += value * value;
    count += is_own ? 0 : 1;
  }
  return own * count > kSuspicious * near;
}

bool looks_steady(Evidence& evidence, const Leaf& leaf, Eigen::VectorXd residual) {
  const LinearDesign& design = evidence.design();
  const std::vector<Index>& starts = design.likelihood.band_starts();
  const std::vector<float> variances =
      design.likelihood.band_variances(leaf.node->values.data(), 0);
  residual[0] = 0;
  for (std::size_t band = 0; band + 1 < starts.size(); ++band) {
    residual.segment(starts[band], starts[band + 1] - starts[band]) /= std::sqrt(variances[band]);
  }
  evidence.transform().inverse(residual.data());
  const auto n = static_cast<double>(design.size());
  residual *= std::sqrt(n) / residual.norm();
  const Eigen::ArrayXd squares = residual.array().square();
  if (std::abs((squares * residual.array()).mean()) * std::sqrt(n / 6) > 3) return false;
  if (squares.maxCoeff() > 2 * std::log(100 * n)) return false;
  if ((squares.square().mean() - 3) * std::sqrt(n / 24) > 4 + 10 / std::sqrt(n)) return false;
  for (Index blocks = 2; 6 * blocks <= design.size(); blocks *= 2) {
    if (!(unevenness(squares, blocks) < 3.2)) return false;
  }
  return design.season == 0 || seasonality(squares, design.season) < 18;
}

}  // namespace longwave::exact
