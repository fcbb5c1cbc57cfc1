#include "engine/exact/steadiness.hpp"

#include <cmath>
#include <complex>

#include "support/log_gamma.hpp"
#include "support/prior.hpp"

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

Eigen::ArrayXd innovations_of(Evidence& evidence, const Leaf& leaf, Eigen::VectorXd residual) {
  const LinearDesign& design = evidence.design();
  const std::vector<Index>& starts = design.likelihood.band_starts();
  const std::vector<float> variances =
      design.likelihood.band_variances(leaf.node->values.data(), 0);
  for (std::size_t band = 0; band + 1 < starts.size(); ++band) {
    residual.segment(starts[band], starts[band + 1] - starts[band]) /= std::sqrt(variances[band]);
  }
  evidence.transform().inverse(residual.data());
  return residual.array() * (std::sqrt(static_cast<double>(design.size())) / residual.norm());
}

bool looks_steady(const Eigen::ArrayXd& innovations, double season) {
  const auto n = static_cast<double>(innovations.size());
  const Eigen::ArrayXd squares = innovations.square();
  if (std::abs((squares * innovations).mean()) * std::sqrt(n / 6) > 3) return false;
  if (squares.maxCoeff() > 2 * std::log(100 * n)) return false;
  if ((squares.square().mean() - 3) * std::sqrt(n / 24) > 4 + 10 / std::sqrt(n)) return false;
  for (Index blocks = 2; 6 * blocks <= innovations.size(); blocks *= 2) {
    if (!(unevenness(squares, blocks) < 3.2)) return false;
  }
  return season == 0 || seasonality(squares, season) < 18;
}

// Given its freedom, the factors' common scale is integrated out by Laplace's method.
Loudening loudening_of(const Eigen::ArrayXd& innovations) {
  constexpr Index kCell = 8, kFreedoms = 12;
  constexpr double kShape = kCell / 2.0;
  const Index count = innovations.size() / kCell;
  const auto cells = static_cast<double>(count);
  if (count < 2) return {};
  Eigen::ArrayXd energies =
      Eigen::Map<const Eigen::ArrayXXd>(innovations.data(), kCell, count).square().colwise().sum();
  energies *= kShape / energies.mean();
  const double shape = kShape * cells, log_steady = log_gamma(shape) - shape * std::log(shape);
  const double steady_mean = shape / (shape - 1),
               steady_variance = steady_mean * steady_mean / (shape - 2);
  double total = 1, means = steady_mean, squares = steady_mean * steady_mean + steady_variance;
  const auto [fewest, most] = kPrior.loudness.freedom;
  Eigen::ArrayXd shares(count);
  for (Index i = 0; i < kFreedoms; ++i) {
    const double half =
        fewest * std::pow(most / fewest, (static_cast<double>(i) + 0.5) / kFreedoms) / 2;
    double rate = half, information = 0;
    for (int round = 0; round < 4; ++round) {
      shares = rate / (rate + energies);
      information = (half + kShape) * (shares * (1 - shares)).sum();
      rate *= std::exp((cells * half - (half + kShape) * shares.sum()) / information);
    }
    const double log_marginal =
        cells * (log_gamma(half + kShape) - log_gamma(half) + half * std::log(rate)) -
        (half + kShape) * (rate + energies).log().sum() + std::log(2 * kPi / information) / 2;
    const double weight = kPrior.loudness.odds / kFreedoms * std::exp(log_marginal - log_steady);
    const double divisor = half + kShape - 1, mean = (rate + kShape) / divisor;
    const double variance =
        ((rate + energies).square().mean() / ((divisor - 1) * cells) + rate * rate / information) /
        (divisor * divisor);
    // The uncertain scale raises the mean, as it does that of steady noise.
    const double raised = mean + rate / (2 * information * divisor);
    total += weight;
    means += weight * raised;
    squares += weight * (raised * raised + variance);
  }
  const double mean = means / total, gain = mean / steady_mean;
  return {gain, (squares / total - mean * mean) / (gain * gain * steady_variance)};
}

}  // namespace longwave::exact
