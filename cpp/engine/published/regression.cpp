#include "engine/published/regression.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "support/parallel.hpp"

namespace longwave::published {
namespace {

/// columns' columns, a few columns at a time so that a long product can be interrupted.
Eigen::MatrixXd gram_of(const Eigen::MatrixXd& columns) {
  constexpr Index kPanel = 32;
  Eigen::MatrixXd gram(columns.cols(), columns.cols());
  for (Index first = 0; first < columns.cols(); first += kPanel) {
    throw_if_stopped();
    const Index width = std::min(kPanel, columns.cols() - first);
    gram.middleCols(first, width).noalias() =
        columns.transpose() * columns.middleCols(first, width);
  }
  return gram;
}

}  // namespace

Regression::Regression(const std::string& method, const Design& design,
                       const Observations& observations, Index least_scaling)
    : basis(wavelet_filter(design.wavelet.empty() ? "db4" : design.wavelet),
            observations.values.size(), least_scaling),
      trend(design.trend),
      level(observations.values.mean()),
      response(basis.forward(observations.values)) {
  if (observations.values.hasNaN()) {
    throw std::invalid_argument("method=\"" + method +
                                R"(" cannot take missing values; use method="adaptive".)");
  }
  if (observations.sigma.size() > 0) {
    throw std::invalid_argument("method=\"" + method +
                                R"(" cannot take sigma; use method="adaptive".)");
  }
  const Index n = basis.size();
  const double half_span = 0.5 * static_cast<double>(n - 1);
  const Eigen::VectorXd time = Eigen::VectorXd::LinSpaced(n, -half_span, half_span);
  slope_weights = basis.carry_weights(time / time.squaredNorm());

  const Index own = trend == TrendKind::linear ? 1 : 0;
  columns.resize(n, own + design.covariates.cols());
  scales.resize(columns.cols());
  for (Index i = 0; i < columns.cols(); ++i) {
    throw_if_stopped();
    const Eigen::VectorXd column = i < own ? time : design.covariates.col(i - own);
    const double spread = column.stableNorm() / std::sqrt(static_cast<double>(n));
    scales[i] = spread > 0 ? spread : 1;
    columns.col(i) = basis.forward(column / scales[i]);
  }
}

void Regression::record(const Eigen::VectorXd& beta, double signal_slope, Scalars& scalars) const {
  if (has_signal()) scalars.slope.push_back(signal_slope);
  for (Index i = 0; i < beta.size(); ++i) {
    const bool is_slope = i == 0 && trend == TrendKind::linear;
    (is_slope ? scalars.slope : scalars.coefficients).push_back(beta[i] / scales[i]);
  }
  scalars.level.push_back(level);
}

void Regression::write_trend(Eigen::VectorXd signal, float* draw, double* mean) const {
  const Eigen::VectorXd shape = basis.inverse(std::move(signal));
  const double shift = level - shape.mean();
  for (Index t = 0; t < shape.size(); ++t) {
    mean[t] = shape[t] + shift;
    draw[t] = static_cast<float>(mean[t]);
  }
}

Eigen::VectorXd least_squares(const Eigen::MatrixXd& columns, const Eigen::VectorXd& response) {
  Eigen::MatrixXd gram = gram_of(columns);
  gram.diagonal().array() += 1e-12 * static_cast<double>(columns.rows());
  return gram.llt().solve(columns.transpose() * response);
}

void require_identified(const std::string& method, const Eigen::MatrixXd& details) {
  Eigen::MatrixXd gram = gram_of(details);
  gram.diagonal().array() -= 1e-11 * static_cast<double>(details.rows());
  if (details.cols() + 3 > details.rows() || gram.llt().info() != Eigen::Success) {
    throw std::invalid_argument(
        "method=\"" + method +
        "\" cannot tell the covariates, cycles and steps from each other and from the trend; "
        "leave some out or use method=\"adaptive\".");
  }
}

Eigen::VectorXd draw_gaussian(Rng& rng, Eigen::MatrixXd precision, Eigen::VectorXd shift) {
  const Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>> factor(precision);
  shift = factor.matrixL().solve(shift);
  for (double& value : shift) value += rng.normal();
  return factor.matrixU().solve(shift);
}

}  // namespace longwave::published
