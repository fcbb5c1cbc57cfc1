#include "engine/adaptive/mean_scale.hpp"

#include <Eigen/Cholesky>
#include <utility>

#include "engine/adaptive/widening.hpp"
#include "family/smearing.hpp"

namespace longwave {

MeanScale::MeanScale(const Design& design, const RowIntervals& table, const Range& range)
    : range_(range) {
  const Index n = design.covariates.rows();
  std::vector<bool> is_empty(n, true);
  for (const Row& row : table.rows) is_empty[points_.emplace_back(row.point)] = false;
  for (Index point = 0; point < n; ++point) {
    if (is_empty[point]) points_.push_back(point);
  }
  std::vector<Index> in_trend, columns;
  for (auto block = design.blocks.begin(); block != design.blocks.end(); ++block) {
    for (Index j = block->first; j < block->end; ++j)
      (block->in_trend() ? in_trend : columns).push_back(j);
    if (columns.empty() || (block + 1 != design.blocks.end() && block[1].part == block->part))
      continue;
    Eigen::MatrixXd values = design.covariates(points_, columns);
    for (std::size_t k = 0; design.departures.rows() > 0 && k < columns.size(); ++k)
      values.col(static_cast<Index>(k)).head(design.departures.rows()) +=
          design.departures.col(columns[k]);
    effects_.push_back(part_of(std::exchange(columns, {}), std::move(values)));
  }
  Eigen::MatrixXd values(n, in_trend.size());
  for (Index k = 0; k < values.cols(); ++k) values.col(k) = design.covariates.col(in_trend[k]);
  trend_ = part_of(in_trend, std::move(values));
  slope_weights_.setLinSpaced(n, -static_cast<double>(n - 1) / 2, static_cast<double>(n - 1) / 2);
  slope_weights_ /= slope_weights_.square().sum();
}

MeanScale::Part MeanScale::part_of(std::vector<Index> columns, Eigen::MatrixXd values) {
  const Eigen::MatrixXd centred = values.rowwise() - values.colwise().mean();
  Eigen::MatrixXd gram = centred.transpose().lazyProduct(centred);
  // Harmonics that the rows' times cannot tell apart would leave it singular.
  gram.diagonal().array() += 1e-9 * gram.diagonal().array() + 1e-300;
  return {std::move(columns), std::move(values), std::move(gram)};
}

void MeanScale::project(const Part& part, const Eigen::ArrayXd& mean,
                        Eigen::VectorXd& coefficients) {
  std::vector<Index> used;
  for (Index k = 0; k < part.values.cols(); ++k) {
    if (coefficients[part.columns[k]] != 0) used.push_back(k);
  }
  if (used.empty()) return;
  const Eigen::VectorXd centred = mean - mean.mean();
  Eigen::VectorXd scores(used.size());
  for (Index k = 0; k < scores.size(); ++k) scores[k] = part.values.col(used[k]).dot(centred);
  scores = Eigen::MatrixXd(part.gram(used, used)).llt().solve(scores).eval();
  // Only a column that is left out has a coefficient of zero, even if it moves nothing that is
  // seen.
  for (Index k = 0; k < scores.size(); ++k)
    coefficients[part.columns[used[k]]] = scores[k] != 0 ? scores[k] : 1e-30;
}

MeanScale::Draw MeanScale::of(Draw& latent, const Values& values) const {
  const Family family{values.rows.skew(), range_};
  const auto samples = static_cast<Index>(points_.size());
  const Index n = latent.trend.size(), rows = values.rows.values().size();
  const auto effect_of = [](const Part& part, const Eigen::VectorXd& coefficients) {
    Eigen::ArrayXd total = Eigen::ArrayXd::Zero(part.values.rows());
    for (Index k = 0; k < part.values.cols(); ++k) {
      if (const double own = coefficients[part.columns[k]]; own != 0)
        total += own * part.values.col(k).array();
    }
    return total;
  };
  Eigen::ArrayXd trend = latent.trend + effect_of(trend_, latent.coefficients);
  const Eigen::ArrayXd spreads = Widening::variances(values.widening, n).sqrt();
  std::vector<Eigen::ArrayXd> parts;
  Eigen::ArrayXd effects = Eigen::ArrayXd::Zero(samples), noise(samples);
  for (const Part& part : effects_)
    effects += parts.emplace_back(effect_of(part, latent.coefficients));
  for (Index j = 0; j < samples; ++j)
    noise[j] = (j < rows ? values.rows.values()[j] : values.points[points_[j]]) -
               trend[points_[j]] - effects[j];
  for (const Event& wild : values.wild_points) {
    const auto [from, to] =
        std::equal_range(points_.begin(), points_.begin() + rows, wild.position);
    noise.segment(from - points_.begin(), to - from) = 0;
  }
  latent.spread = std::sqrt(noise.square().mean());

  Draw seen = latent;
  const Eigen::ArrayXd whole = trend(points_) + effects + noise;
  for (std::size_t k = 0; k < parts.size(); ++k) {
    if (parts[k].isZero(0)) continue;
    const Smearing mean(family, whole - parts[k], Eigen::ArrayXd::Zero(samples), span_of(parts[k]));
    project(effects_[k], parts[k].unaryExpr([&](double own) { return mean(own); }),
            seen.coefficients);
  }

  Eigen::ArrayXd unbroken = trend;
  for (const Event& jump : latent.jumps) unbroken.tail(n - jump.position) -= jump.size;
  // It keeps the level that most of the record has, since a jump to a bound may have any size.
  Eigen::ArrayXd jumped = trend - unbroken;
  if (!latent.jumps.empty()) std::nth_element(jumped.begin(), jumped.begin() + n / 2, jumped.end());
  unbroken += jumped[n / 2];
  const Eigen::ArrayXd even = noise / spreads(points_);
  const auto smearing = [&](double margin) {
    return Smearing(
        family, effects, even,
        {trend.min(unbroken).minCoeff() - margin, trend.max(unbroken).maxCoeff() + margin},
        span_of(spreads));
  };
  Smearing mean = smearing(0);
  // Where the trend and the noise cancel, their other pairings would have a mean far from any that
  // was seen. The level holds the noise's own mean, so it is brought back within reach of that.
  const double observed = Smearing(family, whole, Eigen::ArrayXd::Zero(samples), {0, 0})(0);
  const double reach = 3 / std::sqrt(static_cast<double>(rows));
  const auto excess = [&](double shift) {
    const Index stride = samples / 256 + 1;
    double total = 0, count = 0;
    for (Index j = 0; j < samples; j += stride, ++count)
      total += mean(trend[points_[j]] + shift, spreads[points_[j]]);
    return total / count - observed;
  };
  if (const double found = excess(0); std::abs(found) > reach) {
    const double width = trend.maxCoeff() - trend.minCoeff() + latent.spread,
                 way = found > 0 ? -1 : 1;
    mean = smearing(width);
    double shift = 0;
    for (int halving = 1; halving < 12; ++halving) {
      const double next = shift + way * std::ldexp(width, -halving);
      if (-way * excess(next) > reach) shift = next;
    }
    for (Eigen::ArrayXd* curve : {&trend, &unbroken, &latent.trend}) *curve += shift;
  }
  const auto along = [&](const Eigen::ArrayXd& centres) {
    return Eigen::ArrayXd(centres.binaryExpr(
        spreads, [&](double centre, double spread) { return mean(centre, spread); }));
  };
  seen.trend = along(trend);
  seen.slope = (slope_weights_ * seen.trend).sum();
  seen.net_slope = latent.jumps.empty() ? seen.slope : (slope_weights_ * along(unbroken)).sum();
  for (Event& jump : seen.jumps) {
    const Index at = jump.position;
    jump.size = mean(trend[at], spreads[at]) - mean(trend[at] - jump.size, spreads[at]);
  }
  for (Event& bend : seen.bends)
    bend.size *= mean.slope(trend[bend.position], spreads[bend.position]);
  project(trend_, seen.trend, seen.coefficients);
  seen.trend -= effect_of(trend_, seen.coefficients);
  return seen;
}

}  // namespace longwave
