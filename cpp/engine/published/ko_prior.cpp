#include "engine/published/ko_prior.hpp"

#include <limits>
#include <vector>

namespace longwave::published {
namespace {

/// A level's coefficients beyond the threshold, in units of the noise's standard deviation.
struct Survivors {
  double level_size = 0;
  double count = 0;
  double squares = 0;

  [[nodiscard]] double variance(double constant) const { return 1 + constant / level_size; }
  [[nodiscard]] double chance(double constant, double threshold) const {
    return std::erfc(threshold / std::sqrt(2 * variance(constant)));
  }
};

// The paper prints the other sign on the logarithm of the chance. This one makes it the likelihood
// of the survivors given that they survived, which is what the paper describes.
double log_likelihood(const std::vector<Survivors>& levels, double constant, double threshold) {
  double total = 0;
  for (const Survivors& level : levels) {
    const double variance = level.variance(constant);
    const double chance = level.chance(constant, threshold);
    total -= level.count * (0.5 * std::log(variance) + std::log(chance));
    total -= 0.5 * level.squares / variance;
  }
  return total;
}

/// By ever finer grids, because the likelihood can have two peaks.
double best_constant(const std::vector<Survivors>& levels, double threshold) {
  double ceiling = 1;
  for (const Survivors& level : levels) ceiling += level.squares * level.level_size;
  constexpr int kSteps = 32;
  double low = std::log(1e-2);
  double high = std::log(ceiling);
  double best = low;
  for (int round = 0; round < 3; ++round) {
    const double step = (high - low) / kSteps;
    double highest = -std::numeric_limits<double>::infinity();
    for (int i = 0; i <= kSteps; ++i) {
      const double value = log_likelihood(levels, std::exp(low + i * step), threshold);
      if (value > highest) {
        highest = value;
        best = low + i * step;
      }
    }
    low = best - step;
    high = best + step;
  }
  return std::exp(best);
}

}  // namespace

double finest_variance(const PeriodicBasis& basis, const Eigen::VectorXd& coefficients) {
  const auto finest = coefficients.tail(basis.levels().front().count).array();
  const double squares = (finest - finest.mean()).square().sum();
  return std::max(1e-18, squares / static_cast<double>(finest.size() - 1));
}

KoPrior empirical_bayes(const PeriodicBasis& basis, const Eigen::VectorXd& residuals) {
  const double noise = finest_variance(basis, residuals);
  const double threshold = std::sqrt(2 * std::log(static_cast<double>(basis.size())));
  std::vector<Survivors> levels;
  for (const PeriodicBasis::Level& level : basis.levels()) {
    Survivors survivors{static_cast<double>(level.count)};
    for (const double residual : residuals.segment(level.first, level.count)) {
      const double square = residual * residual / noise;
      if (square <= threshold * threshold) continue;
      survivors.count += 1;
      survivors.squares += square;
    }
    levels.push_back(survivors);
  }
  const double constant = best_constant(levels, threshold);
  KoPrior prior;
  prior.variance_constant = constant * noise;
  // A level of m coefficients expects C_p sqrt(m) chance survivors. The paper's moment estimate
  // omits the sqrt(m) and divides level by level, which lets the signal swallow the noise.
  double found = 0;
  double expected = 0;
  for (const Survivors& level : levels) {
    found += level.count;
    expected += std::sqrt(level.level_size) * level.chance(constant, threshold);
  }
  prior.share_constant = found / expected;
  return prior;
}

}  // namespace longwave::published
