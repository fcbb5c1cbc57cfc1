#include "wavelet/interval_edge.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/QR>
#include <cmath>
#include <utility>

namespace longwave {
namespace {

using Eigen::MatrixXd;

/// The same span, as orthonormal columns that each sit near one position, in order.
MatrixXd localised(const MatrixXd& basis) {
  if (basis.cols() == 0) return basis;
  MatrixXd moved = basis;
  for (Eigen::Index i = 0; i < basis.rows(); ++i) moved.row(i) *= static_cast<double>(i);
  const MatrixXd position = basis.transpose() * moved;
  MatrixXd columns = basis * Eigen::SelfAdjointEigenSolver<MatrixXd>(position).eigenvectors();
  // An eigenvector's sign is arbitrary, and must not depend on the build.
  for (Eigen::Index j = 0; j < columns.cols(); ++j) {
    Eigen::Index peak = 0;
    while (std::abs(columns(peak, j)) < 0.9 * columns.col(j).cwiseAbs().maxCoeff()) ++peak;
    if (columns(peak, j) < 0) columns.col(j) *= -1;
  }
  return columns;
}

void fill_powers(MatrixXd& table, int row, double x) {
  double power = 1;
  for (Eigen::Index degree = 0; degree < table.cols(); ++degree) {
    table(row, degree) = power;
    power *= x;
  }
}

}  // namespace

EdgeBuilder::EdgeBuilder(Filter filter)
    : filter_(std::move(filter)), head_(filter_.moments(), filter_.moments()) {
  const int moments = filter_.moments();
  for (int i = 0; i < moments; ++i) fill_powers(head_, i, static_cast<double>(i) / moments - 2);
}

MatrixXd EdgeBuilder::next_level(int margin) {
  const int moments = filter_.moments();
  const MatrixXd space = uncovered_space(margin);
  const MatrixXd carried = polynomials(static_cast<int>(space.rows()));
  const MatrixXd rotation =
      Eigen::HouseholderQR<MatrixXd>(space.transpose() * carried).householderQ();
  const MatrixXd basis = space * rotation;

  MatrixXd rows(basis.cols(), basis.rows());
  rows.topRows(moments) = localised(basis.leftCols(moments)).transpose();
  rows.bottomRows(margin - 1) = localised(basis.rightCols(margin - 1)).transpose();

  head_ = rows.topRows(moments) * carried;
  const MatrixXd filtered = filtered_polynomials(margin);
  for (int degree = 0; degree < moments; ++degree) {
    for (int lower = 0; lower < degree; ++lower) {
      head_.col(degree) -= filtered(lower, degree) * head_.col(lower);
    }
    head_.col(degree) /= filtered(degree, degree);
  }
  return rows;
}

// Within the window the ordinary rows' Gram matrix is a projection, so its null space is sharp.
MatrixXd EdgeBuilder::uncovered_space(int margin) const {
  const int width = margin + filter_.length() - 2;
  MatrixXd covered = MatrixXd::Zero(width, width);
  for (int start = margin; start < width; start += 2) {
    for (int i = 0; start + i < width; ++i) {
      for (int j = 0; start + j < width; ++j) {
        covered(start + i, start + j) +=
            filter_.low[i] * filter_.low[j] + filter_.high[i] * filter_.high[j];
      }
    }
  }
  return Eigen::SelfAdjointEigenSolver<MatrixXd>(covered).eigenvectors().leftCols(
      margin + filter_.moments() - 1);
}

MatrixXd EdgeBuilder::polynomials(int width) const {
  const int moments = filter_.moments();
  MatrixXd values(width, moments);
  values.topRows(moments) = head_;
  for (int i = moments; i < width; ++i) {
    fill_powers(values, i, static_cast<double>(i) / moments - 2);
  }
  return values;
}

// Column j expands the low-pass output for the j-th power in the next level's powers.
MatrixXd EdgeBuilder::filtered_polynomials(int margin) const {
  const int moments = filter_.moments();
  MatrixXd expansion = MatrixXd::Zero(moments, moments);
  for (int tap = 0; tap < filter_.length(); ++tap) {
    const double offset = static_cast<double>(margin + tap) / moments;
    Eigen::VectorXd power = Eigen::VectorXd::Unit(moments, 0);  // of (2 x + offset)
    for (int degree = 0; degree < moments; ++degree) {
      expansion.col(degree) += filter_.low[tap] * power;
      for (int i = moments - 1; i > 0; --i) power[i] = offset * power[i] + 2 * power[i - 1];
      power[0] *= offset;
    }
  }
  return expansion;
}

}  // namespace longwave
