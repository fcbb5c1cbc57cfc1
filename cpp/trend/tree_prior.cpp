#include "trend/tree_prior.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace longwave {
namespace {

constexpr const DefaultPrior::Tree& kTree = kPrior.tree;
/// Keeps products of messages within single precision.
constexpr double kLeastProbability = 1e-6;

StateArray dirichlet(Rng& rng, StateArray weights, const StateArray& counts) {
  double total = 0;
  for (int s = 0; s < kStates; ++s) {
    if (weights[s] > 0) total += weights[s] = rng.gamma(weights[s] + counts[s]);
  }
  for (double& weight : weights) weight = std::max(weight / total, kLeastProbability);
  return weights;
}

StateArray birth_weights(Index size) {
  return {static_cast<double>(size) * kTree.birth_rarity, 1, 1, 1};
}

/// The probabilities of a child's state. It stays as high as its parent's with a probability below
/// one half, so the details in any state cannot multiply from level to level: that is how jumps
/// and peaks look, while a stretch of noisier data, which would need them to double, stays noise.
StateArray draw_transition(Rng& rng, bool deep, int parent, const StateArray& counts) {
  StateArray lower{}, higher{};
  for (int s = 0; s < kStates; ++s) {
    if (s < parent) lower[s] = s == parent - 1 ? kTree.nearest_weight : kTree.lower_weight;
    if (s >= parent) higher[s] = s == parent ? kTree.nearest_weight : kTree.higher_weight;
  }
  const double stay = kTree.stay[deep ? 1 : 0][parent - 1];
  lower = dirichlet(rng, lower, counts);
  higher = dirichlet(rng, higher, counts);
  StateArray probabilities{};
  for (int s = 0; s < kStates; ++s) {
    probabilities[s] = s < parent ? (1 - stay) * lower[s] : stay * higher[s];
  }
  return probabilities;
}

}  // namespace

TreePrior::TreePrior(std::vector<Index> level_sizes, Rng& rng)
    : level_sizes_(std::move(level_sizes)),
      births_(level_sizes_.size()),
      inverse_multipliers_(level_sizes_.size()) {
  draw_probabilities(rng, {std::vector<TreeCounts::Level>(level_sizes_.size()), {}});
  for (double& end : ends_) {
    end = HUGE_VAL;
    while (end > kTree.largest_log_ratio)
      end = kTree.least_log_ratio + kTree.mean_excess * (1 / rng.uniform() - 1);
  }
  tabulate();
}

void TreePrior::draw_probabilities(Rng& rng, const TreeCounts& counts) {
  for (std::size_t level = 0; level < births_.size(); ++level) {
    if (static_cast<int>(level) <
        std::min(kTree.barren_levels, static_cast<int>(births_.size()) - 2)) {
      births_[level] = {1, kLeastProbability, kLeastProbability, kLeastProbability};
      continue;
    }
    births_[level] =
        dirichlet(rng, birth_weights(level_sizes_[level]), counts.levels[level].births);
  }
  for (int parent = 1; parent < kStates; ++parent) {
    for (const int depth : {0, 1}) {
      transitions_[depth][parent] =
          draw_transition(rng, depth == 1, parent, counts.transitions[depth][parent]);
    }
  }
}

void TreePrior::draw_ratios(Rng& rng, const TreeCounts& counts) {
  double current = log_posterior(ends_, counts);
  for (int moved = 0; moved < 2; ++moved) {
    Ends candidate = ends_;
    const double u = rng.uniform();
    candidate[moved] += (0.05 + u * u) * rng.normal();
    if (candidate[moved] < kTree.least_log_ratio || candidate[moved] > kTree.largest_log_ratio)
      continue;
    const double proposed = log_posterior(candidate, counts);
    if (proposed - current > -rng.exponential()) {
      current = proposed;
      ends_ = candidate;
    }
  }
  tabulate();
}

void TreePrior::make_room_for(double energy) {
  const double needed = std::min(std::log1p(energy / 10) / (kStates - 1), kTree.largest_log_ratio);
  for (double& end : ends_) end = std::max(end, needed);
  tabulate();
}

double TreePrior::log_ratio(const Ends& ends, int level) const {
  const double along = (level + 0.5) / static_cast<double>(level_sizes_.size());
  return ends[0] + along * (ends[1] - ends[0]);
}

double TreePrior::log_posterior(const Ends& ends, const TreeCounts& counts) const {
  double total = 0;
  for (const double end : ends)
    total -= 2 * std::log1p((end - kTree.least_log_ratio) / kTree.mean_excess);
  for (int level = 0; level < static_cast<int>(level_sizes_.size()); ++level) {
    const TreeCounts::Level& seen = counts.levels[level];
    const double step = log_ratio(ends, level);
    const double inverse_ratio = std::exp(-step);
    double inverse = 1;
    for (int s = 1; s < kStates; ++s) {
      inverse *= inverse_ratio;
      total -= (seen.count[s] * s * step + seen.energy[s] * inverse) / 2;
    }
  }
  return total;
}

void TreePrior::tabulate() {
  for (int level = 0; level < static_cast<int>(level_sizes_.size()); ++level) {
    StateArray& inverses = inverse_multipliers_[level];
    inverses[0] = 1;
    inverses[1] = std::exp(-log_ratio(level));
    for (int s = 2; s < kStates; ++s) inverses[s] = inverses[s - 1] * inverses[1];
  }
}

}  // namespace longwave
