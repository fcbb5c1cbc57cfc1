#include "engine/published/ko_chain.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/parallel.hpp"
#include "support/simd.hpp"

namespace longwave::published {
namespace {

constexpr double kPaperProposalSd = 0.05;
constexpr double kBestAcceptance = 0.44;
// The signal can take up all of the data, so the posterior is improper at zero without a floor.
constexpr double kLeastSigma2 = 1e-20;

}  // namespace

KoChain::KoChain(const KoModel& model, KoState state, Rng& rng)
    : model_(model),
      state_(std::move(state)),
      proposal_sds_(state_.shape.size(), kPaperProposalSd),
      run_squares_(model.runs.size()),
      run_products_(state_.beta.size(), model.runs.size()),
      loose_errors_(model.loose.size()) {
  const Eigen::VectorXd logs = model.variances.logs(noise_shape(state_.shape));
  precisions_ = (-logs).array().exp();
  log_determinant_ = logs.dot(model.group_sizes);
  for (Index k = 0; k < simd::padded(loose_errors_.size()); ++k) {
    const Index level_size = model.loose[std::min(k, loose_errors_.size() - 1)].level_size;
    loose_shares_.push_back(static_cast<float>(model.prior.slab_share(level_size)));
    loose_slab_variances_.push_back(static_cast<float>(model.prior.slab_variance(level_size)));
  }
  state_.signal.setZero(model.first_residuals.size());
  draw_signal(rng);
}

void KoChain::advance(Rng& rng, bool warming_up) {
  draw_beta(rng);
  draw_shape(rng, warming_up);
  draw_sigma2(rng);
  draw_signal(rng);
}

ArfimaShape KoChain::noise_shape(std::vector<double> shape) const {
  model_.noise.to_values(shape.data());
  return model_.noise.shape(shape.data());
}

void KoChain::record(Scalars& scalars) const {
  std::vector<double> values = state_.shape;
  model_.noise.to_values(values.data());
  values.push_back(state_.sigma2);
  scalars.noise.insert(scalars.noise.end(), values.begin(), values.end());
  model_.regression.record(state_.beta, signal_slope_, scalars);
}

void KoChain::draw_trend(Rng& /*rng*/, float* draw, double* mean) {
  model_.regression.write_trend(model_.unpack(state_.signal), draw, mean);
}

void KoChain::draw_beta(Rng& rng) {
  if (state_.beta.size() == 0) return;
  const double inverse_sigma2 = 1 / state_.sigma2;
  const auto weight_of = [&](Index k) {
    return precisions_[model_.loose[k].group] * inverse_sigma2;
  };
  const Eigen::MatrixXd weighted =
      Eigen::VectorXd::NullaryExpr(loose_errors_.size(), weight_of).asDiagonal() *
      model_.loose_columns;
  Eigen::MatrixXd precision = weighted.transpose() * model_.loose_columns;
  Eigen::VectorXd shift = weighted.transpose() * loose_errors_;
  for (Index r = 0; r < run_squares_.size(); ++r) {
    const double weight = precisions_[model_.runs[r].group] * inverse_sigma2;
    precision += weight * model_.runs[r].gram;
    shift += weight * run_products_.col(r);
  }
  precision.diagonal().array() += model_.prior.beta_precision;
  shift -= model_.prior.beta_precision * state_.beta;

  const Eigen::VectorXd change = draw_gaussian(rng, std::move(precision), std::move(shift));
  state_.beta += change;
  loose_errors_.noalias() -= model_.loose_columns * change;
  for (Index r = 0; r < run_squares_.size(); ++r) {
    const double before = change.dot(run_products_.col(r));
    run_products_.col(r) -= model_.runs[r].gram.lazyProduct(change);
    run_squares_[r] = std::max(0.0, run_squares_[r] - before - change.dot(run_products_.col(r)));
  }
}

Eigen::VectorXd KoChain::group_squares() const {
  Eigen::VectorXd squares = Eigen::VectorXd::Zero(precisions_.size());
  for (Index r = 0; r < run_squares_.size(); ++r) squares[model_.runs[r].group] = run_squares_[r];
  for (Index k = 0; k < loose_errors_.size(); ++k) {
    squares[model_.loose[k].group] += loose_errors_[k] * loose_errors_[k];
  }
  return squares;
}

void KoChain::draw_shape(Rng& rng, bool tuning) {
  const Eigen::VectorXd squares = group_squares();
  const auto accept = [&](const std::vector<double>& shape) {
    const Eigen::VectorXd logs = model_.variances.logs(noise_shape(shape));
    Eigen::VectorXd precisions = (-logs).array().exp();
    const double log_determinant = logs.dot(model_.group_sizes);
    const double loss =
        log_determinant - log_determinant_ + squares.dot(precisions - precisions_) / state_.sigma2;
    if (!std::isfinite(loss) || loss > 2 * rng.exponential()) return false;
    precisions_ = std::move(precisions);
    log_determinant_ = log_determinant;
    return true;
  };

  if (tuning) tuning_steps_ += 1;
  for (std::size_t i = 0; i < state_.shape.size(); ++i) {
    if (i > 0) throw_if_stopped();  // With ARMA terms each move costs O(n).
    double& value = state_.shape[i];
    const double before = value;
    value += proposal_sds_[i] * rng.normal();
    const bool is_d = i == 0 && !model_.noise.fixed_d;
    const bool allowed = is_d ? value > 0 && value < 0.5 : std::abs(value) < 1;
    const bool accepted = allowed && accept(state_.shape);
    if (!accepted) value = before;
    if (tuning) {
      proposal_sds_[i] *=
          std::exp(((accepted ? 1 : 0) - kBestAcceptance) / std::sqrt(tuning_steps_));
    }
  }
}

void KoChain::draw_sigma2(Rng& rng) {
  const KoPrior& prior = model_.prior;
  const double draw = (prior.sigma2_scale + 0.5 * group_squares().dot(precisions_)) /
                      rng.gamma(prior.sigma2_shape + 0.5 * model_.group_sizes.sum());
  if (draw > kLeastSigma2) state_.sigma2 = draw;
}

}  // namespace longwave::published
