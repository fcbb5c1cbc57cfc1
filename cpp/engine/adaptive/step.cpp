#include "engine/adaptive/step.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/robust_sd.hpp"

namespace longwave {
namespace {

/// The dearest updates are made in one of this many sweeps.
constexpr Index kRarely = 4;
/// Noise that was uneven for this long in the warm-up may well be, so that is asked in every sweep.
constexpr Index kUnevenSweeps = 15;

std::vector<Index> level_sizes(const Grid& grid) {
  std::vector<Index> sizes;
  for (const auto& level : grid.basis.levels()) sizes.push_back(level.size);
  return sizes;
}

LONGWAVE_INLINE double weighted_squares(const double* values, const float* weights, Index count) {
  simd::Doubles totals{};
  Index i = 0;
  for (; i + simd::kDoubleLanes <= count; i += simd::kDoubleLanes) {
    const simd::Doubles value = simd::load(values + i);
    totals +=
        value * value * simd::Doubles{weights[i], weights[i + 1], weights[i + 2], weights[i + 3]};
  }
  for (; i < count; ++i) totals += {values[i] * values[i] * weights[i], 0, 0, 0};
  return simd::sum(totals);
}

}  // namespace

AdaptiveStep::AdaptiveStep(const AdaptiveSampler& sampler, Rng& rng)
    : sampler_(sampler),
      design_(sampler.design()),
      grid_(&design_.grid(0)),
      noise_(design_, sampler.noise_prior()),
      tree_prior_(level_sizes(*grid_), rng),
      departures_(sampler.observations()),
      regression_(design_, departures_),
      widening_(sampler.observations().values),
      gap_sampler_(design_, sampler.gaps()),
      series_(sampler.gaps().size() > 0 ? sampler.gaps().filled : std::vector<double>()),
      outside_{sampler.observations().offset} {
  const auto add = [&](const auto& kind) {
    if (kind) features_.emplace_back(*kind);
  };
  add(sampler.feature_kinds().jumps);
  add(sampler.feature_kinds().bends);
  add(sampler.feature_kinds().swells);
  add(sampler.feature_kinds().spikes);
  if (design_.allows_uneven_noise())
    loudness_ = std::make_unique<Loudness>(design_.cells(), sampler.plain_values());
  if (design_.has_season()) season_.emplace(design_.phases());
  if (sampler.intervals() == nullptr) return;
  skew_point_ = sampler.first_skew();
  rows_ = std::make_unique<LatentRows>(*sampler.intervals(), sampler.skew_at(skew_point_), rng);
  next_rows_ = std::make_unique<LatentRows>(*rows_);
  adopt_rows();
}

void AdaptiveStep::settle(Rng& rng) {
  move_to(rng.below(design_.grid_count()));
  for (int round = 0; round < 3; ++round) {
    if (round > 0) draw_gaps(rng);
    for (int i = 0; round > 0 && i < 3; ++i) draw_rows(rng);
    draw_mean(rng, true, true);
    if (has_wavelet_trend()) {
      settle_on_robust_variances(rng);
    } else {
      gather_rest(rng);
      gather_evidence();
      noise_.search(rng, evidence_);
      noise_.draw_scale(rng, evidence_);
    }
  }
  for (int round = 0; loudness_ && round < 8; ++round) {
    gather_rest(rng);
    draw_unevenness(rng, true, true);
    gather_evidence();
    noise_.draw_scale(rng, evidence_);
  }
  if (!sampler_.has_tree()) return;
  standardise();
  tree_prior_.make_room_for(*std::max_element(standardised_.begin(), standardised_.end()));
  draw_tree(rng);
}

// Fits the noise to details clipped at a random threshold, with the coarse block left to the trend.
// Chains thus start with different ideas of how much is signal, and none is misled by a jump.
void AdaptiveStep::settle_on_robust_variances(Rng& rng) {
  const std::vector<double> unclipped = residual_;
  const double threshold = 1.5 + 1.5 * rng.uniform();
  for (const auto& [offset, size] : grid_->basis.levels()) {
    const double limit = threshold * robust_sd(&residual_[offset], size, 4096) + 1e-13;
    for (Index i = offset; i < offset + size; ++i) {
      residual_[i] = std::clamp(residual_[i], -limit, limit);
    }
  }
  if (design_.level_count() > 0) std::fill_n(residual_.begin(), grid_->coarse_size(), 0);
  gather_rest(rng);
  gather_evidence();
  noise_.assign(noise_.point(), noise_.scale(), {design_.level_count() > 0, 30, 1, 0});
  noise_.search(rng, evidence_);
  noise_.draw_scale(rng, evidence_);

  residual_ = unclipped;
  gather_rest(rng);
  const double* block = evidence_.block.data();
  const Index size = grid_->table.block_size;
  const double mean_square = simd::dot(block, block, size) / static_cast<double>(size);
  noise_.assign(noise_.point(), noise_.scale(),
                {true, std::min(std::log1p(mean_square / noise_.scale()), 40.0), rng.uniform(),
                 rng.uniform()});
  noise_.draw_coarse_prior(rng, evidence_, [](const StateArray&) { return 0.0; }, 20);
}

void AdaptiveStep::advance(Rng& rng, bool warming_up) {
  // Another grid and the gaps cost more than the rest, and seldom need drawing as often.
  if (--until_full_ <= 0) {
    move_to(rng.below(design_.grid_count()));
    if (has_wavelet_trend()) draw_tree(rng);
    // Values drawn on the last grid would look too rough on this one, and so would lower d.
    draw_gaps(rng);
    until_full_ = series_.empty() && sampler_.has_tree()               ? 1
                  : 4 * sampler_.gaps().missing_count > design_.size() ? kRarely / 2
                                                                       : kRarely;
  } else if (has_wavelet_trend()) {
    draw_tree(rng);
  }
  draw_rows(rng);
  // A family's own moves cost several times these.
  for (int round = sampler_.mean_scale() != nullptr && !sampler_.has_tree() ? 2 : 1; round > 0;
       --round) {
    draw_noise(rng, warming_up);
    draw_mean(rng, warming_up);
  }
  // Beside the passes over a long series, more turns for the trend's rival parts cost little.
  const Index extra = std::min<Index>(design_.size() / 700, 8);
  for (int round = 0; round < extra && !sampler_.has_tree(); ++round) {
    if (has_wavelet_trend()) draw_tree(rng);
    draw_features(rng, warming_up, false);
  }
  if (rows_) draw_skew(rng, warming_up);
  // The mean of what is seen depends on the widening only through a curved family.
  if (loudness_ && (sweeps_ % kRarely == 1 || sampler_.mean_scale() != nullptr)) draw_widening(rng);
  draw_active_signal(rng);
  if (!warming_up && sampler_.mean_scale() != nullptr) write_mean_scale(rng);
}

std::vector<double> AdaptiveStep::residual_series() {
  std::vector<double> series = residual_;
  grid_->transform().inverse(series.data(), scratch_);
  return series;
}

std::vector<double> AdaptiveStep::observed_residuals() {
  std::vector<double> residuals = residual_series();
  const Eigen::VectorXd& observed = sampler_.observations().values;
  for (Index i = 0; !sampler_.gaps().measurements.empty() && i < observed.size(); ++i) {
    if (!std::isnan(observed[i])) residuals[i] += observed[i] - series_[i];
  }
  return residuals;
}

void AdaptiveStep::move_to(Index grid) {
  if (grid != grid_index_ && noise_.move_to(design_.grid(grid))) grid_index_ = grid;
  grid_ = &design_.grid(grid_index_);
  if (series_.empty()) {
    regression_.subtract_fit(*grid_, sampler_.transformed(grid_index_), residual_);
  } else {
    residual_ = series_;
    grid_->forward(residual_.data(), scratch_);
    regression_.subtract_fit(*grid_, residual_, residual_);
  }
  for (FeatureSampler& kind : features_) kind.subtract_fit(*grid_, residual_);
  if (!outside_.offset.empty()) {
    moved_ = outside_.offset;
    grid_->forward(moved_.data(), scratch_);
    for (Index i = 0; i < design_.size(); ++i) residual_[i] -= moved_[i];
  }
  write_weights();
}

void AdaptiveStep::write_weights() {
  weights_.clear();
  const auto multiply = [&](const float* factors, const auto& places) {
    weights_.resize(design_.size(), 1);
    for (Index i = grid_->coarse_size(); i < design_.size(); ++i) weights_[i] *= factors[places[i]];
  };
  if (loudness_) multiply(widening_.weights().data(), design_.stretches(grid_index_));
  if (loudness_ && !loudness_->is_steady())
    multiply(loudness_->weights().data(), design_.nodes(grid_index_));
  if (season_ && !season_->is_steady())
    multiply(season_->weights().data(), design_.slots(grid_index_));
}

void AdaptiveStep::draw_curve(Rng& rng, const std::function<double(const StateArray&)>& roots) {
  evidence_.block.assign(residual_.begin() + 1, residual_.begin() + grid_->coarse_size());
  noise_.draw_coarse_prior(rng, evidence_, roots, 3, shock_odds_share());
}

void AdaptiveStep::draw_tree(Rng& rng) {
  if (!sampler_.has_tree()) return draw_curve(rng, [](const StateArray&) { return 0; });
  standardise();
  tree_.pass_up(rng, *grid_, tree_prior_, standardised_.data());
  draw_curve(rng, [&](const StateArray& roots) { return tree_.log_likelihood(roots); });
  tree_.walk_down(rng, *grid_, tree_prior_, noise_.coarse_prior().root_probabilities(),
                  standardised_.data());
  tree_prior_.draw_probabilities(rng, tree_.counts());
  tree_prior_.draw_ratios(rng, tree_.counts());
}

void AdaptiveStep::draw_noise(Rng& rng, bool warming_up) {
  gather_rest(rng);
  if (loudness_) {
    // Latent rows look like the noise that they were drawn with, so a start can be slow to undo.
    const bool is_open = uneven_sweeps_ > kUnevenSweeps || (warming_up && rows_);
    draw_unevenness(rng, ++sweeps_ % kRarely == 0 || is_open, warming_up);
    uneven_sweeps_ += warming_up && !loudness_->is_steady() ? 1 : 0;
  }
  gather_evidence();
  noise_.draw_shape(rng, evidence_, warming_up);
  noise_.draw_scale(rng, evidence_);
}

void AdaptiveStep::draw_mean(Rng& rng, bool warming_up, bool settling) {
  const Covariance covariance = this->covariance();
  precisions_.resize(design_.size());
  covariance.write_precisions(precisions_.data());
  // The noise was drawn with the slope integrated out, so the slope must come next.
  regression_.draw_coefficients(rng, covariance, precisions_, residual_, settling);
  departures_.draw(rng);
  if (warming_up) variance_ratio_ = noise_.scale() / departures_.variance();
  draw_features(rng, warming_up, settling);
  regression_.draw_selection_prior(rng, noise_.scale());
}

void AdaptiveStep::draw_features(Rng& rng, bool warming_up, bool settling) {
  const Covariance covariance = this->covariance();
  for (FeatureSampler& kind : features_) {
    const FeatureSampler::Context context{rng, covariance, precisions_, residual_,
                                          is_like_a_shock(kind) ? shock_odds_share() : 1};
    // A starting feature must fit well before the tree is drawn, or the tree will take its place.
    for (int round = 0; settling && round < 6; ++round) kind.draw_heights(context);
    if (!settling) kind.draw(context, warming_up);
  }
}

void AdaptiveStep::draw_gaps(Rng& rng) {
  if (sampler_.gaps().size() > 0) gap_sampler_.draw(rng, covariance(), residual_, series_);
}

void AdaptiveStep::standardise() {
  standardised_.resize(design_.size() + simd::kLanes);
  simd::vectorised([&] {
    const VarianceTable& table = grid_->table;
    for (Index c = 0; c < table.class_count(); ++c) {
      const double precision = 1 / (noise_.scale() * noise_.variance(c));
      const double* __restrict in = &residual_[table.classes[c].offset];
      float* __restrict out = &standardised_[table.classes[c].offset];
      const Index size = table.classes[c].size;
      for (Index i = 0; i < size; ++i) out[i] = static_cast<float>(in[i] * in[i] * precision);
    }
    const float* __restrict factors = weights_.data();
    const auto count = static_cast<Index>(weights_.size());
    for (Index i = grid_->coarse_size(); i < count; ++i) standardised_[i] *= factors[i];
  });
  for (const std::int32_t index : sampler_.unseen(grid_index_)) standardised_[index] = -1;
}

void AdaptiveStep::gather_evidence() {
  const VarianceTable& table = grid_->table;
  const std::vector<ActiveDetail>& active = tree_.active();
  // Active details are set aside, since subtracting their squares could cancel the noise's.
  scratch_.resize(std::max(scratch_.size(), active.size()));
  for (std::size_t i = 0; i < active.size(); ++i) {
    scratch_[i] = std::exchange(residual_[active[i].index], 0);
  }
  evidence_.energy.resize(table.class_count());
  simd::vectorised([&] {
    for (Index c = 0; c < table.class_count(); ++c) {
      const auto [offset, size, level] = table.classes[c];
      const double* values = &residual_[offset];
      if (!weights_.empty()) {
        evidence_.energy[c] = weighted_squares(values, &weights_[offset], size);
      } else {
        evidence_.energy[c] = size == 1 ? *values * *values : simd::dot(values, values, size);
      }
    }
  });
  signal_energy_.assign(table.class_count(), 0);
  for (std::size_t i = 0; i < active.size(); ++i) {
    const double value = residual_[active[i].index] = scratch_[i];
    const double square = value * value * weight(active[i].index);
    const double share = tree_prior_.inverse_multiplier(active[i].level, active[i].state);
    evidence_.energy[table.class_of[active[i].index]] += square * share;
    signal_energy_[table.class_of[active[i].index]] += square * (1 - share);
  }
}

void AdaptiveStep::gather_rest(Rng& rng) {
  evidence_.block.assign(residual_.begin() + 1, residual_.begin() + grid_->coarse_size());
  regression_.add_evidence(evidence_);
  evidence_.other_count += sampler_.observations().prior_count;
  evidence_.other_energy += sampler_.least_energy();
  for (const FeatureSampler& kind : features_) kind.add_evidence(rng, noise_.scale(), evidence_);
}

}  // namespace longwave
