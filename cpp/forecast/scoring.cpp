#include "forecast/scoring.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "likelihood/kriging.hpp"
#include "random/truncated_normal.hpp"
#include "support/prior.hpp"

namespace longwave {
namespace {

/// No value counts as less likely than this, so that an impossible one leaves scores finite.
constexpr double kLeastChance = 1e-20;

double normal_between(double lower, double upper) {
  if (lower < -upper) return normal_between(-upper, -lower);
  return (std::erfc(lower / std::sqrt(2.0)) - std::erfc(upper / std::sqrt(2.0))) / 2;
}

struct Outcome {
  double log_chance;
  /// A draw of the value without any wild part, in standard deviations from its mean.
  double score;
};

Outcome outcome_of(const HeldOut& value, double mean, double sd, Rng& rng) {
  const double lower = (value.lower - mean) / sd, upper = (value.upper - mean) / sd;
  if (!(lower < upper)) return {std::log(kLeastChance), rng.normal()};
  const double height = kPrior.spikes.height;
  const double tame = (1 - value.chance_of_wild) * normal_between(lower, upper);
  const double wild =
      value.chance_of_wild * (std::atan(upper / height) - std::atan(lower / height)) / kPi;
  const bool is_wild = rng.uniform() * (tame + wild) < wild;
  return {std::log(std::max(tame + wild, kLeastChance)),
          is_wild ? rng.normal() : truncated_normal(rng, 0, 1, lower, upper)};
}

/// Of the past and then the points, with as much of the past as rounding allows.
Eigen::MatrixXd joint_factor(const AveragedVariogram& variogram, const std::vector<PointRun>& past,
                             const std::vector<PointRun>& points) {
  for (auto used = static_cast<Index>(past.size()); used > 0; used /= 2) {
    std::vector<PointRun> blocks(past.begin(), past.begin() + used);
    blocks.insert(blocks.end(), points.begin(), points.end());
    Eigen::MatrixXd factor = contrast_factor(variogram, blocks);
    if (factor.rows() + 1 == static_cast<Index>(blocks.size())) return factor;
  }
  throw std::domain_error("The noise is too smooth for its forecasts to be scored.");
}

}  // namespace

Eigen::VectorXd log_chances(const AveragedVariogram& variogram, const std::vector<PointRun>& past,
                            const double* noise, const std::vector<PointRun>& points,
                            const std::vector<HeldOut>& values, bool in_turn, Rng& rng) {
  const Eigen::MatrixXd factor = joint_factor(variogram, past, points);
  const auto count = static_cast<Index>(points.size());
  const Index size = factor.rows(), known = size - count;
  // For each contrast, what the earlier ones say of it, and of the trend's error in it.
  Eigen::VectorXd means = Eigen::VectorXd::Constant(size, noise[0]);
  Eigen::VectorXd absorbed = Eigen::VectorXd::Zero(size), unseen = absorbed, chances(count);
  const auto below = [&](Index i) { return factor.col(i).tail(size - i - 1) / factor(i, i); };
  for (Index i = 0; i < known; ++i)
    means.tail(size - i - 1) += (noise[i + 1] - means[i]) * below(i);

  double trend_mean = 0, trend_variance = 1;
  for (Index i = known; i < size; ++i) {
    const HeldOut& value = values[i - known];
    const double own = factor(i, i) * factor(i, i) * value.loudness;
    const double exposure = value.trend_spread - absorbed[i];
    const double sd = std::sqrt(own + unseen[i] + exposure * exposure * trend_variance);
    const Outcome outcome = outcome_of(value, means[i] + exposure * trend_mean, sd, rng);
    chances[i - known] = outcome.log_chance;
    const Index rest = size - i - 1;
    if (in_turn) {
      means.tail(rest) += (exposure * trend_mean + sd * outcome.score) * below(i);
      absorbed.tail(rest) += exposure * below(i);
      trend_mean += trend_variance * exposure * outcome.score / sd;
      trend_variance *= own / (sd * sd);
    } else {
      unseen.tail(rest) += own * below(i).cwiseAbs2();
    }
  }
  return chances;
}

}  // namespace longwave
