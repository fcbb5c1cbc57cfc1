#pragma once
// Geweke's (2004) test of a sampler against its own joint distribution. Start from the prior, and
// alternate simulating data with sweeping: if every conditional is right, the parameters and data
// keep their joint distribution for ever. Many short independent chains are run, so that standard
// errors need no estimate of autocorrelation and slow mixing raises no false alarm.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <vector>

#include "random/rng.hpp"
#include "tests/check.hpp"

namespace longwave::testing {

/// A correct sampler scores above this less than once in 1,000 runs with 100 statistics.
inline constexpr double kJointLimit = 4.5;

struct JointSettings {
  int chains = 400;
  int sweeps = 25;
  std::uint64_t seed = 1;
};

/// The largest |z| by which a statistic's mean along the chains differs from its mean under direct
/// simulation; infinite if a statistic is not finite. The model keeps its own parameters and data:
///
///     void draw_prior(Rng&);             // parameters, written without the sampler's code
///     void draw_data(Rng&);              // data given the parameters, likewise
///     std::vector<double> statistics();  // of both, with light tails
///
/// `sweep(model, rng)` is the sampler.
template <class Model, class Sweep>
double joint_distribution_score(Model& model, Sweep sweep, const JointSettings& settings = {}) {
  Rng rng(settings.seed);
  std::vector<double> sums;
  std::vector<double> squares;
  std::vector<double> gaps;
  const auto add = [&](double sign) {
    const std::vector<double> values = model.statistics();
    gaps.resize(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) gaps[i] += sign * values[i];
  };
  for (int chain = 0; chain < settings.chains; ++chain) {
    gaps.clear();
    // The chain starts from the direct draw that it is compared with, which cancels the noise of
    // statistics that move slowly.
    model.draw_prior(rng);
    model.draw_data(rng);
    add(-settings.sweeps);
    for (int i = 0; i < settings.sweeps; ++i) {
      sweep(model, rng);
      add(1);
      model.draw_data(rng);
    }
    sums.resize(gaps.size());
    squares.resize(gaps.size());
    for (std::size_t i = 0; i < gaps.size(); ++i) {
      sums[i] += gaps[i];
      squares[i] += gaps[i] * gaps[i];
    }
  }
  double worst = 0;
  for (std::size_t i = 0; i < sums.size(); ++i) {
    if (!std::isfinite(squares[i])) return std::numeric_limits<double>::infinity();
    const double spread = squares[i] - sums[i] * sums[i] / settings.chains;
    if (squares[i] > 0) worst = std::max(worst, std::abs(sums[i]) / std::sqrt(spread));
  }
  return worst;
}

/// Checks that `sweep` passes, and that the very same chains catch each of the `broken` sweeps.
template <class Model, class Sweep, class... Broken>
void check_joint_distribution(Model& model, const JointSettings& settings, Sweep sweep,
                              Broken... broken) {
  static_assert(sizeof...(Broken) > 0, "A pass says little unless a fault would have failed.");
  CHECK_NEAR(joint_distribution_score(model, sweep, settings), 0, kJointLimit);
  int control = 0;
  for (const double score : {joint_distribution_score(model, broken, settings)...}) {
    check(score > kJointLimit, __FILE__, __LINE__, "control ", ++control, " scores only ", score);
  }
}

}  // namespace longwave::testing
