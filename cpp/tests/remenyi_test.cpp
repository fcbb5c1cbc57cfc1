#include <cmath>

#include "engine/published/remenyi_chain.hpp"
#include "tests/check.hpp"
#include "tests/joint_distribution.hpp"
#include "tests/random_problem.hpp"

namespace longwave::published {
namespace {

using testing::check_joint_distribution;

/// Remenyi's model with fixed hyperparameters, three selectable covariates and two forced ones.
struct RemenyiJoint {
  RemenyiJoint(Index n, TrendKind trend)
      : model(testing::random_design(n, {true, false, true, true, false}, trend),
              testing::random_observations(n)) {
    model.prior = {1.5, 0.2, 0.7, 9};
  }

  void draw_prior(Rng& rng) {
    const PeriodicBasis& basis = model.regression.basis;
    state.sigma2 = 1.5 / rng.gamma(2);
    state.eta2 = 0.2 / rng.gamma(2);
    state.tau = 0.7 * rng.exponential();
    state.included_share = rng.uniform();
    state.beta = testing::normal_vector(rng, model.squares.size()) / 3;
    state.mixing.setOnes(state.beta.size());
    for (const Index i : model.selectable) {
      state.mixing[i] = rng.exponential();
      const bool included = rng.uniform() < state.included_share;
      state.beta[i] = included ? std::sqrt(state.mixing[i] * state.eta2) * rng.normal() : 0;
    }
    state.signal.setZero(basis.size());
    state.slab_shares.clear();
    for (const auto& [first, count] : basis.levels()) {
      state.slab_shares.push_back(model.regression.has_signal() ? rng.uniform() : 0);
      for (double& value : state.signal.segment(first, count)) {
        if (rng.uniform() > state.slab_shares.back()) continue;
        value = (rng.exponential() - rng.exponential()) / state.tau;
      }
    }
  }

  [[nodiscard]] Eigen::VectorXd mean() const {
    return model.regression.columns * state.beta + state.signal;
  }

  void draw_data(Rng& rng) {
    model.regression.response =
        mean() + std::sqrt(state.sigma2) * testing::normal_vector(rng, state.signal.size());
  }

  [[nodiscard]] std::vector<double> statistics() const {
    const PeriodicBasis& basis = model.regression.basis;
    const Eigen::VectorXd errors = (model.regression.response - mean()) / std::sqrt(state.sigma2);
    std::vector<double> values{std::log(state.sigma2),
                               std::log(state.eta2),
                               std::log(state.tau),
                               state.included_share,
                               std::pow(state.included_share, 2),
                               errors.head(basis.scaling_count()).squaredNorm()};
    for (Index i = 0; i < state.beta.size(); ++i) {
      const double beta = state.beta[i];
      values.insert(values.end(), {beta != 0 ? 1.0 : 0.0, std::tanh(beta), std::tanh(beta * beta),
                                   std::log(state.mixing[i]),
                                   std::tanh(beta * beta / (state.mixing[i] * state.eta2)),
                                   std::abs(model.regression.columns.col(i).dot(errors))});
    }
    std::size_t j = 0;
    for (const auto& [first, count] : basis.levels()) {
      const auto level = state.signal.segment(first, count).array();
      values.insert(values.end(),
                    {state.slab_shares[j++], static_cast<double>((level > 0).count()),
                     static_cast<double>((level < 0).count()), state.tau * level.abs().sum(),
                     errors.segment(first, count).squaredNorm()});
    }
    return values;
  }

  RemenyiModel model;
  RemenyiState state;
};

/// A whole sweep, and then whatever `more` does.
template <class More>
auto remenyi_sweep_with(More more) {
  return [more](RemenyiJoint& joint, Rng& rng) {
    RemenyiChain chain(joint.model, joint.state);
    chain.advance(rng, false);
    more(chain, rng);
    joint.state = chain.state();
  };
}

const auto kRemenyiSweep = remenyi_sweep_with([](RemenyiChain&, Rng&) {});

const auto kWrongLaplaceRate = remenyi_sweep_with([](RemenyiChain& chain, Rng& rng) {
  chain.state().tau *= 1.2;
  chain.draw_signal(rng);
  chain.state().tau /= 1.2;
});

const auto kMixingFromItsPrior = remenyi_sweep_with(
    [](RemenyiChain& chain, Rng& rng) { chain.state().mixing[0] = rng.exponential(); });

LONGWAVE_TEST(remenyi_keeps_its_joint_distribution) {
  for (const Index n : {32, 27}) {
    RemenyiJoint joint(n, TrendKind::wavelet);
    check_joint_distribution(joint, {4000, 10}, kRemenyiSweep, kWrongLaplaceRate,
                             kMixingFromItsPrior);
  }
}

LONGWAVE_TEST(remenyi_keeps_its_joint_distribution_with_a_linear_trend) {
  RemenyiJoint joint(27, TrendKind::linear);
  check_joint_distribution(joint, {4000, 10}, kRemenyiSweep, kMixingFromItsPrior);
}

}  // namespace
}  // namespace longwave::published
