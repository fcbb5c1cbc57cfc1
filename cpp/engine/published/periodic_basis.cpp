#include "engine/published/periodic_basis.hpp"

#include <stdexcept>
#include <utility>

#include "wavelet/periodic.hpp"

namespace longwave::published {
namespace {

constexpr double kRootTwo = 1.4142135623730951;

}  // namespace

PeriodicBasis::PeriodicBasis(Filter filter, Index n, Index least_scaling)
    : filter_(std::move(filter)), n_(n) {
  for (Index size = n; size / 2 >= least_scaling; size /= 2) {
    levels_.push_back({size / 2, size - size / 2});
  }
  if (levels_.empty()) throw std::invalid_argument("y is too short for a wavelet transform.");
}

void PeriodicBasis::descend(Eigen::VectorXd& values, PairUp pair_up) const {
  Eigen::VectorXd input(n_);
  for (const Level& level : levels_) {
    const Index even = 2 * level.first;
    if (level.count > level.first) pair_up(values[even - 1], values[even]);
    input.head(even) = values.head(even);
    periodic_forward(filter_, input.data(), even, 1, values.data());
  }
}

void PeriodicBasis::ascend(Eigen::VectorXd& values, PairUp pair_up) const {
  Eigen::VectorXd input(n_);
  for (auto level = levels_.rbegin(); level != levels_.rend(); ++level) {
    const Index even = 2 * level->first;
    input.head(even) = values.head(even);
    periodic_inverse(filter_, input.data(), even, 1, values.data());
    if (level->count > level->first) pair_up(values[even - 1], values[even]);
  }
}

Eigen::VectorXd PeriodicBasis::forward(Eigen::VectorXd series) const {
  descend(series, [](double& neighbour, double& last) { last = (last - neighbour) / kRootTwo; });
  return series;
}

Eigen::VectorXd PeriodicBasis::inverse(Eigen::VectorXd coefficients) const {
  ascend(coefficients, [](double& neighbour, double& last) { last = neighbour + kRootTwo * last; });
  return coefficients;
}

// The transpose of `forward`.
Eigen::VectorXd PeriodicBasis::row(Index position) const {
  Eigen::VectorXd weights = Eigen::VectorXd::Unit(n_, position);
  ascend(weights, [](double& neighbour, double& last) {
    last /= kRootTwo;
    neighbour -= last;
  });
  return weights;
}

// The transpose of `inverse`.
Eigen::VectorXd PeriodicBasis::carry_weights(Eigen::VectorXd weights) const {
  descend(weights, [](double& neighbour, double& last) {
    neighbour += last;
    last *= kRootTwo;
  });
  return weights;
}

}  // namespace longwave::published
