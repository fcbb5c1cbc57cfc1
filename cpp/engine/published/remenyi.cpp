#include "engine/published/remenyi.hpp"

#include <utility>

#include "engine/published/remenyi_chain.hpp"

namespace longwave {
namespace {

class RemenyiSampler final : public Sampler {
 public:
  RemenyiSampler(const Design& design, const Observations& observations)
      : model_(design, observations) {}

  [[nodiscard]] std::vector<std::string> names() const override {
    return model_.regression.names({"sigma2"});
  }
  [[nodiscard]] Index size() const override { return model_.regression.basis.size(); }
  [[nodiscard]] bool has_free_trend() const override { return model_.regression.has_signal(); }
  [[nodiscard]] Index default_warmup() const override { return 1000; }

  [[nodiscard]] std::unique_ptr<Step> start(Rng& rng) const override {
    const published::Regression& regression = model_.regression;
    published::RemenyiState state;
    state.beta = model_.first_beta;
    state.mixing.setOnes(state.beta.size());
    state.signal.setZero(regression.basis.size());
    state.slab_shares.resize(regression.basis.levels().size());
    for (double& share : state.slab_shares) share = 0.5 * rng.uniform();
    state.sigma2 = model_.prior.sigma2_scale * (1 + 4 * rng.uniform());
    state.eta2 = model_.prior.eta2_scale;
    state.tau = model_.prior.tau_scale;
    auto chain = std::make_unique<published::RemenyiChain>(model_, std::move(state));
    chain->draw_beta_prior(rng);
    chain->draw_signal(rng);
    return chain;
  }

 private:
  published::RemenyiModel model_;
};

}  // namespace

std::unique_ptr<Sampler> make_remenyi_sampler(const Design& design,
                                              const Observations& observations) {
  return std::make_unique<RemenyiSampler>(design, observations);
}

}  // namespace longwave
