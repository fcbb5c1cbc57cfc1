#include "engine/prepared.hpp"

#include <utility>

#include "engine/adaptive/sampler.hpp"
#include "engine/published/samplers.hpp"

namespace longwave {

PreparedDesign::PreparedDesign(std::string method, Design design)
    : method_(std::move(method)), design_(std::move(design)) {}

Posterior PreparedDesign::fit(const Observations& observations, const RunSettings& settings,
                              Job& job) {
  if (method_ != "adaptive") {
    return run_chains(*published::make_sampler(method_, design_, observations), settings, job);
  }
  const AdaptiveSampler sampler(adaptive(observations.complete(), settings.threads), observations);
  return run_chains(sampler, settings, job);
}

std::shared_ptr<const AdaptiveDesign> PreparedDesign::adaptive(bool complete, int threads) {
  const std::scoped_lock lock(mutex_);
  auto& shared = adaptive_[complete && needs_cosines(design_) ? 1 : 0];
  if (!shared) shared = std::make_shared<const AdaptiveDesign>(design_, complete, threads);
  return shared;
}

}  // namespace longwave
