#include "engine/published/ko.hpp"

#include <utility>

#include "engine/published/ko_chain.hpp"

namespace longwave {
namespace {

class KoSampler final : public Sampler {
 public:
  KoSampler(const Design& design, const Observations& observations)
      : model_(design, observations) {}

  [[nodiscard]] std::vector<std::string> names() const override {
    std::vector<std::string> names;
    if (!model_.noise.fixed_d) names.emplace_back("d");
    for (int i = 1; i <= model_.noise.ar_order; ++i) names.push_back("ar" + std::to_string(i));
    for (int i = 1; i <= model_.noise.ma_order; ++i) names.push_back("ma" + std::to_string(i));
    names.emplace_back("sigma2");
    return model_.regression.names(std::move(names));
  }

  [[nodiscard]] Index size() const override { return model_.regression.basis.size(); }
  [[nodiscard]] bool has_free_trend() const override { return model_.regression.has_signal(); }
  [[nodiscard]] Index default_warmup() const override { return 500; }

  [[nodiscard]] std::unique_ptr<Step> start(Rng& rng) const override {
    const NoiseSpec& noise = model_.noise;
    published::KoState state;
    state.beta = model_.first_beta;
    state.sigma2 = model_.first_sigma2 * (1 + 4 * rng.uniform());
    if (!noise.fixed_d) state.shape.push_back(0.05 + 0.4 * rng.uniform());
    for (const int order : {noise.ar_order, noise.ma_order}) {
      for (int lag = 1; lag <= order; ++lag) state.shape.push_back((rng.uniform() - 0.5) / lag);
    }
    return std::make_unique<published::KoChain>(model_, std::move(state), rng);
  }

 private:
  published::KoModel model_;
};

}  // namespace

std::unique_ptr<Sampler> make_ko_sampler(const Design& design, const Observations& observations) {
  return std::make_unique<KoSampler>(design, observations);
}

}  // namespace longwave
