#include "engine/adaptive/sampler.hpp"

#include <cmath>
#include <stdexcept>
#include <utility>

#include "engine/adaptive/loudness.hpp"
#include "engine/adaptive/step.hpp"

namespace longwave {

AdaptiveSampler::AdaptiveSampler(std::shared_ptr<const AdaptiveDesign> design,
                                 const Observations& observations)
    : design_(std::move(design)),
      gaps_(observations),
      noise_prior_(design_->noise(), gaps_.shared_variance) {
  if (observations.values.size() != design_->size() || design_->size() < 8) {
    throw std::invalid_argument("y must be as long as its design, with at least 8 values.");
  }
  if (design_->grid(0).cosines && !observations.complete()) {
    throw std::invalid_argument("This design was prepared for series without gaps or errors.");
  }
  std::vector<double> scratch;
  for (Index i = 0; gaps_.size() == 0 && i < design_->grid_count(); ++i) {
    throw_if_stopped();
    transformed_.push_back(gaps_.filled);
    design_->grid(i).forward(transformed_.back().data(), scratch);
  }
  weights_.resize(design_->grid_count());
  unseen_.resize(design_->grid_count());
  if (!has_free_trend()) return;
  if (gaps_.missing_count > 0) find_unseen(observations);
  learn_from_pilot(observations);
}

// Signal there could only be made up. Once drawn into a gap on one grid it would not be sparse on
// the next, and would spread from grid to grid until it filled the gap.
void AdaptiveSampler::find_unseen(const Observations& observations) {
  constexpr double kMostMissing = 0.7;
  std::vector<double> missing(design_->size() + 1);
  for (Index i = 0; i < design_->size(); ++i) {
    missing[i + 1] = missing[i] + (std::isnan(observations.values[i]) ? 1 : 0);
  }
  for (Index i = 0; i < design_->grid_count(); ++i) {
    const std::vector<float> shares = design_->grid(i).local_means(missing);
    for (Index k = design_->grid(i).coarse_size(); k < design_->size(); ++k) {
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
  feature_kinds_.emplace(FeatureKinds{
      Jumps(noise), Swells(design_->size(), design_->rule().nodes(), pilot.noise().spectrum()),
      Spikes(observations, noise)});
  for (Index i = 0; i < design_->size(); ++i) {
    if (std::isnan(observations.values[i])) noise[i] = observations.values[i];
  }
  const std::vector<double> loudness = cumulative_loudness(noise);
  for (Index i = 0; !loudness.empty() && i < design_->grid_count(); ++i) {
    weights_[i] = design_->grid(i).local_means(loudness);
    for (float& weight : weights_[i]) weight = 1 / std::max(weight, 1e-6F);
  }
}

std::vector<std::string> AdaptiveSampler::names() const {
  std::vector<std::string> names = noise_prior_.names();
  if (design_->has_slope()) names.emplace_back("slope");
  for (Index j = 0; j < design_->column_count() - (design_->has_slope() ? 1 : 0); ++j) {
    names.push_back("beta[" + std::to_string(j) + "]");
  }
  names.emplace_back("_level");
  names.emplace_back("_trend_size");
  for (int level = 1; level <= design_->level_count(); ++level) {
    for (const char* kind : {"count", "fitted", "observed", "ratio"}) {
      names.push_back(std::string("_scale_") + kind + "[" + std::to_string(level) + "]");
    }
  }
  return names;
}

Index AdaptiveSampler::default_warmup() const {
  const Index base = has_free_trend() ? 150 : 80;
  return noise_prior_.dimension() > 1 ? 2 * base : base;
}

std::unique_ptr<Step> AdaptiveSampler::start(Rng& rng) const {
  auto step = std::make_unique<AdaptiveStep>(*this, rng);
  step->settle(rng);
  return step;
}

}  // namespace longwave
