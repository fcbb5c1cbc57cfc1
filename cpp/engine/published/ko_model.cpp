#include "engine/published/ko_model.hpp"

#include <algorithm>
#include <stdexcept>

#include "support/parallel.hpp"
#include "support/simd.hpp"

namespace longwave::published {
namespace {

// Every sweep factorises a matrix of this order.
constexpr Index kMostCovariates = 500;

Regression checked_regression(const Design& design, const Observations& observations) {
  const auto refuse = [](const std::string& what) {
    throw std::invalid_argument("method=\"ko\" " + what + R"(; use method="adaptive".)");
  };
  const Arfima* noise = design.noise.arfima();
  if (noise == nullptr) refuse("takes only ARFIMA noise");
  if (noise->fixed_d && std::abs(*noise->fixed_d) >= 0.5) {
    refuse("needs a fixed d between -0.5 and 0.5");
  }
  if (design.has(Block::Prior::selected)) {
    refuse("cannot select among covariates");
  }
  if (design.covariates.cols() > kMostCovariates) {
    refuse("takes at most " + std::to_string(kMostCovariates) + " covariates");
  }
  return {"ko", design, observations, 1};
}

}  // namespace

KoModel::KoModel(const Design& design, const Observations& observations)
    : regression(checked_regression(design, observations)),
      noise(*design.noise.arfima()),
      variances(regression.basis, noise) {
  const PeriodicBasis& basis = regression.basis;
  require_identified("ko", regression.columns.bottomRows(basis.detail_count()));
  first_beta = least_squares(regression.columns, regression.response);
  const Eigen::VectorXd residuals = regression.response - regression.columns * first_beta;
  first_sigma2 = finest_variance(basis, residuals);
  if (regression.has_signal()) prior = empirical_bayes(basis, residuals);

  lay_out();
  first_residuals = pack(residuals);
  slope_weights = pack(regression.slope_weights);
  columns.resize(first_residuals.size(), first_beta.size());
  for (Index i = 0; i < columns.cols(); ++i) columns.col(i) = pack(regression.columns.col(i));
  loose_columns = columns.middleRows(loose_first, static_cast<Index>(loose.size())).cast<double>();
  for (Run& run : runs) {
    throw_if_stopped();
    const Eigen::MatrixXd rows = columns.middleRows(run.first, run.count).cast<double>();
    run.gram = rows.transpose() * rows;
    run.tilts = slope_weights.segment(run.first, run.count).stableNorm() >
                1e-9 * regression.slope_weights.norm();
  }
}

void KoModel::lay_out() {
  std::vector<Index> loose_positions;
  group_sizes.resize(static_cast<Index>(variances.groups().size()));
  for (Index g = 0; g < group_sizes.size(); ++g) {
    const VarianceGroup& group = variances.groups()[g];
    group_sizes[g] = static_cast<double>(group.count);
    const Index level_size = regression.basis.levels()[group.level - 1].count;
    const Index whole = group.count / simd::kLanes * simd::kLanes;
    if (whole > 0) runs.push_back({loose_first, whole, g, level_size, false, {}});
    loose_first += whole;
    loose.insert(loose.end(), group.count - whole, {g, level_size});
    for (Index k = 0; k < group.count; ++k) {
      (k < whole ? positions : loose_positions).push_back(group.first + k);
    }
  }
  positions.insert(positions.end(), loose_positions.begin(), loose_positions.end());
}

Eigen::VectorXf KoModel::pack(const Eigen::VectorXd& coefficients) const {
  const Index count = regression.basis.detail_count();
  Eigen::VectorXf packed = Eigen::VectorXf::Zero(simd::padded(count));
  for (Index k = 0; k < count; ++k) packed[k] = static_cast<float>(coefficients[positions[k]]);
  return packed;
}

Eigen::VectorXd KoModel::unpack(const Eigen::VectorXf& packed) const {
  Eigen::VectorXd coefficients = Eigen::VectorXd::Zero(regression.basis.size());
  for (Index k = 0; k < regression.basis.detail_count(); ++k) {
    coefficients[positions[k]] = packed[k];
  }
  return coefficients;
}

}  // namespace longwave::published
