#include "engine/exact/design.hpp"

#include <algorithm>

#include "likelihood/orthonormal.hpp"
#include "support/cosine_transform.hpp"

namespace longwave::exact {

bool is_linear(const Design& design) {
  constexpr Index kMostColumns = 160, kMostValues = Index{1} << 26;
  const Index n = design.covariates.rows(), columns = design.covariates.cols();
  return !design.has_free_trend() && design.variants.empty() &&
         std::count(design.selectable.begin(), design.selectable.end(), true) == 0 && n >= 8 &&
         columns <= kMostColumns && n * (2 * columns + 24) <= kMostValues;
}

LinearDesign::LinearDesign(const Design& design)
    : noise(design.noise),
      has_slope(design.trend != TrendKind::constant),
      season(design.season),
      likelihood(design.covariates.rows(), noise),
      columns(design.covariates.rows(), design.covariates.cols() + (has_slope ? 1 : 0)) {
  const Index n = size(), m = column_count();
  const double middle = static_cast<double>(n - 1) / 2;
  if (has_slope) columns.col(0).setLinSpaced(-middle, middle);
  columns.rightCols(design.covariates.cols()) = design.covariates;
  const Eigen::RowVectorXd means = columns.colwise().mean();
  columns.rowwise() -= means;
  to_original = orthonormalise(columns);
  to_mean = means.lazyProduct(to_original);

  projected.setZero(likelihood.projected_size(), m);
  projected.topRows(n) = columns;
  features.resize(likelihood.feature_count(), m * (m + 1) / 2);
  CosineTransform transform(n);
  for (Index i = 0, pair = 0; i < m; ++i) {
    throw_if_stopped();
    transform.forward(&projected(0, i));
    likelihood.project(&projected(0, i));
    for (Index j = 0; j <= i; ++j) {
      likelihood.write_features(&projected(0, i), &projected(0, j), &features(0, pair++));
    }
  }
}

}  // namespace longwave::exact
