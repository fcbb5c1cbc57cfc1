#include "engine/exact/bent_spectra.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "noise/flexible.hpp"

namespace longwave::exact {
namespace {

constexpr Index kStraight = 32, kFirstBent = 512, kMostBent = 8192;
/// With gaps, each round has this many completions, and a pilot has an eighth of them.
constexpr Index kCompletionsPerRound = 128;
constexpr double kWantedDraws = 400;
/// How far below the best a peak may be and still be climbed, and a slope still be followed.
constexpr double kHopeless = 14, kFaint = 7;

}  // namespace

BentSpectra::BentSpectra(Evidence& evidence, std::uint64_t seed)
    : evidence_(evidence), completions_(evidence), rng_(seed) {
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

void BentSpectra::climb(Evidence& evidence, Index spectrum, double gain) {
  while (spectrum >= static_cast<Index>(spectra_.size())) add_spectrum();
  const Spectrum& own = spectra_[spectrum];
  double& best = spectrum < kStraight ? best_straight_ : best_bent_;
  const auto value_at = [&](Index step) {
    evidence.evaluate(spectrum * steps_ + step, [&](std::vector<double>& point) {
      point = own.point;
      point[0] += static_cast<double>(step) * spacing_;
      return evidence.prior().log_density(point) - own.log_total;
    });
    Leaf& leaf = evidence.leaves.back();
    leaf.log_density += gain;
    if (spectrum < kStraight && leaf.log_density > best) d_ = leaf.node->values[0];
    best = std::max(best, leaf.log_density);
    return leaf.log_density;
  };
  const Index start =
      std::clamp<Index>(std::lround((d_ - own.shift - own.point[0]) / spacing_), 0, steps_ - 1);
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
}

void BentSpectra::restart() {
  evidence_.keep_leaves(0);
  strands_.clear();
  counts_ = {};
  best_straight_ = best_bent_ = -std::numeric_limits<double>::infinity();
}

void BentSpectra::add_strands(Counts more, Rng& rng) {
  for (Index i = 0; i < more.completions; ++i, ++counts_.completions) {
    const double gain = gap_share_ > 0 ? -completions_.draw(rng) : 0;
    const auto add = [&](Index spectrum) {
      climb(evidence_, spectrum, gain);
      strands_.push_back({evidence_.leaves.size(), spectrum >= kStraight, counts_.completions});
    };
    for (Index k = 0; k < more.straight / more.completions; ++k)
      add(counts_.straight++ % kStraight);
    for (Index k = 0; k < more.bent / more.completions; ++k) add(kStraight + counts_.bent++);
  }
}

bool BentSpectra::aim(const Observations& observations, Rng& rng) {
  if (!completions_.take(observations)) return false;
  Evidence& observed = completions_.observed();
  gap_share_ = static_cast<double>(observed.pattern().missing.size()) /
               static_cast<double>(observations.values.size());
  for (const Index spectrum : {Index{0}, kStraight / 2}) climb(observed, spectrum, 0);
  if (!std::isfinite(best_straight_)) return false;
  for (Leaf& leaf : observed.leaves) leaf.weight = std::exp(leaf.log_density - best_straight_);
  if (!completions_.anchor(observed.leaves)) return false;
  restart();
  add_strands({kStraight, kFirstBent / 2, kCompletionsPerRound / 8}, rng);
  return weigh() > 0;
}

double BentSpectra::integrate(const Observations& observations, Rng& rng) {
  restart();
  d_ = 0.3;
  gap_share_ = 0;
  const bool has_gaps = !observations.complete();
  if (!(has_gaps ? aim(observations, rng) : evidence_.take(observations))) return 0;
  for (bool is_first = true;; is_first = false) {
    if (has_gaps && !completions_.anchor(evidence_.leaves)) return 0;
    if (is_first) restart();
    const Index bent = is_first ? kFirstBent * (has_gaps ? 2 : 1) : counts_.bent;
    add_strands(has_gaps ? Counts{kCompletionsPerRound, bent, kCompletionsPerRound}
                         : Counts{is_first ? kStraight : 0, bent, 1},
                rng);
    const double draws = weigh();
    if (draws >= kWantedDraws) return draws;
    const double at_most = draws * kMostBent / static_cast<double>(counts_.bent);
    if (counts_.bent == kMostBent || !(at_most > 0.6 * kWantedDraws)) return 0;
  }
}

// Without bends the sum over d is exact, so those strands add to the error only as far as their
// completions make them differ. A completion's own error bears on the share that it makes up.
double BentSpectra::weigh() {
  std::vector<Leaf>& leaves = evidence_.leaves;
  const double top = std::max(best_straight_, best_bent_), chance = Flexible::chance_of(0);
  const auto straight = static_cast<double>(counts_.straight);
  Eigen::ArrayXd by_completion = Eigen::ArrayXd::Zero(counts_.completions);
  double squares = 0, unbent = 0;
  std::size_t leaf = 0;
  for (const Strand& strand : strands_) {
    const double share =
        strand.is_bent ? (1 - chance) / static_cast<double>(counts_.bent) : chance / straight;
    double own = 0;
    for (; leaf < strand.end; ++leaf)
      own += leaves[leaf].weight = share * std::exp(leaves[leaf].log_density - top);
    by_completion[strand.completion] += own;
    squares += strand.is_bent || gap_share_ > 0 ? own * own : 0;
    unbent += strand.is_bent ? 0 : own;
  }
  if (gap_share_ > 0)
    squares += gap_share_ * by_completion.square().sum() - unbent * unbent / straight;
  const double total = by_completion.sum();
  for (Leaf& each : leaves) each.weight /= total;
  return std::min(total * total / squares, static_cast<double>(leaves.size()));
}

}  // namespace longwave::exact
