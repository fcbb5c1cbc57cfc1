// What a chain of the adaptive sampler reports: parameters, diagnostics by scale, and the trend.
#include <algorithm>
#include <cmath>

#include "engine/adaptive/step.hpp"

namespace longwave {

// Detail that starts finer than this, with nothing broader above it, is a burst of noise.
int AdaptiveStep::finest_origin() const { return std::clamp(design_.level_count() - 2, 0, 3); }

// A spike is a wild point if it stands alone, and the tip of a peak if the tree holds its
// shoulders.
bool AdaptiveStep::tops_a_peak(const Feature& spike) const {
  const int level = finest_origin();
  if (design_.level_count() == 0) return false;
  const Index size = grid_->basis.levels()[level].size;
  const Index nearest = spike.position * size / design_.size();
  for (Index k = std::max<Index>(nearest - 1, 0); k < std::min(nearest + 2, size); ++k) {
    if (tree_.holds_signal(level, k)) return true;
  }
  return false;
}

template <class Visit>
void AdaptiveStep::for_each_trend_feature(Visit visit) const {
  for (const FeatureSampler& kind : features_) {
    for (const Feature& feature : kind.features()) {
      if (&kind != &features_.back() || tops_a_peak(feature)) visit(feature);
    }
  }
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
  return coefficients[0];
}

void AdaptiveStep::record(Scalars& scalars) const {
  for (const double value : sampler_.noise_prior().values(noise_.point(), noise_.scale())) {
    scalars.noise.push_back(value);
  }
  std::vector<double> values(design_.column_count());
  design_.write_coefficients(regression_.coefficients(), values.data());
  const auto n = static_cast<double>(design_.size());
  const std::vector<ActiveDetail>& active = tree_.active();
  double level = residual_[0];
  double trend_size = 0;
  if (has_wavelet_trend()) {
    // The tips of peaks have a level and a slope of their own, as has all detail under Haar.
    const std::vector<double>& line = grid_->columns[0];
    const bool everywhere = grid_->line_has_details();
    double product = 0;
    for (std::size_t i = 0; everywhere && i < active.size(); ++i) {
      if (is_trend(active[i])) product += line[active[i].index] * signal_[i];
    }
    for_each_trend_feature([&](const Feature& feature) {
      const SparseCoefficients& column = feature.column;
      trend_size += 1;
      level += feature.height * column.leading[0];
      product +=
          feature.height * (everywhere ? column.dot(line.data()) : column.leading[1] * line[1]);
    });
    values[0] += product * design_.column_scale(0) * 12 / (n * (n * n - 1));
  }
  if (design_.has_slope()) scalars.slope.push_back(values[0]);
  scalars.coefficients.insert(scalars.coefficients.end(),
                              values.begin() + (design_.has_slope() ? 1 : 0), values.end());
  scalars.level.push_back(level / std::sqrt(n));

  for (const ActiveDetail& detail : active) {
    if (is_trend(detail))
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
  for (auto* field : {&scalars.octave_count, &scalars.octave_fitted, &scalars.octave_observed,
                      &scalars.octave_ratio}) {
    field->resize(first + design_.level_count());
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
  Snapshot taken;
  taken.loudness = sampler_.loudness();
  if (features_.empty()) return taken;
  for (const Feature& jump : features_.front().features()) {
    taken.jumps.push_back({jump.position, jump.height});
  }
  for (const Feature& spike : features_.back().features()) {
    if (!tops_a_peak(spike)) taken.wild_points.push_back({spike.position, spike.height});
  }
  return taken;
}

void AdaptiveStep::draw_trend(Rng& rng, float* draw, double* mean) {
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
  write_trend(regress(block), false, mean);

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
    if (!is_trend(active[i])) continue;
    const double share = 1 - tree_prior_.inverse_multiplier(active[i].level, active[i].state);
    trend_[active[i].index] =
        static_cast<float>(with_noise ? signal_[i] : share * residual_[active[i].index]);
  }
  for_each_trend_feature(
      [&](const Feature& feature) { feature.column.add_to(trend_.data(), feature.height); });
  grid_->transform().inverse(trend_.data(), trend_scratch_);
  const double slope = line_slope();
  const double first =
      residual_[0] / std::sqrt(static_cast<double>(n)) - slope * static_cast<double>(n - 1) / 2;
  simd::vectorised([&] {
    const float* __restrict rest = trend_.data();
    const auto count = static_cast<std::int32_t>(n);
    for (std::int32_t i = 0; i < count; ++i)
      out[i] = static_cast<Scalar>(first + slope * i + rest[i]);
  });
}

}  // namespace longwave
