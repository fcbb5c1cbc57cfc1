#include "engine/published/samplers.hpp"

#include <utility>

#include "engine/published/ko_chain.hpp"
#include "engine/published/remenyi_chain.hpp"

namespace longwave::published {
namespace {

std::unique_ptr<Step> start_chain(const KoModel& model, Rng& rng) {
  const Arfima& noise = model.noise;
  KoState state;
  state.beta = model.first_beta;
  state.sigma2 = model.first_sigma2 * (1 + 4 * rng.uniform());
  if (!noise.fixed_d) state.shape.push_back(0.05 + 0.4 * rng.uniform());
  for (const int order : {noise.ar_order, noise.ma_order}) {
    for (int lag = 1; lag <= order; ++lag) state.shape.push_back((rng.uniform() - 0.5) / lag);
  }
  return std::make_unique<KoChain>(model, std::move(state), rng);
}

std::unique_ptr<Step> start_chain(const RemenyiModel& model, Rng& rng) {
  const Regression& regression = model.regression;
  RemenyiState state;
  state.beta = model.first_beta;
  state.mixing.setOnes(state.beta.size());
  state.signal.setZero(regression.basis.size());
  state.slab_shares.resize(regression.basis.levels().size());
  for (double& share : state.slab_shares) share = 0.5 * rng.uniform();
  state.sigma2 = model.prior.sigma2_scale * (1 + 4 * rng.uniform());
  state.eta2 = model.prior.eta2_scale;
  state.tau = model.prior.tau_scale;
  auto chain = std::make_unique<RemenyiChain>(model, std::move(state));
  chain->draw_beta_prior(rng);
  chain->draw_signal(rng);
  return chain;
}

template <class Model>
class PaperSampler final : public Sampler {
 public:
  PaperSampler(const Design& design, const Observations& observations, Index warmup)
      : Sampler(observations.values.size(), design.trend == TrendKind::wavelet, warmup),
        model_(design, observations) {}
  [[nodiscard]] std::unique_ptr<Step> start(Rng& rng) const override {
    return start_chain(model_, rng);
  }

 private:
  Model model_;
};

}  // namespace

std::unique_ptr<Sampler> make_sampler(const std::string& method, const Design& design,
                                      const Observations& observations) {
  if (method == "ko") return std::make_unique<PaperSampler<KoModel>>(design, observations, 500);
  return std::make_unique<PaperSampler<RemenyiModel>>(design, observations, 1000);
}

}  // namespace longwave::published
