#pragma once
#include <Eigen/Core>
#include <utility>

#include "engine/problem.hpp"
#include "likelihood/route.hpp"

namespace longwave::exact {

/// Whether the trend and the terms are linear in coefficients with flat priors, and few enough.
bool is_linear(const Design& design);

/// Orthonormal columns that span the line, if there is one, and the covariates.
struct WorkingColumns {
  explicit WorkingColumns(const Design& design);

  bool has_slope;
  /// From working coefficients to the slope and the covariates' own, and to their mean effect.
  Eigen::MatrixXd to_original;
  Eigen::RowVectorXd to_mean;

 protected:
  Eigen::MatrixXd working;
};

/// What all series of one linear design share.
struct LinearDesign : WorkingColumns, Regressors {
  explicit LinearDesign(const Design& design, const CosineLikelihood* known = nullptr)
      : WorkingColumns(design),
        Regressors(design.noise, std::move(working), known),
        season(design.season) {}

  double season;
};

}  // namespace longwave::exact
