#pragma once
#include <Eigen/Core>

#include "engine/problem.hpp"
#include "random/rng.hpp"

namespace longwave::testing {

inline Eigen::VectorXd normal_vector(Rng& rng, Index n) {
  Eigen::VectorXd values(n);
  for (double& value : values) value = rng.normal();
  return values;
}

/// Centred covariates, each correlated with the one before.
inline Design random_design(Index n, const std::vector<bool>& selectable, TrendKind trend) {
  Rng rng(7);
  Design design{Eigen::MatrixXd(n, selectable.size()), {}, trend, NoiseModel(), "db2"};
  Eigen::VectorXd column = normal_vector(rng, n);
  for (Index i = 0; i < design.covariates.cols(); ++i) {
    column = 0.6 * column + normal_vector(rng, n);
    design.covariates.col(i) = column.array() - column.mean();
    design.blocks.push_back(
        {i, i + 1, selectable[i] ? Block::Prior::selected : Block::Prior::flat});
  }
  return design;
}

inline Observations random_observations(Index n) {
  Rng rng(8);
  return {normal_vector(rng, n), {}};
}

}  // namespace longwave::testing
