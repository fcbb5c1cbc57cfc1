// The adaptive sampler against its own joint distribution, where the values are the Gaussian ones.
#include <limits>
#include <numeric>
#include <utility>

#include "tests/adaptive_joint.hpp"
#include "tests/check.hpp"
#include "tests/random_problem.hpp"

namespace longwave {
namespace {

using testing::AdaptiveJoint;
using testing::check_advance;
using testing::Fault;
using testing::Faults;

AdaptiveSampler make_sampler(Index n, TrendKind trend, const char* noise,
                             const std::vector<Index>& gaps, bool with_sigma = false,
                             bool peaked = false) {
  Design design = testing::random_design(n, {false, true, true}, trend);
  design.noise = NoiseModel(noise);
  design.season = design.noise.is_flexible() ? 12 : 0;
  Observations observations = testing::random_observations(n);
  for (const Index gap : gaps) observations.values[gap] = std::numeric_limits<double>::quiet_NaN();
  // A peak brings the tree into the model.
  for (Index i = -9; peaked && i <= 9; ++i)
    observations.values[n / 2 + i] += 60 * std::exp(-0.1 * static_cast<double>(i * i));
  if (with_sigma) observations.sigma.setLinSpaced(n, 0.5, 2);
  return {std::make_shared<AdaptiveDesign>(design, false, 1, 1), observations};
}

AdaptiveSampler wavelet_sampler(const char* noise = "arfima(0,d,0)", bool with_sigma = false) {
  AdaptiveSampler sampler =
      make_sampler(150, TrendKind::wavelet, noise, {20, 61, 130}, with_sigma, true);
  CHECK(sampler.has_tree());
  return sampler;
}

std::vector<Index> long_gap(Index first, Index length) {
  std::vector<Index> gaps(length);
  std::iota(gaps.begin(), gaps.end(), first);
  return gaps;
}

constexpr Fault kLouderNoise{&Faults::noise, 1.05};

LONGWAVE_TEST(adaptive_keeps_its_joint_distribution_with_the_tree) {
  check_advance(AdaptiveJoint(wavelet_sampler()), {1200, 16}, Fault{&Faults::tree, 0.5});
}

LONGWAVE_TEST(adaptive_keeps_its_joint_distribution_with_packets_and_white_noise) {
  check_advance(AdaptiveJoint(wavelet_sampler("arfima(0,d,1)+white")), {1200, 16}, kLouderNoise);
}

LONGWAVE_TEST(adaptive_keeps_its_joint_distribution_with_known_errors) {
  check_advance(AdaptiveJoint(wavelet_sampler("arfima(0,d,0)", true)), {1200, 16}, kLouderNoise,
                Fault{&Faults::errors, 1.2});
}

LONGWAVE_TEST(adaptive_keeps_its_joint_distribution_across_a_long_gap) {
  check_advance(
      AdaptiveJoint(make_sampler(100, TrendKind::linear, "arfima(1,d,0)", long_gap(35, 30))),
      {1200, 16}, kLouderNoise);
}

LONGWAVE_TEST(adaptive_keeps_its_joint_distribution_with_flexible_noise_and_the_tree) {
  check_advance(AdaptiveJoint(wavelet_sampler("flexible")), {1200, 16}, Fault{&Faults::tree, 0.5});
}

LONGWAVE_TEST(adaptive_keeps_its_joint_distribution_with_flexible_noise_and_no_tree) {
  check_advance(AdaptiveJoint(make_sampler(120, TrendKind::wavelet, "flexible", {17})), {2500, 16},
                kLouderNoise, Fault{&Faults::places, 0});
}

LONGWAVE_TEST(adaptive_keeps_its_joint_distribution_with_flexible_noise_and_known_errors) {
  check_advance(AdaptiveJoint(make_sampler(200, TrendKind::linear, "flexible", {17}, true)),
                {1200, 16}, Fault{&Faults::errors, 1.2});
}

LONGWAVE_TEST(adaptive_keeps_its_joint_distribution_as_the_noise_changes_in_size) {
  check_advance(AdaptiveJoint(make_sampler(200, TrendKind::linear, "flexible", {17})), {1200, 16},
                Fault{&Faults::loudness, 1.3}, Fault{&Faults::season, 1.3},
                Fault{&Faults::widening, 1.3});
}

LONGWAVE_TEST(adaptive_keeps_its_joint_distribution_with_a_swing) {
  // At its usual odds few of the chains would meet one.
  const double odds = std::exchange(prior_in_force.swings.odds, 6);
  Design design = testing::random_design(110, {}, TrendKind::wavelet);
  design.noise = NoiseModel(SwingRange{-1, 0.3, -2.8});
  Observations observations = testing::random_observations(110);
  observations.values[17] = std::numeric_limits<double>::quiet_NaN();
  const AdaptiveSampler sampler(std::make_shared<AdaptiveDesign>(design, false, 1, 1),
                                observations);
  check_advance(AdaptiveJoint(sampler), {1200, 16}, Fault{&Faults::swings, 0.6});
  prior_in_force.swings.odds = odds;
}

LONGWAVE_TEST(adaptive_keeps_its_joint_distribution_with_turns_in_a_long_gap) {
  check_advance(
      AdaptiveJoint(make_sampler(180, TrendKind::piecewise, "flexible", long_gap(60, 40))),
      {2500, 16}, kLouderNoise, Fault{&Faults::places, 0});
}

LONGWAVE_TEST(adaptive_keeps_its_joint_distribution_with_a_sum_of_noises) {
  check_advance(
      AdaptiveJoint(make_sampler(100, TrendKind::linear, "flicker+random-walk+white", {17})),
      {1200, 16}, kLouderNoise);
}

LONGWAVE_TEST(adaptive_keeps_its_joint_distribution_with_learned_blocks) {
  for (const TrendKind trend : {TrendKind::constant, TrendKind::linear}) {
    Design design = testing::random_design(48, std::vector<bool>(8), trend);
    // Weak columns leave the prior something to say.
    design.covariates *= 0.2;
    design.blocks = {{0, 4, Block::Prior::learned, Block::Role::effect, 0, 0.5},
                     {4, 5, Block::Prior::selected},
                     {5, 7, Block::Prior::learned, Block::Role::effect, 0, kUnbounded},
                     {7, 8}};
    Observations observations = testing::random_observations(48);
    observations.values[17] = std::numeric_limits<double>::quiet_NaN();
    const AdaptiveSampler sampler(std::make_shared<AdaptiveDesign>(design, false, 1, 1),
                                  observations);
    check_advance(AdaptiveJoint(sampler), {4000, 16}, Fault{&Faults::learned, 1.5},
                  Fault{&Faults::block_odds, 1.5});
  }
}

}  // namespace
}  // namespace longwave
