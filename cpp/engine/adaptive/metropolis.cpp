#include "engine/adaptive/metropolis.hpp"

#include <Eigen/Cholesky>
#include <cmath>

namespace longwave {
namespace {

constexpr double kTailDegrees = 6;

}  // namespace

LearnedProposal::LearnedProposal(Index dimension, double first_step)
    : dimension_(dimension),
      next_fit_(40 * dimension),
      mean_(dimension),
      factor_(dimension * dimension),
      inverse_(dimension * dimension) {
  for (Index i = 0; i < dimension; ++i) factor_[i * (dimension + 1)] = first_step;
}

double LearnedProposal::propose(Rng& rng, const std::vector<double>& current,
                                std::vector<double>& proposal) {
  const bool independent = frozen_ && fitted_ && ++steps_ % 2 == 1;
  // Both kinds have Student tails, so that an occasional long step can reach another mode.
  const double spread = (independent ? 1 : std::exp(log_step_)) *
                        std::sqrt(kTailDegrees / 2 / rng.gamma(kTailDegrees / 2));
  proposal = independent ? mean_ : current;
  for (Index j = 0; j < dimension_; ++j) {
    const double z = spread * rng.normal();
    for (Index i = j; i < dimension_; ++i) proposal[i] += factor_[j * dimension_ + i] * z;
  }
  return independent ? log_fitted_density(current) - log_fitted_density(proposal) : 0;
}

void LearnedProposal::learn(const std::vector<double>& current, bool accepted) {
  const double wanted_rate = dimension_ == 1 ? 0.44 : 0.3;
  log_step_ += ((accepted ? 1 : 0) - wanted_rate) / std::sqrt(static_cast<double>(++steps_));
  history_.insert(history_.end(), current.begin(), current.end());
  if (static_cast<Index>(history_.size()) == next_fit_ * dimension_) {
    fit_recent_history();
    next_fit_ += next_fit_ / 2;
  }
}

void LearnedProposal::freeze() {
  if (frozen_) return;
  if (fitted_) fit_recent_history();
  frozen_ = true;
  history_ = {};
}

void LearnedProposal::fit_recent_history() {
  using Eigen::MatrixXd;
  const Index length = static_cast<Index>(history_.size()) / dimension_;
  const MatrixXd recent =
      Eigen::Map<const MatrixXd>(history_.data(), dimension_, length).rightCols(length * 2 / 3);
  const Eigen::VectorXd mean = recent.rowwise().mean();
  const MatrixXd centred = recent.colwise() - mean;
  MatrixXd covariance =
      centred.lazyProduct(centred.transpose()) / static_cast<double>(recent.cols());
  covariance.diagonal() *= 1.01;
  const Eigen::LLT<MatrixXd> cholesky(covariance);
  if (cholesky.info() != Eigen::Success || covariance.diagonal().minCoeff() < 1e-20) return;
  Eigen::Map<Eigen::VectorXd>(mean_.data(), dimension_) = mean;
  Eigen::Map<MatrixXd>(factor_.data(), dimension_, dimension_) = cholesky.matrixL();
  Eigen::Map<MatrixXd>(inverse_.data(), dimension_, dimension_) =
      cholesky.matrixL().solve(MatrixXd::Identity(dimension_, dimension_));
  if (!fitted_) log_step_ = std::log(2 / std::sqrt(static_cast<double>(dimension_)));
  fitted_ = true;
}

double LearnedProposal::log_fitted_density(const std::vector<double>& point) const {
  double distance = 0;
  for (Index i = 0; i < dimension_; ++i) {
    double z = 0;
    for (Index j = 0; j <= i; ++j) z += inverse_[j * dimension_ + i] * (point[j] - mean_[j]);
    distance += z * z;
  }
  return -(kTailDegrees + static_cast<double>(dimension_)) / 2 *
         std::log1p(distance / kTailDegrees);
}

}  // namespace longwave
