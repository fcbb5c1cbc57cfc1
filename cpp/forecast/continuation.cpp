#include "forecast/continuation.hpp"

#include <algorithm>
#include <cmath>

#include "support/parallel.hpp"

namespace longwave {
namespace {

constexpr Index kMostOrigins = 32;
constexpr double kNegligible = 1e-30;

/// The k-th of a sequence that fills (0, 1) evenly, for an irrational stride.
double evenly_scattered(Index k, double stride) {
  return std::fmod(0.5 + stride * static_cast<double>(k), 1.0);
}

double without_jumps(const TrendDraw& draw, Index time) {
  double height = draw.curve[time];
  for (const Event& jump : draw.jumps) height -= jump.position <= time ? jump.size : 0;
  return height;
}

/// The mean rate over the `window` steps up to `time`, or since the last bend if that is later.
double rate_before(const TrendDraw& draw, Index time, Index window) {
  Index start = std::max<Index>(time - window, 0);
  for (const Event& bend : draw.bends) {
    if (bend.position < time) start = std::max(start, bend.position);
  }
  return (without_jumps(draw, time) - without_jumps(draw, start)) /
         static_cast<double>(time - start);
}

/// How a draw's rates foretold its own rises, `window` steps ahead.
struct Hindsight {
  Hindsight() = default;
  Hindsight(const TrendDraw& draw, Index last, Index window) {
    const Index origins = std::min(kMostOrigins, last - window);
    double foretold = 0, shared = 0, found = 0, weight = 0;
    for (Index k = 0; k < origins; ++k) {
      const Index origin = window + k * (last - 1 - window) / std::max<Index>(origins - 1, 1);
      const auto reach = std::min(window, last - origin);
      const double expected = rate_before(draw, origin, window) * static_cast<double>(reach);
      const double rise = without_jumps(draw, origin + reach) - without_jumps(draw, origin);
      foretold += expected * expected;
      shared += expected * rise;
      found += rise * rise;
      weight += growth(reach, window);
    }
    share = foretold > kNegligible ? std::clamp(shared / foretold, 0.0, 1.0) : 1;
    const double usual = std::max(found - share * (2 * shared - share * foretold), 0.0) / weight;
    const double latest =
        without_jumps(draw, last) - without_jumps(draw, last - window) -
        share * rate_before(draw, last - window, window) * static_cast<double>(window);
    variance = usual + latest * latest;
  }

  /// Of the error's variance from one horizon to another, as if the rate were a random walk.
  static double growth(Index to, Index from) {
    const double ratio = static_cast<double>(to) / static_cast<double>(from);
    return ratio * ratio * ratio;
  }

  /// The share of a rate that went on, and the variance of what that missed.
  double share = 1, variance = 0;
};

/// The sum of the jumps met in `steps` from `start`, on a record whose end is joined to its start.
double replayed_jumps(const TrendDraw& draw, Index n, Index start, Index steps) {
  double total = 0;
  for (const Event& jump : draw.jumps) {
    const Index times = (steps + n - 1 - (jump.position - start + n) % n) / n;
    total += jump.size * static_cast<double>(times);
  }
  return total;
}

/// Compares the shape that the draws share, less what doubt alone would give, with their scatter.
/// Sizes are left out: beyond a bound a sure fall may be of any depth.
double sureness_of_any_trend(const std::vector<TrendDraw>& draws, Index n) {
  Eigen::ArrayXd mean = Eigen::ArrayXd::Zero(n), shape(n);
  for (const TrendDraw& draw : draws) {
    shape = Eigen::Map<const Eigen::ArrayXf>(draw.curve, n).cast<double>();
    shape -= shape.mean();
    mean += shape / std::sqrt(shape.square().sum() + kNegligible);
  }
  const double shared = (mean / static_cast<double>(draws.size())).square().sum();
  return -std::expm1(-std::max(shared / std::max(1 - shared, kNegligible) - 1, 0.0) / 2);
}

}  // namespace

Continuation continue_trends(const std::vector<TrendDraw>& draws, Index n,
                             const std::vector<Index>& steps, Index trials) {
  const auto count = static_cast<Index>(draws.size()), length = static_cast<Index>(steps.size());
  Continuation law{
      Eigen::MatrixXd::Zero(count, length), Eigen::MatrixXd::Zero(count * trials, length), {}};
  const double has_trend = sureness_of_any_trend(draws, n);
  for (Index i = 0; i < count; ++i)
    law.is_flat.push_back(evenly_scattered(i, (std::sqrt(5.0) - 1) / 2) >= has_trend);

  std::vector<Hindsight> hindsight(count);
  Eigen::ArrayXd rates(count);
  for (Index k = 0, window = 0; k < length; ++k) {
    throw_if_stopped();
    const Index step = steps[k], earlier_window = window;
    window = std::min(step, (n - 1) / 2);
    for (Index i = 0; i < count; ++i) rates[i] = rate_before(draws[i], n - 1, step);
    const double lead = rates.sign().mean(), sure = lead * lead;
    for (Index i = 0; i < count; ++i) {
      if (law.is_flat[i]) continue;
      if (window != earlier_window) hindsight[i] = Hindsight(draws[i], n - 1, window);
      const double rise = hindsight[i].share * rates[i] * static_cast<double>(step);
      // These are the moments of a rise that comes with the chance `sure`.
      law.means(i, k) = sure * rise;
      const double smooth =
          sure * (1 - sure) * rise * rise + hindsight[i].variance * Hindsight::growth(step, window);
      for (Index row = i * trials; row < (i + 1) * trials; ++row) {
        const double start = evenly_scattered(row, std::sqrt(2.0)) * static_cast<double>(n);
        const double jumps = replayed_jumps(draws[i], n, static_cast<Index>(start), step);
        law.variances(row, k) = smooth + jumps * jumps;
      }
    }
  }
  return law;
}

}  // namespace longwave
