#include "sampler/published/remenyi_model.hpp"

#include <algorithm>
#include <cmath>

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

double median_magnitude(const Eigen::VectorXd& values) {
  Eigen::VectorXd sizes = values.cwiseAbs();
  const auto middle = sizes.begin() + sizes.size() / 2;
  std::nth_element(sizes.begin(), middle, sizes.end());
  if (sizes.size() % 2 == 1) return *middle;
  return 0.5 * (*middle + *std::max_element(sizes.begin(), middle));
}

}  // namespace

RemenyiModel::RemenyiModel(const Design& design, const Observations& observations)
    : regression("remenyi", design, observations,
                 least_scaling(design, observations.values.size())) {
  const Index n = regression.basis.size();
  const Index count = regression.columns.cols();
  const Index own = count - design.covariates.cols();
  for (Index i = 0; i < count; ++i) {
    (i >= own && design.selectable[i - own] ? selectable : forced).push_back(i);
  }
  const auto details = regression.columns.bottomRows(regression.basis.detail_count());
  squares = details.colwise().squaredNorm();
  const Eigen::MatrixXd forced_details = details(Eigen::indexing::all, forced);
  require_identified("remenyi", forced_details);
  forced_gram = forced_details.transpose() * forced_details;

  // The paper fits every covariate, which leaves no residuals to speak of when there are many.
  first_beta = 2 * count <= n ? least_squares(regression.columns, regression.response)
                              : forward_selection(regression, forced);
  const Eigen::VectorXd residuals = regression.response - regression.columns * first_beta;
  const double variance = std::max(1e-18, residuals.squaredNorm() / static_cast<double>(n - 1));
  const double noise_sd =
      median_magnitude(residuals.tail(regression.basis.levels().front().count)) / 0.6745;
  prior.sigma2_scale = std::max(noise_sd * noise_sd, 1e-16 * variance);
  prior.tau_scale = 1 / std::sqrt(std::max(variance - prior.sigma2_scale, 1e-4 * variance));
  // One standard error stands in if forward selection found nothing.
  double largest = std::sqrt(prior.sigma2_scale / static_cast<double>(n));
  for (const Index i : selectable) largest = std::max(largest, std::abs(first_beta[i]));
  prior.eta2_scale = 9 * largest * largest;
}

}  // namespace longwave::published
