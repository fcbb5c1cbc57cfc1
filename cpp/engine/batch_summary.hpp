#pragma once
// Reduces a run to a few numbers for each parameter, so that a batch need not keep its draws.
#include <string>
#include <vector>

#include "engine/chain.hpp"

namespace longwave {

/// Two coefficients that are reported as an amplitude and a phase.
struct CycleTerm {
  /// The design's column for the cosine; the sine's follows.
  Index column = 0;
  /// A cycle of two steps has no sine, and its cosine starts at this angle.
  bool alternates = false;
  double start = 0;
};

struct SummaryPlan {
  /// Names of the sampler's parameters, or "amplitude[k]" and "phase[k]" for `cycles[k]`.
  std::vector<std::string> parameters;
  std::vector<CycleTerm> cycles;
  double level = 0.95;

  /// Mean, sd, lower and upper end of each parameter; then the least effective sample size, the
  /// greatest R-hat, and the slope's two-sided tail probability (NaN without a slope).
  [[nodiscard]] Index width() const { return 4 * static_cast<Index>(parameters.size()) + 3; }
};

/// Writes `plan.width()` values.
void summarise(const Run& run, const SummaryPlan& plan, double* out);

/// Twice the posterior probability that a coefficient has the sign opposite to its mean.
///
/// Given the noise's parameters (`drivers`, one vector of draws each) a coefficient is normal. Its
/// mean and log variance are fitted as linear in them, and the normal tails averaged, so the result
/// goes far below one over the number of draws and keeps the heavy tails that an unknown d gives.
double tail_probability(const std::vector<double>& draws,
                        const std::vector<std::vector<double>>& drivers);

}  // namespace longwave
