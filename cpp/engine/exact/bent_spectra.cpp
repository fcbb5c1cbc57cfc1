#include "engine/exact/bent_spectra.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "noise/flexible.hpp"

namespace longwave::exact {
namespace {

constexpr Index kStraight = 32, kFirstBent = 512, kMostBent = 8192;
constexpr double kWantedDraws = 400;
/// How far below the best a peak may be and still be climbed, and a slope still be followed.
constexpr double kHopeless = 14, kFaint = 7;

}  // namespace

BentSpectra::BentSpectra(Evidence& evidence, std::uint64_t seed) : evidence_(evidence), rng_(seed) {
  const LinearDesign& design = evidence.design();
  const NoiseComponent::Parameter& d = design.noise.parameters()[0];
  // Given the bends, d has a standard deviation of 0.78 / sqrt(n). Steps are three of those.
  const double range = d.upper - d.lower;
  steps_ = 1 + static_cast<Index>(range * std::sqrt(static_cast<double>(design.size())) / 2.3);
  lowest_ = d.lower;
  spacing_ = range / static_cast<double>(steps_);

  std::vector<double> point = evidence.prior().centre(), values;
  point[0] = 1;
  design.noise.write_values(point.data(), values);
  const std::vector<float> walk = design.likelihood.band_variances(values.data(), 0);
  const std::vector<Index>& starts = design.likelihood.band_starts();
  Eigen::ArrayXd logs(design.likelihood.band_count()), sizes(logs.size());
  for (Index band = 0; band < logs.size(); ++band) {
    logs[band] = std::log(walk[band]);
    sizes[band] = static_cast<double>(starts[band + 1] - starts[band]);
  }
  logs -= (sizes * logs).sum() / sizes.sum();
  logs = sizes * logs / (sizes * logs.square()).sum();
  fit_of_d_.assign(logs.begin(), logs.end());
}

void BentSpectra::add_spectrum() {
  const NoisePrior& prior = evidence_.prior();
  const auto place = static_cast<Index>(spectra_.size());
  std::vector<double> point = prior.centre(), values;
  while (place >= kStraight && Flexible::bend_count(point.data()) == 0) point = prior.draw(rng_);
  point[0] = 0;
  prior.write_values(point, values);
  const std::vector<float> variances =
      evidence_.design().likelihood.band_variances(values.data(), 0);
  double shift = 0, total = 0;
  for (std::size_t band = 0; band < fit_of_d_.size(); ++band) {
    shift += fit_of_d_[band] * std::log(variances[band]);
  }
  const double offset =
      place < kStraight ? (static_cast<double>(place) + 0.5) / kStraight : rng_.uniform();
  for (Index step = steps_ - 1; step >= 0; --step) {
    point[0] = lowest_ + (static_cast<double>(step) + offset) * spacing_;
    total += prior.contains(point) ? std::exp(prior.log_density(point)) : 0;
  }
  spectra_.push_back({point, std::log(total), shift});
}

void BentSpectra::climb(Index spectrum, double d, double& best) {
  if (spectrum == static_cast<Index>(spectra_.size())) add_spectrum();
  const Spectrum& own = spectra_[spectrum];
  const auto value_at = [&](Index step) {
    const double value =
        evidence_.evaluate(spectrum * steps_ + step, [&](std::vector<double>& point) {
          point = own.point;
          point[0] += static_cast<double>(step) * spacing_;
          return evidence_.prior().log_density(point) - own.log_total;
        });
    best = std::max(best, value);
    return value;
  };
  const Index start =
      std::clamp<Index>(std::lround((d - own.shift - own.point[0]) / spacing_), 0, steps_ - 1);
  const double first = value_at(start);
  for (const Index way : {-1, 1}) {
    double before = first;
    for (Index step = start + way; first > best - kHopeless && step >= 0 && step < steps_;
         step += way) {
      const double value = value_at(step);
      // Past the peak, each step falls further than the last by three squared.
      if (!(value > before) && !(2 * value - before - 4 > best - kFaint)) break;
      before = value;
    }
  }
  ends_.push_back(evidence_.leaves.size());
}

double BentSpectra::integrate() {
  constexpr double kUnknown = -std::numeric_limits<double>::infinity();
  ends_.clear();
  double best = kUnknown, d = 0.3;
  for (Index spectrum = 0; spectrum < kStraight; ++spectrum) {
    climb(spectrum, d, best);
    for (const Leaf& leaf : evidence_.leaves)
      d = leaf.log_density == best ? leaf.node->values[0] : d;
  }
  best = kUnknown;
  for (Index bent = kFirstBent;; bent *= 2) {
    while (static_cast<Index>(ends_.size()) < kStraight + bent)
      climb(static_cast<Index>(ends_.size()), d, best);
    const double draws = weigh();
    if (draws >= kWantedDraws) return draws;
    const double at_most = draws * kMostBent / static_cast<double>(bent);
    if (bent == kMostBent || !(at_most > 0.6 * kWantedDraws)) return 0;
  }
}

// Without bends the sum over d is exact, so only the others add to the error.
double BentSpectra::weigh() {
  std::vector<Leaf>& leaves = evidence_.leaves;
  double top = leaves[0].log_density;
  for (const Leaf& leaf : leaves) top = std::max(top, leaf.log_density);
  const double straight = kPrior.spectrum.chances[0];
  const auto bent = static_cast<double>(ends_.size() - kStraight);
  double total = 0, squares = 0;
  for (std::size_t spectrum = 0, leaf = 0; spectrum < ends_.size(); ++spectrum) {
    const double share = spectrum < kStraight ? straight / kStraight : (1 - straight) / bent;
    double own = 0;
    for (; leaf < ends_[spectrum]; ++leaf)
      own += leaves[leaf].weight = share * std::exp(leaves[leaf].log_density - top);
    total += own;
    squares += spectrum < kStraight ? 0 : own * own;
  }
  for (Leaf& leaf : leaves) leaf.weight /= total;
  return std::min(total * total / squares, static_cast<double>(leaves.size()));
}

}  // namespace longwave::exact
