#include "engine/network/member.hpp"

#include <algorithm>
#include <cmath>

#include "support/small_matrix.hpp"

namespace longwave::network {
namespace {

Eigen::Map<VectorXd> viewed(std::vector<double>& values) {
  return {values.data(), static_cast<Index>(values.size())};
}
Eigen::Map<const VectorXd> viewed(const std::vector<double>& values) {
  return {values.data(), static_cast<Index>(values.size())};
}

}  // namespace

void Member::gather_free(Rng& rng) {
  const double scale = noise_.scale();
  std::vector<double>& coefficients = regression_.coefficients();
  free_.clear();
  const auto choose = [&](Index j, double precision) {
    free_.push_back({&coefficients[j], precision, j, nullptr});
  };
  for (Index j = 0; j < design_.forced_count(); ++j) choose(j, 0);
  for (std::size_t k = 0; k < design_.blocks().size(); ++k) {
    const Block& block = design_.blocks()[k];
    const double variance = regression_.block_variances()[k] * scale;
    for (Index j = block.first; j < block.end; ++j) {
      if (block.prior == Block::Prior::one_of && coefficients[j] != 0) choose(j, 0);
      if (block.prior == Block::Prior::learned && variance > 0) choose(j, 1 / variance);
    }
  }
  for (FeatureSampler& kind : features_) {
    if (holds_spikes(kind)) continue;
    for (Feature& feature : kind.features()) {
      // A Cauchy height is a normal one whose precision is drawn so.
      const double typical = kind.kind().typical_height(feature);
      const double square = typical * typical * scale + feature.height * feature.height;
      free_.push_back({&feature.height, 2 * rng.exponential() / square, 0, &feature});
    }
  }
}

void Member::open(Rng& rng, double own_slope, double variance) {
  const Index n = design_.size(), rows = design_.departures().rows();
  roots_.setOnes(n);
  covariance().write_precisions(roots_.data());
  roots_ = (roots_ / noise_.scale()).cwiseSqrt();
  roots_[0] = 0;
  gather_free(rng);

  const auto count = static_cast<Index>(free_.size());
  const VectorXd row_roots = departures_.precisions().head(rows).cwiseSqrt();
  columns_.setZero(n + rows + count + 1, count + 1);
  misfit_.setZero(columns_.rows());
  misfit_.head(n) = viewed(residual_);
  whiten_coefficients(misfit_.data());
  misfit_.segment(n, rows) = row_roots.cwiseProduct(departures_.residual.head(rows));
  for (Index j = 0; j < count; ++j) {
    const auto& [value, precision, column, feature] = free_[j];
    if (feature != nullptr) {
      feature->column.add_to(&columns_(0, j), 1);
    } else {
      columns_.col(j).head(n) = viewed(grid_->columns[column]);
      columns_.col(j).segment(n, rows) = row_roots.cwiseProduct(design_.departures().col(column));
    }
    whiten_coefficients(&columns_(0, j));
    misfit_[n + rows + j] = -*value * (columns_(n + rows + j, j) = std::sqrt(precision));
  }
  columns_.col(count) = whitened(centred_times(n));
  misfit_ += own_slope * columns_.col(count);
  columns_(n + rows + count, count) = 1 / std::sqrt(std::max(variance, 1e-100));

  factor_.setZero(count + 1, count + 1);
  for (Index a = 0; a <= count; ++a) {
    for (Index b = 0; b <= a; ++b) factor_(a, b) = columns_.col(a).dot(columns_.col(b));
  }
  cholesky_in_place(
      count + 1, [&](Index i, Index j) -> double& { return factor_(i, j); }, 0, 1e-14);
}

void Member::whiten_coefficients(double* values) const {
  noise_.block_factor().whiten(values + 1);
  Eigen::Map<VectorXd>(values, roots_.size()).array() *= roots_.array();
}

VectorXd Member::whitened(const VectorXd& series) {
  VectorXd values = VectorXd::Zero(columns_.rows());
  values.head(series.size()) = series;
  grid_->transform().forward(values.data(), work_);
  whiten_coefficients(values.data());
  return values;
}

VectorXd Member::to_series(VectorXd whitened) {
  whitened.head(roots_.size()).array() *= roots_.array();
  noise_.block_factor().whiten_transposed(whitened.data() + 1);
  grid_->transform().inverse(whitened.data(), work_);
  return whitened.head(roots_.size());
}

VectorXd Member::scores(const VectorXd& whitened) const {
  VectorXd found(columns_.cols());
  simd::vectorised([&] {
    for (Index j = 0; j < found.size(); ++j) {
      double rest = simd::dot(&columns_(0, j), whitened.data(), whitened.size());
      for (Index k = 0; k < j; ++k) rest -= factor_(j, k) * found[k];
      found[j] = rest / factor_(j, j);
    }
  });
  return found;
}

VectorXd Member::projected(VectorXd whitened) const {
  VectorXd taken = scores(whitened);
  for (Index j = taken.size() - 1; j >= 0; --j) {
    taken.head(j) -= (taken[j] /= factor_(j, j)) * factor_.row(j).head(j).transpose();
    whitened -= taken[j] * columns_.col(j);
  }
  return whitened;
}

Member::Evidence Member::evidence_for_slope() const {
  const Index count = columns_.cols() - 1;
  const double whole = columns_.col(count).head(design_.size()).squaredNorm();
  return {std::max(whole - factor_.row(count).head(count).squaredNorm(), 0.0),
          scores(misfit_)[count] * factor_(count, count)};
}

void Member::close(Rng& rng, double slope, const VectorXd& offset) {
  const Index count = columns_.cols() - 1;
  misfit_.head(design_.size()) -= slope * columns_.col(count).head(design_.size());
  VectorXd changes = scores(misfit_);
  for (Index j = count - 1; j >= 0; --j) {
    const double change = (changes[j] + rng.normal()) / factor_(j, j);
    changes.head(j) -= change * factor_.row(j).head(j).transpose();
    const auto& [value, precision, column, feature] = free_[j];
    *value += change;
    if (feature != nullptr) {
      feature->column.add_to(residual_.data(), -change);
    } else {
      viewed(residual_) -= change * viewed(grid_->columns[column]);
      departures_.residual -= change * design_.departures().col(column);
    }
  }
  set_offset(offset);
}

// The level is free, so the offset is kept without one.
void Member::set_offset(const VectorXd& offset) {
  VectorXd change = offset - viewed(outside_.offset);
  change.array() -= offset.mean();
  viewed(outside_.offset) += change;
  grid_->transform().forward(change.data(), work_);
  viewed(residual_) -= change;
}

void Member::set_trend(double slope, const Shape& shape, double loading, Index start) {
  const Index n = design_.size();
  outside_ = {std::move(outside_.offset), {}, slope};
  if (shape.curve.size() == 0) return;
  VectorXd own = loading * shape.curve.segment(start, n);
  const double tilt = slope_of(own);
  own -= tilt * centred_times(n) + VectorXd::Constant(n, own.mean());
  outside_.shape.assign(own.begin(), own.end());
  outside_.slope += tilt;
  const auto take = [&](const std::vector<Event>& all, std::vector<Event>& inside) {
    for (const auto [position, size] : all) {
      if (position > start && position < start + n)
        inside.push_back({position - start, loading * size});
    }
  };
  take(shape.jumps, outside_.jumps);
  take(shape.bends, outside_.bends);
  const auto length = static_cast<double>(n);
  for (const auto [position, size] : outside_.jumps) {
    const auto before = static_cast<double>(position);
    outside_.slope_of_jumps +=
        6 * size * before * (length - before) / (length * (length * length - 1));
  }
}

Member::Shape Member::draw_shape(Rng& rng) {
  if (!design_.has_free_trend()) return {};
  outside_ = {std::move(outside_.offset)};
  Eigen::VectorXf curve(design_.size());
  draw_latent_trend(rng, curve.data(), nullptr);
  Snapshot turns = latent_snapshot();
  return {curve.cast<double>(), std::move(turns.jumps), std::move(turns.bends)};
}

std::vector<FeatureSampler*> Member::turns() {
  std::vector<FeatureSampler*> found;
  for (FeatureSampler& kind : features_) {
    if (dynamic_cast<const Turns*>(&kind.kind()) != nullptr) found.push_back(&kind);
  }
  return found;
}

double Member::log_ratio_to_stretch(double factor) const {
  return sampler_.least_energy() / (2 * noise_.scale()) * (1 - 1 / (factor * factor)) -
         sampler_.observations().prior_count * std::log(factor);
}

void Member::stretch(double factor) {
  const VectorXd& values = sampler_.observations().values;
  viewed(outside_.offset) = values - factor * (values - viewed(outside_.offset));
  viewed(residual_) *= factor;
  noise_.rescale(factor * factor);
  for (FeatureSampler& kind : features_) {
    for (Feature& feature : kind.features()) feature.height *= factor;
  }
}

VectorXd Member::trend_and_noise() {
  VectorXd series = viewed(residual_);
  for (const FeatureSampler& kind : features_) {
    if (holds_spikes(kind)) continue;
    for (const Feature& feature : kind.features())
      feature.column.add_to(series.data(), feature.height);
  }
  series[0] = 0;
  grid_->transform().inverse(series.data(), work_);
  return series + viewed(outside_.offset);
}

// By Stein's lemma, the mean slope of a curve is its regression on Gaussian values.
double Member::gain() const {
  if (sampler_.mean_scale() == nullptr) return 1;
  const Family family{rows_->skew(), sampler_.observations().range};
  const VectorXd seen = rows_->values().unaryExpr([&](double z) { return family.value(z); });
  const VectorXd centred = rows_->values().array() - rows_->values().mean();
  return centred.dot(seen) / centred.squaredNorm();
}

double Member::excess_slope(double gain) const {
  if (sampler_.mean_scale() == nullptr) return 0;
  Scalars seen;
  record(seen);
  return (seen.net_slope.empty() ? seen.slope : seen.net_slope)[0] / gain -
         (outside_.slope - outside_.slope_of_jumps);
}

double Member::shared_share() const {
  VectorXd shared = viewed(outside_.offset) - outside_.slope * centred_times(design_.size());
  if (!outside_.shape.empty()) shared -= viewed(outside_.shape);
  return shared.squaredNorm() /
         (shared.squaredNorm() + viewed(residual_).tail(design_.size() - 1).squaredNorm());
}

double Member::power_at(double frequency) const {
  const std::vector<double>& nodes = design_.rule().nodes();
  std::size_t node = 0;
  while (node + 2 < nodes.size() && nodes[node] > frequency) ++node;
  return noise_.scale() * noise_.spectrum()[node];
}

Snapshot Member::snapshot() const {
  Snapshot taken = AdaptiveStep::snapshot();
  taken.latent_values.assign(series_.begin(), series_.end());
  return taken;
}

}  // namespace longwave::network
