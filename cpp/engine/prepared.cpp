#include "engine/prepared.hpp"

#include <utility>

#include "engine/adaptive/sampler.hpp"
#include "engine/exact/sampler.hpp"
#include "engine/published/samplers.hpp"

namespace longwave {

namespace {

/// Gives each series a random stream of its own, or draws for unrelated series would move together
/// under one seed. Values are rounded first, so that a change of units changes nothing.
std::uint64_t digest(const Eigen::VectorXd& values) {
  std::uint64_t hash = 0;
  for (const double value : values) {
    const auto rounded = std::isnan(value) ? 0 : std::llround(value * 4096 + 1 / kPi);
    hash = (hash ^ (hash >> 29) ^ static_cast<std::uint64_t>(rounded)) * 0x9e3779b97f4a7c15U + 1;
  }
  return hash;
}

}  // namespace

PreparedDesign::PreparedDesign(std::string method, Design design)
    : method_(std::move(method)), design_(std::move(design)) {}

Posterior PreparedDesign::fit(const Observations& observations, RunSettings settings, Job& job) {
  settings.stream += digest(observations.values);
  if (method_ != "adaptive") {
    return run_chains(*published::make_sampler(method_, design_, observations), settings, job);
  }
  if (const auto shared =
          design_.allows_uneven_noise() || !observations.are_plain() ? nullptr : linear()) {
    if (auto posterior = exact::sample(*shared, observations, settings, job)) {
      posterior->is_exact = true;
      return std::move(*posterior);
    }
  }
  auto sampler = std::make_unique<const AdaptiveSampler>(
      adaptive(observations.complete(), settings.threads), observations);
  if (const SwingRange swings = sampler->likely_swings(); swings.is_open()) {
    Design own = design_;
    own.noise = NoiseModel(swings);
    sampler = std::make_unique<const AdaptiveSampler>(
        std::make_shared<const AdaptiveDesign>(own, observations.complete(), settings.threads),
        observations);
  }
  if (sampler->intervals() != nullptr) settings.kept_weight *= 12;
  Posterior posterior = run_chains(*sampler, settings, job);
  posterior.has_tree = sampler->has_tree();
  return posterior;
}

std::shared_ptr<const exact::LinearDesign> PreparedDesign::linear() {
  const std::scoped_lock lock(mutex_);
  if (!linear_ && method_ == "adaptive" && exact::is_linear(design_)) {
    linear_ = std::make_shared<const exact::LinearDesign>(design_);
  }
  return linear_;
}

std::shared_ptr<const AdaptiveDesign> PreparedDesign::adaptive(bool complete, int threads) {
  const std::scoped_lock lock(mutex_);
  auto& shared = adaptive_[complete && needs_cosines(design_) ? 1 : 0];
  if (!shared) shared = std::make_shared<const AdaptiveDesign>(design_, complete, threads);
  return shared;
}

}  // namespace longwave
