#include "posterior/tail_probability.hpp"

#include <algorithm>
#include <cmath>

#include "support/index.hpp"

namespace longwave {
namespace {

/// Orthonormal columns that span a constant and the drivers.
Eigen::MatrixXd orthonormal_basis(const Eigen::MatrixXd& drivers, Index count) {
  // Each term that is fitted adds to the variance of the result, so few draws support few terms.
  const Index most = std::min(1 + drivers.cols(), 1 + count / 40);
  Eigen::MatrixXd basis = Eigen::MatrixXd::Zero(count, most);
  basis.col(0).setConstant(1 / std::sqrt(static_cast<double>(count)));
  for (Index j = 1; j < most; ++j) {
    Eigen::VectorXd column = drivers.col(j - 1);
    const double size = column.norm();
    for (Index i = 0; i < j; ++i) column -= basis.col(i).dot(column) * basis.col(i);
    if (column.norm() > 1e-8 * size) basis.col(j) = column.normalized();
  }
  return basis;
}

}  // namespace

double tail_probability(const Eigen::VectorXd& draws, const Eigen::MatrixXd& drivers) {
  const auto count = draws.size();
  const Eigen::MatrixXd basis = orthonormal_basis(drivers, count);
  const auto project = [&basis](const Eigen::VectorXd& values) -> Eigen::ArrayXd {
    return basis * (basis.transpose() * values);
  };
  const Eigen::ArrayXd means = project(draws);
  const Eigen::ArrayXd squares = (draws.array() - means).square();
  // Fisher scoring for the log variance. The cap keeps the first steps from overshooting.
  Eigen::ArrayXd log_variances = Eigen::ArrayXd::Constant(count, std::log(squares.mean()));
  for (int step = 0; step < 10; ++step) {
    log_variances += project((squares * (-log_variances).exp()).min(25.0) - 1);
  }
  const Eigen::ArrayXd scores = means * (-0.5 * log_variances).exp() / std::sqrt(2.0);
  double below = 0;
  double above = 0;
  for (const double score : scores) {
    below += std::erfc(score);
    above += std::erfc(-score);
  }
  return std::min(below, above) / static_cast<double>(count);
}

}  // namespace longwave
