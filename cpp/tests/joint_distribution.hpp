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

/// For one statistic, how far each chain's mean lies from its start.
struct Drift {
  /// A rare event is missing from the starts more often than from the chains, and the drifts then
  /// vary far too little. So a few chains that drift as far as any state did are added to their
  /// variance.
  [[nodiscard]] double score(int chains) const {
    constexpr double kAdded = 3;
    if (!std::isfinite(squares)) return std::numeric_limits<double>::infinity();
    if (furthest < 1e-12) return 0;
    return std::abs(sum) / std::sqrt(squares - sum * sum / chains + kAdded * furthest * furthest);
  }

  double sum = 0, squares = 0, furthest = 0;
};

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
  std::vector<Drift> drifts;
  double worst = 0;
  for (int chain = 1; chain <= settings.chains && worst <= enough; ++chain) {
    // The chain starts from the direct draw that it is compared with, which cancels the noise of
    // statistics that move slowly.
    model.draw_prior(rng);
    model.draw_data(rng);
    const std::vector<double> start = model.statistics();
    std::vector<double> means(start.size());
    drifts.resize(start.size());
    for (int step = 0; step < settings.sweeps; ++step) {
      sweep(model, rng);
      const std::vector<double> values = model.statistics();
      for (std::size_t i = 0; i < start.size(); ++i) {
        means[i] += (values[i] - start[i]) / settings.sweeps;
        drifts[i].furthest = std::max(drifts[i].furthest, std::abs(values[i] - start[i]));
      }
      model.draw_data(rng);
    }
    for (std::size_t i = 0; i < start.size(); ++i) {
      drifts[i].sum += means[i];
      drifts[i].squares += means[i] * means[i];
    }
    if (chain % 100 != 0 && chain < settings.chains) continue;
    worst = 0;
    for (const Drift& drift : drifts) worst = std::max(worst, drift.score(chain));
  }
  return worst;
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
