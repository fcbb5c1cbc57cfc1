#pragma once
#include <Eigen/Core>
#include <string>
#include <vector>

#include "engine/problem.hpp"
#include "engine/published/periodic_basis.hpp"
#include "posterior/posterior.hpp"
#include "random/rng.hpp"

namespace longwave::published {

/// response = columns * beta + signal + noise in the wavelet domain, as both papers have it.
///
/// As everywhere in longwave, the trend's level takes in the noise's own mean over the record. The
/// covariates are centred, so the level is the mean of the series.
struct Regression {
  /// Throws std::invalid_argument, naming `method`, if the series has gaps or known errors.
  Regression(const std::string& method, const Design& design, const Observations& observations,
             Index least_scaling);

  PeriodicBasis basis;
  TrendKind trend;
  double level;
  Eigen::VectorXd response;
  /// (n, p), each scaled to unit variance. With a linear trend, time is the first.
  Eigen::MatrixXd columns;
  /// (p,) what each column was divided by.
  Eigen::VectorXd scales;
  /// (n,) the weights on the signal's coefficients that give its least-squares slope.
  Eigen::VectorXd slope_weights;

  [[nodiscard]] bool has_signal() const { return trend == TrendKind::wavelet; }

  /// Appends all but the noise.
  void record(const Eigen::VectorXd& beta, double signal_slope, Scalars& scalars) const;
  /// Writes the trend with these coefficients to both outputs of `Step::draw_trend`.
  void write_trend(Eigen::VectorXd signal, float* draw, double* mean) const;
};

/// Least-squares coefficients, finite even if the columns are collinear.
Eigen::VectorXd least_squares(const Eigen::MatrixXd& columns, const Eigen::VectorXd& response);

/// Throws std::invalid_argument unless these details, of columns with unit variance, determine
/// their coefficients under a flat prior.
void require_identified(const std::string& method, const Eigen::MatrixXd& details);

/// A draw of N(precision^-1 shift, precision^-1).
Eigen::VectorXd draw_gaussian(Rng& rng, Eigen::MatrixXd precision, Eigen::VectorXd shift);

}  // namespace longwave::published
