#include <algorithm>
#include <utility>

#include "engine/published/ko_chain.hpp"
#include "noise/partial_autocorrelation.hpp"
#include "tests/check.hpp"
#include "tests/joint_distribution.hpp"
#include "tests/random_problem.hpp"

namespace longwave::published {
namespace {

using testing::check_joint_distribution;

Design ko_design(Index n, TrendKind trend, const NoiseModel& noise) {
  Design design = testing::random_design(n, {false, false}, trend);
  design.noise = noise;
  return design;
}

/// Ko's model with proper priors in place of its flat ones.
struct KoJoint {
  KoJoint(Index n, TrendKind trend, const NoiseModel& noise)
      : model(ko_design(n, trend, noise), testing::random_observations(n)) {
    model.prior = {trend == TrendKind::wavelet ? 1.5 : 0, 100, 4, 5, 16};
  }

  void draw_prior(Rng& rng) {
    state.beta = testing::normal_vector(rng, model.first_beta.size()) / 4;
    state.sigma2 = 5 / rng.gamma(4);
    state.shape = {0.5 * rng.uniform()};
    for (int i = 0; i < model.noise.ar_order + model.noise.ma_order; ++i) {
      state.shape.push_back(2 * rng.uniform() - 1);
    }
    Eigen::VectorXd signal = Eigen::VectorXd::Zero(model.regression.basis.size());
    for (const auto& [first, count] : model.regression.basis.levels()) {
      const double root = std::sqrt(static_cast<double>(count));
      for (double& value : signal.segment(first, count)) {
        if (rng.uniform() < model.prior.share_constant / root) value = 10 / root * rng.normal();
      }
    }
    state.signal = model.pack(signal);
  }

  [[nodiscard]] Eigen::VectorXd noise_sds() const {
    const auto ma = state.shape.begin() + 1 + model.noise.ar_order;
    const Eigen::VectorXd logs =
        model.variances.logs({state.shape[0], stationary_ar({state.shape.begin() + 1, ma}),
                              invertible_ma({ma, state.shape.end()})});
    Eigen::VectorXd sds = Eigen::VectorXd::Ones(model.regression.basis.size());
    Index g = 0;
    for (const VarianceGroup& group : model.variances.groups()) {
      sds.segment(group.first, group.count).fill(std::sqrt(state.sigma2 * std::exp(logs[g++])));
    }
    return sds;
  }

  [[nodiscard]] Eigen::VectorXd mean_residuals() const {
    return model.regression.columns * (state.beta - model.first_beta) + model.unpack(state.signal);
  }

  void draw_data(Rng& rng) {
    const Eigen::VectorXd sds = noise_sds();
    const Eigen::VectorXd noise = sds.cwiseProduct(testing::normal_vector(rng, sds.size()));
    model.first_residuals = model.pack(mean_residuals() + noise);
  }

  [[nodiscard]] std::vector<double> statistics() const {
    const Eigen::VectorXd signal = model.unpack(state.signal);
    const Eigen::VectorXd errors =
        (model.unpack(model.first_residuals) - mean_residuals()).cwiseQuotient(noise_sds());
    std::vector<double> values{std::log(state.sigma2), state.beta[0] * state.beta[1]};
    for (const double value : state.shape) values.insert(values.end(), {value, value * value});
    for (Index i = 0; i < state.beta.size(); ++i) {
      const Index count = errors.size() - 1;
      const double product = model.regression.columns.col(i).tail(count).dot(errors.tail(count));
      values.insert(values.end(), {state.beta[i], std::abs(state.beta[i]), std::abs(product)});
    }
    for (const auto& [first, count] : model.regression.basis.levels()) {
      const auto level = signal.segment(first, count).array();
      values.insert(values.end(), {static_cast<double>((level != 0).count()), level.abs().sum(),
                                   errors.segment(first, count).squaredNorm()});
    }
    return values;
  }

  KoModel model;
  KoState state;
};

/// A chain draws the signal as it starts, and `rest` does the other steps.
template <class Rest>
auto ko_sweep_with(Rest rest) {
  return [rest](KoJoint& joint, Rng& rng) {
    KoChain chain(joint.model, joint.state, rng);
    rest(chain, rng);
    joint.state = chain.state();
  };
}

const auto kKoSweep = ko_sweep_with([](KoChain& chain, Rng& rng) { chain.advance(rng, false); });

const auto kInflatedSigma2 = ko_sweep_with([](KoChain& chain, Rng& rng) {
  chain.advance(rng, false);
  chain.draw_sigma2(rng);
  chain.state().sigma2 *= 1.05;
});

const auto kWrongOdds = [](KoJoint& changed, Rng& rng) {
  changed.model.prior.share_constant *= 1.1;
  kKoSweep(changed, rng);
  changed.model.prior.share_constant /= 1.1;
};

LONGWAVE_TEST(ko_keeps_its_joint_distribution) {
  KoJoint joint(64, TrendKind::wavelet, NoiseModel());
  check_joint_distribution(joint, {2000, 10}, kKoSweep, kInflatedSigma2, kWrongOdds);
  // Statistics taken straight after the other steps, before the signal can make up for them.
  const auto signal_first = [](double inflation) {
    return ko_sweep_with([inflation](KoChain& chain, Rng& rng) {
      chain.draw_beta(rng);
      chain.draw_shape(rng, false);
      chain.draw_sigma2(rng);
      chain.state().sigma2 *= inflation;
    });
  };
  check_joint_distribution(joint, {2000, 10}, signal_first(1), signal_first(1.05));
}

LONGWAVE_TEST(ko_keeps_its_joint_distribution_with_arma_terms_and_an_odd_length) {
  KoJoint joint(45, TrendKind::wavelet, NoiseModel("arfima(2,d,1)"));
  check_joint_distribution(joint, {600, 8}, kKoSweep, kInflatedSigma2, kWrongOdds);
}

LONGWAVE_TEST(ko_keeps_its_joint_distribution_with_a_linear_trend) {
  KoJoint joint(50, TrendKind::linear, NoiseModel());
  check_joint_distribution(joint, {1000, 10}, kKoSweep, kInflatedSigma2);
}

LONGWAVE_TEST(ko_estimates_the_constants_that_made_the_signal) {
  Rng rng(3);
  const PeriodicBasis basis(wavelet_filter("haar"), 1 << 15, 1);
  const KoPrior truth{1, 4e5};
  Eigen::VectorXd residuals = testing::normal_vector(rng, basis.size());
  for (const auto& [first, count] : basis.levels()) {
    for (double& value : residuals.segment(first, count)) {
      if (rng.uniform() > truth.slab_share(count)) continue;
      value += std::sqrt(truth.slab_variance(count)) * rng.normal();
    }
  }
  const KoPrior found = empirical_bayes(basis, residuals);
  CHECK_NEAR(found.share_constant, 1, 0.2);
  CHECK_NEAR(found.variance_constant, 4e5, 1e5);
}

}  // namespace
}  // namespace longwave::published
