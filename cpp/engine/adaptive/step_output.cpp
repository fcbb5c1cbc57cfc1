// What a chain of the adaptive sampler reports: parameters, diagnostics by scale, and the trend.
#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/adaptive/step.hpp"

namespace longwave {

template <class Visit>
void AdaptiveStep::for_each_turn(Visit visit) const {
  const FeatureKinds& kinds = sampler_.feature_kinds();
  if (!kinds.jumps || !kinds.bends) return;
  const Turns &jumps = *kinds.jumps, &bends = *kinds.bends;
  for (const Feature& jump : features_of(kinds.jumps)) visit(jumps, jump, true);
  for (const Feature& bend : features_of(kinds.bends)) visit(bends, bend, false);
}

void AdaptiveStep::draw_active_signal(Rng& rng) {
  signal_.clear();
  for (const ActiveDetail& detail : tree_.active()) {
    const double share = 1 - tree_prior_.inverse_multiplier(detail.level, detail.state);
    const double variance = noise_.scale() * noise_.variance(grid_->table.class_of[detail.index]) /
                            weight(detail.index);
    signal_.push_back(share * residual_[detail.index] + std::sqrt(share * variance) * rng.normal());
  }
}

double AdaptiveStep::line_slope() const {
  std::vector<double> coefficients(design_.column_count());
  design_.write_coefficients(regression_.coefficients(), coefficients.data());
  return design_.has_slope() ? coefficients[0] : outside_.slope;
}

void AdaptiveStep::record(Scalars& scalars) const {
  for (const double value : sampler_.noise_prior().values(noise_.point(), noise_.scale())) {
    scalars.noise.push_back(value);
  }
  const auto variances = scalars.noise.end() - static_cast<Index>(design_.noise().parts().size());
  const double unevenness = mean_unevenness();
  std::for_each(variances, scalars.noise.end(), [&](double& value) { value *= unevenness; });
  std::vector<double> values(design_.column_count());
  design_.write_coefficients(regression_.coefficients(), values.data());
  const bool has_slope = design_.trend() != TrendKind::constant;
  if (has_slope && !design_.has_slope()) values.insert(values.begin(), outside_.slope);
  const auto n = static_cast<double>(design_.size());
  const std::vector<ActiveDetail>& active = tree_.active();
  const std::vector<Feature>& swells = features_of(sampler_.feature_kinds().swells);
  double level = residual_[0] / std::sqrt(n);
  auto trend_size = static_cast<double>(swells.size());
  if (has_wavelet_trend() && grid_->line_has_details()) {
    // Under Haar's wavelet all detail has a slope of its own.
    const std::vector<double>& line = grid_->columns[0];
    double product = 0;
    for (std::size_t i = 0; i < active.size(); ++i) product += line[active[i].index] * signal_[i];
    for (const Feature& swell : swells) product += swell.height * swell.column.dot(line.data());
    values[0] += product * design_.column_scale(0) * 12 / (n * (n * n - 1));
  }
  double of_jumps = outside_.slope_of_jumps;
  for_each_turn([&](const Turns& kind, const Feature& turn, bool is_jump) {
    const Line own = kind.line_of(turn);
    level += turn.height * (own.level - turn.removed.level);
    values[0] += turn.height * (own.slope - turn.removed.slope);
    of_jumps += is_jump ? turn.height * own.slope : 0;
    trend_size += 1;
  });
  double net_slope = has_slope ? values[0] - of_jumps : 0;
  if (sampler_.mean_scale() != nullptr) {
    if (has_slope) values[0] = seen_.slope;
    std::copy_backward(seen_.coefficients.begin(), seen_.coefficients.end(), values.end());
    net_slope = seen_.net_slope;
    level = seen_.trend.mean();
  }
  if (design_.has_free_trend()) scalars.net_slope.push_back(net_slope);
  if (has_slope) scalars.slope.push_back(values[0]);
  scalars.coefficients.insert(scalars.coefficients.end(), values.begin() + (has_slope ? 1 : 0),
                              values.end());
  scalars.level.push_back(level);
  for (const Block& block : design_.given().blocks) {
    if (block.first == block.end) continue;
    const Eigen::Map<const Eigen::VectorXd> own(&values[block.first + (has_slope ? 1 : 0)],
                                                block.end - block.first);
    Index largest = 0;
    own.cwiseAbs().maxCoeff(&largest);
    if (block.prior == Block::Prior::learned) scalars.of_blocks.push_back(own.norm());
    if (block.prior == Block::Prior::one_of)
      scalars.of_blocks.insert(scalars.of_blocks.end(),
                               {static_cast<double>(largest), own[largest]});
  }
  if (!departures_.shared().empty()) scalars.own_variance.push_back(departures_.variance());

  for (const ActiveDetail& detail : active) {
    trend_size += 1 - tree_prior_.inverse_multiplier(detail.level, detail.state);
  }
  for (Index i = 0; i < grid_->table.block_size; ++i) {
    const double signal = noise_.smooth_variances()[i];
    trend_size += signal / (signal + noise_.block_noise_variance(i));
  }
  scalars.trend_size.push_back(trend_size);
  record_octaves(scalars);
}

void AdaptiveStep::record_octaves(Scalars& scalars) const {
  const std::size_t first = scalars.octave_count.size();
  const std::vector<Index>& edges = design_.coarse_octaves();
  const std::size_t coarse = first + design_.level_count();
  for (auto* field : {&scalars.octave_count, &scalars.octave_fitted, &scalars.octave_observed,
                      &scalars.octave_ratio}) {
    field->resize(coarse + edges.size() - 1);
  }
  std::vector<double> whitened(residual_.begin() + 1, residual_.begin() + grid_->coarse_size());
  std::vector<double> whole = whitened;
  noise_.block_factor().whiten(whitened.data());
  for (const FeatureSampler& kind : features_) {
    if (holds_jumps(kind) || holds_spikes(kind)) continue;
    for (const Feature& feature : kind.features()) {
      for (std::size_t i = 0; i < whole.size(); ++i)
        whole[i] += feature.height * feature.column.leading[i + 1];
    }
  }
  for (std::size_t k = 0; k + 1 < edges.size(); ++k) {
    const auto count = static_cast<double>(edges[k] - edges[k + 1]);
    scalars.octave_count[coarse + k] = count;
    for (Index i = edges[k + 1] - 1; i < edges[k] - 1; ++i) {
      scalars.octave_fitted[coarse + k] += noise_.scale() * noise_.block_noise_variance(i) / count;
      scalars.octave_observed[coarse + k] += whole[i] * whole[i] / count;
      scalars.octave_ratio[coarse + k] += whitened[i] * whitened[i] / (noise_.scale() * count);
    }
  }
  for (Index c = 0; c < grid_->table.class_count(); ++c) {
    const auto [offset, size, level] = grid_->table.classes[c];
    const double variance = noise_.scale() * noise_.variance(c);
    const auto count = static_cast<double>(grid_->basis.levels()[level].size);
    scalars.octave_count[first + level] = count;
    scalars.octave_fitted[first + level] += static_cast<double>(size) * variance / count;
    scalars.octave_observed[first + level] += (evidence_.energy[c] + signal_energy_[c]) / count;
    scalars.octave_ratio[first + level] += evidence_.energy[c] / (variance * count);
  }
}

Snapshot AdaptiveStep::snapshot() const {
  Snapshot taken = latent_snapshot();
  if (loudness_) {
    loudness_->describe(taken);
    taken.widening = {static_cast<float>(widening_.growth()),
                      static_cast<float>(widening_.middle() / mean_unevenness())};
  }
  if (season_) taken.season.assign(season_->terms().begin(), season_->terms().end());
  if (rows_) taken.latent_values.assign(series_.begin(), series_.end());
  if (sampler_.mean_scale() == nullptr) return taken;
  const Skew& skew = rows_->skew();
  taken.skew = {skew.side, skew.centre, skew.reach, skew.power, skew.shift, skew.gain, skew.top};
  taken.latent_spread = {latent_.spread};
  taken.latent_coefficients.assign(latent_.coefficients.begin(), latent_.coefficients.end());
  const Eigen::ArrayXf trend = latent_.trend.cast<float>();
  taken.latent_trend.assign(trend.begin(), trend.end());
  taken.latent_jumps = std::exchange(taken.jumps, seen_.jumps);
  taken.latent_bends = std::exchange(taken.bends, seen_.bends);
  return taken;
}

void AdaptiveStep::write_mean_scale(Rng& rng) {
  const Snapshot events = latent_snapshot();
  Eigen::ArrayXf trend(design_.size());
  draw_latent_trend(rng, trend.data(), nullptr);
  Eigen::VectorXd values(design_.column_count());
  design_.write_coefficients(regression_.coefficients(), values.data());
  latent_ = {trend.cast<double>(), values.tail(design_.given().covariates.cols()), events.jumps,
             events.bends};
  seen_ =
      sampler_.mean_scale()->of(latent_, {*rows_, series_, events.wild_points, widening_.growth()});
}

Snapshot AdaptiveStep::latent_snapshot() const {
  Snapshot taken;
  const FeatureKinds& kinds = sampler_.feature_kinds();
  const auto events = [&](const auto& kind, double unit) {
    std::vector<Event> found;
    for (const Feature& each : features_of(kind))
      found.push_back({each.position, each.height * unit});
    return found;
  };
  taken.jumps = events(kinds.jumps, 1);
  taken.bends = events(kinds.bends, 1 / static_cast<double>(design_.size()));
  taken.wild_points = events(kinds.spikes, 1);
  taken.jumps.insert(taken.jumps.end(), outside_.jumps.begin(), outside_.jumps.end());
  taken.bends.insert(taken.bends.end(), outside_.bends.begin(), outside_.bends.end());
  return taken;
}

void AdaptiveStep::draw_trend(Rng& rng, float* draw, double* mean) {
  if (sampler_.mean_scale() == nullptr) return draw_latent_trend(rng, draw, mean);
  Eigen::Map<Eigen::ArrayXd>(mean, design_.size()) = seen_.trend;
  Eigen::Map<Eigen::ArrayXf>(draw, design_.size()) = seen_.trend.cast<float>();
}

void AdaptiveStep::draw_latent_trend(Rng& rng, float* draw, double* mean) {
  const Index size = grid_->table.block_size;
  const std::vector<float>& variances = noise_.smooth_variances();
  // The smooth part's mean given some data, from their covariance with it.
  const auto regress = [&](std::vector<double> data) {
    noise_.block_factor().whiten(data.data());
    noise_.block_factor().whiten_transposed(data.data());
    for (Index i = 0; i < size; ++i) data[i] *= variances[i];
    return data;
  };
  std::vector<double> block(residual_.begin() + 1, residual_.begin() + 1 + size);
  if (mean != nullptr) write_trend(regress(block), false, mean);

  // A draw from the prior, corrected by the regression on its own simulated data (Matheron's rule).
  std::vector<double> smooth(size);
  if (BlockFactor noise_factor;
      noise_.coarse_prior().present && noise_factor.compute(noise_.block_noise(), nullptr, size)) {
    const double spread = std::sqrt(noise_.scale());
    std::vector<double> noise(size);
    for (double& value : noise) value = spread * rng.normal();
    noise_factor.colour(noise.data());
    for (Index i = 0; i < size; ++i) {
      smooth[i] = spread * std::sqrt(variances[i]) * rng.normal();
      block[i] -= smooth[i] + noise[i];
    }
  }
  block = regress(block);
  for (Index i = 0; i < size; ++i) block[i] += smooth[i];
  write_trend(block, true, draw);
}

template <class Scalar>
void AdaptiveStep::write_trend(const std::vector<double>& block, bool with_noise, Scalar* out) {
  const Index n = design_.size();
  trend_.assign(n, 0);
  std::copy(block.begin(), block.end(), trend_.begin() + 1);
  const std::vector<ActiveDetail>& active = tree_.active();
  for (std::size_t i = 0; i < active.size(); ++i) {
    const double share = 1 - tree_prior_.inverse_multiplier(active[i].level, active[i].state);
    trend_[active[i].index] =
        static_cast<float>(with_noise ? signal_[i] : share * residual_[active[i].index]);
  }
  for (const Feature& swell : features_of(sampler_.feature_kinds().swells)) {
    swell.column.add_to(trend_.data(), swell.height);
  }
  grid_->transform().inverse(trend_.data(), trend_scratch_);
  Line line{residual_[0] / std::sqrt(static_cast<double>(n)), line_slope()};
  turns_.clear();
  for_each_turn([&](const Turns& kind, const Feature& turn, bool /*is_jump*/) {
    turns_.resize(n + 1);
    kind.add_curvature(turn, turns_.data());
    line.level -= turn.height * turn.removed.level;
    line.slope -= turn.height * turn.removed.slope;
  });
  double rise = 0, height = 0;
  for (Index i = 0; !turns_.empty() && i < n; ++i)
    trend_[i] += static_cast<float>(height += rise += turns_[i]);
  for (std::size_t i = 0; i < outside_.shape.size(); ++i)
    trend_[i] += static_cast<float>(outside_.shape[i]);
  const double first = line.level - line.slope * static_cast<double>(n - 1) / 2;
  simd::vectorised([&] {
    const float* __restrict rest = trend_.data();
    const auto count = static_cast<std::int32_t>(n);
    for (std::int32_t i = 0; i < count; ++i)
      out[i] = static_cast<Scalar>(first + line.slope * i + rest[i]);
  });
}

}  // namespace longwave
