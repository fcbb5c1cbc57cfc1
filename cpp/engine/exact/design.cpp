#include "engine/exact/design.hpp"

#include <algorithm>

#include "likelihood/orthonormal.hpp"

namespace longwave::exact {

bool is_linear(const Design& design) {
  constexpr Index kMostColumns = 160, kMostValues = Index{1} << 26;
  const Index n = design.covariates.rows(), columns = design.covariates.cols();
  const auto is_flat = [](const Block& block) { return block.prior == Block::Prior::flat; };
  return !design.has_free_trend() && design.departures.size() == 0 &&
         std::all_of(design.blocks.begin(), design.blocks.end(), is_flat) && n >= 8 &&
         columns <= kMostColumns && n * (2 * columns + 24) <= kMostValues;
}

WorkingColumns::WorkingColumns(const Design& design)
    : has_slope(design.trend != TrendKind::constant),
      working(design.covariates.rows(), design.covariates.cols() + (has_slope ? 1 : 0)) {
  const double middle = static_cast<double>(working.rows() - 1) / 2;
  if (has_slope) working.col(0).setLinSpaced(-middle, middle);
  working.rightCols(design.covariates.cols()) = design.covariates;
  const Eigen::RowVectorXd means = working.colwise().mean();
  working.rowwise() -= means;
  to_original = orthonormalise(working);
  to_mean = means.lazyProduct(to_original);
}

}  // namespace longwave::exact
