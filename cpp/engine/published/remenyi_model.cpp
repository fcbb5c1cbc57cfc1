#include "engine/published/remenyi_model.hpp"

#include <algorithm>
#include <cmath>

#include "estimate/threshold.hpp"
#include "support/parallel.hpp"

namespace longwave::published {
namespace {

/// The paper's 2^J0. Without a wavelet trend, only the level is left out of the likelihood.
Index least_scaling(const Design& design, Index n) {
  if (design.trend != TrendKind::wavelet || n < 4) return 1;
  return Index{2} << static_cast<int>(std::log2(std::log(static_cast<double>(n))));
}

/// Least squares on the columns that lower the error by more than chance would, taken greedily.
Eigen::VectorXd forward_selection(const Regression& regression, std::vector<Index> chosen) {
  const Eigen::MatrixXd& columns = regression.columns;
  const auto n = static_cast<double>(columns.rows());
  const double chance = 2 * std::log(static_cast<double>(columns.cols()));
  Eigen::VectorXd beta = Eigen::VectorXd::Zero(columns.cols());
  while (true) {
    throw_if_stopped();
    beta(chosen) = least_squares(columns(Eigen::indexing::all, chosen), regression.response);
    const Eigen::VectorXd residuals = regression.response - columns * beta;
    Index best = 0;
    const double gain = (columns.transpose() * residuals).cwiseAbs2().maxCoeff(&best) / n;
    const bool again = std::find(chosen.begin(), chosen.end(), best) != chosen.end();
    const bool full = 4 * static_cast<Index>(chosen.size()) >= columns.rows();
    if (again || full || gain <= chance * residuals.squaredNorm() / n) return beta;
    chosen.push_back(best);
  }
}

double finest_sd(const Regression& regression, const Eigen::VectorXd& residuals) {
  const PeriodicBasis::Level& finest = regression.basis.levels().front();
  return robust_sd(&residuals[finest.first], finest.count);
}

/// A trend hundreds of times the noise throws least squares so far off that its residuals, and with
/// them the prior of sigma2, measure that error instead. While it halves their spread, refit with
/// large residuals weighted down. Any other fit is left as the paper has it.
void resist_trend(const Regression& regression, Eigen::VectorXd& beta) {
  Eigen::VectorXd residuals = regression.response - regression.columns * beta;
  double sd = finest_sd(regression, residuals);
  while (sd > 1e-9) {
    const Eigen::VectorXd weights = sd / residuals.array().abs().max(2 * sd) * 2;
    const Eigen::VectorXd refit = least_squares(weights.asDiagonal() * regression.columns,
                                                weights.cwiseProduct(regression.response));
    residuals = regression.response - regression.columns * refit;
    const double refit_sd = finest_sd(regression, residuals);
    if (refit_sd > 0.5 * sd) return;
    beta = refit;
    sd = refit_sd;
  }
}

}  // namespace

RemenyiModel::RemenyiModel(const Design& design, const Observations& observations)
    : regression("remenyi", design, observations,
                 least_scaling(design, observations.values.size())) {
  const Index n = regression.basis.size();
  const Index count = regression.columns.cols();
  const Index own = count - design.covariates.cols();
  for (Index i = 0; i < count; ++i) {
    const bool is_selected = i >= own && design.block_of(i - own).prior == Block::Prior::selected;
    (is_selected ? selectable : forced).push_back(i);
  }
  const auto details = regression.columns.bottomRows(regression.basis.detail_count());
  squares = details.colwise().squaredNorm();
  const Eigen::MatrixXd forced_details = details(Eigen::indexing::all, forced);
  require_identified("remenyi", forced_details);
  forced_gram = forced_details.transpose() * forced_details;

  // The paper fits every covariate, which leaves no residuals to speak of when there are many.
  first_beta = 2 * count <= n ? least_squares(regression.columns, regression.response)
                              : forward_selection(regression, forced);
  if (regression.has_signal() && 4 * count <= n) resist_trend(regression, first_beta);
  const Eigen::VectorXd residuals = regression.response - regression.columns * first_beta;
  const double variance = std::max(1e-18, residuals.squaredNorm() / static_cast<double>(n - 1));
  const double noise_sd = finest_sd(regression, residuals);
  prior.sigma2_scale = std::max(noise_sd * noise_sd, 1e-16 * variance);
  prior.tau_scale = 1 / std::sqrt(std::max(variance - prior.sigma2_scale, 1e-4 * variance));
  // One standard error stands in if forward selection found nothing.
  double largest = std::sqrt(prior.sigma2_scale / static_cast<double>(n));
  for (const Index i : selectable) largest = std::max(largest, std::abs(first_beta[i]));
  prior.eta2_scale = 9 * largest * largest;
}

}  // namespace longwave::published
