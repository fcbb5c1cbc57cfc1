#include "engine/adaptive/step.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/robust_sd.hpp"

namespace longwave {
namespace {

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
  for (; i < count; ++i) totals[0] += values[i] * values[i] * weights[i];
  return simd::sum(totals);
}

}  // namespace

AdaptiveStep::AdaptiveStep(const AdaptiveSampler& sampler, Rng& rng)
    : sampler_(sampler),
      design_(sampler.design()),
      grid_(&design_.grid(0)),
      noise_(design_, sampler.noise_prior()),
      tree_prior_(level_sizes(*grid_), rng),
      regression_(design_),
      gap_sampler_(design_, sampler.gaps()),
      series_(sampler.gaps().size() > 0 ? sampler.gaps().filled : std::vector<double>()) {
  if (const auto& kinds = sampler.feature_kinds()) {
    features_.emplace_back(kinds->jumps);
    features_.emplace_back(kinds->swells);
    features_.emplace_back(kinds->spikes);
  }
}

void AdaptiveStep::settle(Rng& rng) {
  move_to(rng.below(design_.grid_count()));
  for (int round = 0; round < 3; ++round) {
    if (round > 0) draw_gaps(rng);
    draw_mean(rng, true);
    if (has_wavelet_trend()) {
      settle_on_robust_variances(rng);
    } else {
      gather_evidence();
      noise_.search(rng, evidence_);
      noise_.draw_scale(rng, evidence_);
    }
  }
  if (!has_wavelet_trend()) return;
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
  gather_evidence();
  noise_.assign(noise_.point(), noise_.scale(), {design_.level_count() > 0, 30, 1, 0});
  noise_.search(rng, evidence_);
  noise_.draw_scale(rng, evidence_);

  residual_ = unclipped;
  gather_evidence();
  const double* block = evidence_.block.data();
  const Index size = grid_->table.block_size;
  const double mean_square = simd::dot(block, block, size) / static_cast<double>(size);
  noise_.assign(noise_.point(), noise_.scale(),
                {true, std::min(std::log1p(mean_square / noise_.scale()), 40.0), rng.uniform(),
                 rng.uniform()});
  noise_.draw_coarse_prior(rng, evidence_, [](const StateArray&) { return 0.0; }, 20);
}

void AdaptiveStep::advance(Rng& rng, bool warming_up) {
  move_to(rng.below(design_.grid_count()));
  if (has_wavelet_trend()) draw_tree(rng);
  // Values drawn on the last grid would look too rough on this one, and so would lower d.
  draw_gaps(rng);
  draw_noise(rng, warming_up);
  draw_mean(rng);
  // Gaps cost far more than the rest of a sweep, so each draw of them is used twice.
  if (!series_.empty()) {
    if (has_wavelet_trend()) draw_tree(rng);
    draw_noise(rng, warming_up);
    draw_mean(rng);
  }
  draw_active_signal(rng);
}

std::vector<double> AdaptiveStep::residual_series() {
  std::vector<double> series = residual_;
  grid_->transform().inverse(series.data(), scratch_);
  return series;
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
}

void AdaptiveStep::draw_tree(Rng& rng) {
  standardise();
  tree_.pass_up(rng, *grid_, tree_prior_, standardised_.data());
  evidence_.block.assign(residual_.begin() + 1, residual_.begin() + grid_->coarse_size());
  noise_.draw_coarse_prior(
      rng, evidence_, [&](const StateArray& roots) { return tree_.log_likelihood(roots); }, 3);
  tree_.walk_down(rng, *grid_, tree_prior_, noise_.coarse_prior().root_probabilities(),
                  standardised_.data());
  tree_prior_.draw_probabilities(rng, tree_.counts());
  tree_prior_.draw_ratios(rng, tree_.counts());
}

void AdaptiveStep::draw_noise(Rng& rng, bool warming_up) {
  gather_evidence();
  for (const FeatureSampler& kind : features_) kind.add_evidence(rng, noise_.scale(), evidence_);
  noise_.draw_shape(rng, evidence_, warming_up);
  noise_.draw_scale(rng, evidence_);
}

void AdaptiveStep::draw_mean(Rng& rng, bool settling) {
  const Covariance covariance = this->covariance();
  precisions_.resize(design_.size());
  covariance.write_precisions(precisions_.data());
  const FeatureSampler::Context context{rng, covariance, precisions_, residual_};
  for (FeatureSampler& kind : features_) {
    // A starting feature must fit well before the tree is drawn, or the tree will take its place.
    for (int round = 0; settling && round < 6; ++round) kind.draw_heights(context);
    if (!settling) kind.draw(context);
  }
  regression_.draw_coefficients(rng, covariance, precisions_, residual_);
  regression_.draw_selection_prior(rng, noise_.scale());
}

void AdaptiveStep::draw_gaps(Rng& rng) {
  if (series_.empty()) return;
  gap_sampler_.draw(rng, covariance(), residual_, series_);
  if (!features_.empty() && slide_jumps_within_gaps(rng)) move_to(grid_index_);
}

// Only the unknown values could hold a jump in place inside a gap, so they move along with it.
bool AdaptiveStep::slide_jumps_within_gaps(Rng& rng) {
  const auto n = static_cast<double>(design_.size());
  const auto unit_slope = [&](Index position) {
    const auto before = static_cast<double>(position);
    return 6 * before * (n - before) / (n * (n * n - 1));
  };
  bool moved = false;
  for (Feature& jump : features_.front().features()) {
    const auto [start, end] = sampler_.gaps().gap_touching(jump.position);
    if (start == end) continue;
    const Index lowest = std::max<Index>(start, 1);
    const Index position = lowest + rng.below(std::min(end, design_.size() - 1) - lowest + 1);
    for (Index i = position; i < jump.position; ++i) series_[i] += jump.height;
    for (Index i = jump.position; i < position; ++i) series_[i] -= jump.height;
    if (!grid_->line_has_details()) {
      regression_.add_to_slope(jump.height * (unit_slope(position) - unit_slope(jump.position)));
    }
    moved = moved || position != jump.position;
    jump.position = position;
  }
  return moved;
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
    const float* __restrict factors = weights().data();
    const auto count = static_cast<Index>(weights().size());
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
      if (!weights().empty()) {
        evidence_.energy[c] = weighted_squares(values, &weights()[offset], size);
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
  evidence_.block.assign(residual_.begin() + 1, residual_.begin() + grid_->coarse_size());
  regression_.add_evidence(evidence_);
}

}  // namespace longwave
