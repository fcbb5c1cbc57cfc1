#pragma once
// Geweke's (2004) test of a sampler against its own joint distribution. Start from the prior, and
// alternate simulating data with sweeping: if every conditional is right, the parameters and data
// keep their joint distribution for ever. Many short independent chains are run, so that standard
// errors need no estimate of autocorrelation and slow mixing raises no false alarm.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <iostream>
#include <limits>
#include <vector>

#include "random/rng.hpp"
#include "tests/check.hpp"

namespace longwave::testing {

/// A correct sampler scores above this less than once in 1,000 runs with 100 statistics.
inline constexpr double kJointLimit = 4.5;
/// A broken control that scores this with some of its chains need not run the rest.
inline constexpr double kBeyondDoubt = 7;

struct JointSettings {
  int chains = 400;
  int sweeps = 25;
  std::uint64_t seed = 1;
};

/// The largest |z| among the statistics, from their sums and squares over the chains.
inline double worst_score(const std::vector<double>& sums, const std::vector<double>& squares,
                          int chains) {
  double worst = 0;
  for (std::size_t i = 0; i < sums.size(); ++i) {
    if (!std::isfinite(squares[i])) return std::numeric_limits<double>::infinity();
    const double spread = squares[i] - sums[i] * sums[i] / chains;
    // A statistic that never moves leaves only rounding.
    if (squares[i] > 1e-12) worst = std::max(worst, std::abs(sums[i]) / std::sqrt(spread));
  }
  return worst;
}

/// The largest |z| by which a statistic's mean along the chains differs from its mean under direct
/// simulation; infinite if a statistic is not finite. The model keeps its own parameters and data:
///
///     void draw_prior(Rng&);             // parameters, written without the sampler's code
///     void draw_data(Rng&);              // data given the parameters, likewise
///     std::vector<double> statistics();  // of both, with light tails
///
/// `sweep(model, rng)` is the sampler. The chains end early once the score is above `enough`.
template <class Model, class Sweep>
double joint_distribution_score(Model& model, Sweep sweep, const JointSettings& settings,
                                double enough = std::numeric_limits<double>::infinity()) {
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
    const double so_far = chain % 100 == 99 ? worst_score(sums, squares, chain + 1) : 0;
    if (so_far > enough) return so_far;
  }
  return worst_score(sums, squares, settings.chains);
}

/// Checks that `sweep` passes, and that the very same chains catch each of the `broken` sweeps.
template <class Model, class Sweep, class... Broken>
void check_joint_distribution(Model& model, const JointSettings& settings, Sweep sweep,
                              Broken... broken) {
  static_assert(sizeof...(Broken) > 0, "A pass says little unless a fault would have failed.");
  const double own = joint_distribution_score(model, sweep, settings);
  std::cout << "      scores " << own << ", and its controls";
  double least = std::numeric_limits<double>::infinity();
  for (const double score : {joint_distribution_score(model, broken, settings, kBeyondDoubt)...}) {
    std::cout << ' ' << score;
    least = std::min(least, score);
  }
  std::cout << '\n';
  CHECK_NEAR(own, 0, kJointLimit);
  check(least > kJointLimit, __FILE__, __LINE__, "a control scores only ", least);
}

}  // namespace longwave::testing
