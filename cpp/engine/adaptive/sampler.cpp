#include "engine/adaptive/sampler.hpp"

#include <cmath>
#include <stdexcept>
#include <utility>

#include "engine/adaptive/loudness.hpp"
#include "engine/adaptive/step.hpp"

namespace longwave {

AdaptiveSampler::AdaptiveSampler(std::shared_ptr<const AdaptiveDesign> design,
                                 const Observations& observations)
    : Sampler(design->size(), design->trend() == TrendKind::wavelet, 0),
      design_(std::move(design)),
      gaps_(observations),
      noise_prior_(design_->noise(), gaps_.shared_variance) {
  if (observations.values.size() != size || size < 8) {
    throw std::invalid_argument("y must be as long as its design, with at least 8 values.");
  }
  if (design_->grid(0).basis.interval() == nullptr && !observations.complete()) {
    throw std::invalid_argument("This design was prepared for series without gaps or errors.");
  }
  default_warmup = Index{has_free_trend ? 150 : 80} * (noise_prior_.dimension() > 1 ? 2 : 1);
  std::vector<double> scratch;
  for (Index i = 0; gaps_.size() == 0 && i < design_->grid_count(); ++i) {
    throw_if_stopped();
    transformed_.push_back(gaps_.filled);
    design_->grid(i).forward(transformed_.back().data(), scratch);
  }
  weights_.resize(design_->grid_count());
  unseen_.resize(design_->grid_count());
  if (!has_free_trend) return;
  if (gaps_.missing_count > 0) find_unseen(observations);
  learn_from_pilot(observations);
}

// Signal there could only be made up. Once drawn into a gap on one grid it would not be sparse on
// the next, and would spread from grid to grid until it filled the gap.
void AdaptiveSampler::find_unseen(const Observations& observations) {
  constexpr double kMostMissing = 0.7;
  std::vector<double> missing(size + 1);
  for (Index i = 0; i < size; ++i) {
    missing[i + 1] = missing[i] + (std::isnan(observations.values[i]) ? 1 : 0);
  }
  for (Index i = 0; i < design_->grid_count(); ++i) {
    const std::vector<float> shares = design_->grid(i).local_means(missing);
    for (Index k = design_->grid(i).coarse_size(); k < size; ++k) {
      if (shares[k] > kMostMissing) unseen_[i].push_back(static_cast<std::int32_t>(k));
    }
  }
}

void AdaptiveSampler::learn_from_pilot(const Observations& observations) {
  // A pilot chain takes out the covariates and fits the noise roughly.
  // Its seed is fixed, so the model is the same in all runs.
  Rng rng(0);
  AdaptiveStep pilot(*this, rng);
  pilot.settle(rng);
  std::vector<double> noise = pilot.residual_series();
  feature_kinds_.emplace(
      FeatureKinds{Jumps(observations.values, noise),
                   Swells(size, design_->rule().nodes(), pilot.noise().spectrum()),
                   Spikes(observations.values, noise)});
  for (Index i = 0; i < size; ++i) {
    if (std::isnan(observations.values[i])) noise[i] = observations.values[i];
  }
  const std::vector<double> loudness = cumulative_loudness(noise);
  const Index stretches = loudness.empty() ? 0 : std::min<Index>(size / 8, 4096);
  for (Index k = 0; k < stretches; ++k) {
    const Index from = k * size / stretches, to = (k + 1) * size / stretches;
    loudness_.push_back(static_cast<float>((loudness[to] - loudness[from]) / (to - from)));
  }
  for (Index i = 0; !loudness.empty() && i < design_->grid_count(); ++i) {
    weights_[i] = design_->grid(i).local_means(loudness);
    for (float& weight : weights_[i]) weight = 1 / std::max(weight, 1e-6F);
  }
}

std::unique_ptr<Step> AdaptiveSampler::start(Rng& rng) const {
  auto step = std::make_unique<AdaptiveStep>(*this, rng);
  step->settle(rng);
  return step;
}

}  // namespace longwave
