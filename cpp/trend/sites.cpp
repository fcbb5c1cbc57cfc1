#include "trend/sites.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "support/prior.hpp"
#include "support/robust_sd.hpp"
#include "trend/rises.hpp"

namespace longwave {
namespace {

/// Adds a steeply rising function of each contrast's size, capped so that one great feature does
/// not draw every proposal.
void add_scores(const std::vector<double>& contrasts, double weight, double* scores) {
  const auto count = static_cast<Index>(contrasts.size());
  const double spread = robust_sd(contrasts.data(), count, 4096) + 1e-12;
  for (Index i = 0; i < count; ++i) {
    const double size = std::min(std::abs(contrasts[i]) / spread, 8.0);
    const double fourth = (size * size) * (size * size);
    scores[i] += weight * fourth * fourth;
  }
}

/// Leaves the points that have so many observations before them, and so many after.
void rule_out_ends(const Eigen::VectorXd& observed, Index before, Index after,
                   std::vector<double>& scores) {
  for (Index i = 0; before > 0 && i < observed.size(); ++i) {
    scores[i] = -1;
    before -= std::isnan(observed[i]) ? 0 : 1;
  }
  for (Index i = observed.size() - 1; after > 0 && i >= 0; --i) {
    scores[i] = -1;
    after -= std::isnan(observed[i]) ? 0 : 1;
  }
}

/// Leaves the points that have more than `reach` observations between them and each of `places`.
void rule_out_beside(const Eigen::VectorXd& observed, const std::vector<Index>& places, Index reach,
                     std::vector<double>& scores) {
  for (const Index given : places) {
    // A refit to the start of a record may end within an intervention.
    const Index place = std::clamp<Index>(given, 0, observed.size());
    for (Index i = place, seen = 0; i < observed.size() && seen <= reach; ++i) {
      scores[i] = -1;
      seen += std::isnan(observed[i]) ? 0 : 1;
    }
    for (Index i = place - 1, seen = 0; i >= 0; --i) {
      seen += std::isnan(observed[i]) ? 0 : 1;
      if (seen > reach) break;
      scores[i] = -1;
    }
  }
}

/// The number of observations within which a change cannot be told from a passing spell.
double spell_length(const Eigen::VectorXd& observed) {
  return std::sqrt(static_cast<double>(observed.array().isFinite().count()));
}

/// Floods and other shocks begin as sharply as jumps do, and then fade. The more of them a record
/// has, the less a sharp rise says, and the further and longer the level must move beside a jump.
void rule_out_shocks(const std::vector<double>& series, const Eigen::VectorXd& observed,
                     const std::vector<double>& sums, std::vector<double>& scores) {
  const auto n = static_cast<Index>(series.size());
  const auto shift = [&](Index i, Index reach) {
    const Index from = std::max<Index>(i - reach, 0), to = std::min(i + reach, n);
    return (sums[to] - sums[i]) / static_cast<double>(to - i) -
           (sums[i] - sums[from]) / static_cast<double>(i - from);
  };
  const Rises rises(series, observed);
  const Index reach = std::lround(spell_length(observed));
  double count = 0;
  for (Index i = 2; i + 2 < rises.size(); ++i) {
    // A wild point is gone at once, and a jump is ended by another.
    const auto is_undone = [&](Index k) { return rises[k] / rises[i] < -0.5; };
    bool fades = rises.is_large(rises[i]) && shift(rises.place(i), n / 8 + 1) / rises[i] < 0.5;
    for (Index k = std::max<Index>(i - reach, 1);
         fades && k < std::min(i + reach + 1, rises.size()); ++k)
      fades = !is_undone(k);
    count += fades ? 1 : 0;
  }
  const double share = count / (count + kPrior.few_shocks);
  std::vector<double> shifts(n);
  for (Index i = 1; i < n; ++i)
    shifts[i] = shift(i, 8 + std::lround(share * static_cast<double>(n) / 12));
  const double least = share * kPrior.lasting * robust_sd(shifts.data(), n, 4096);
  for (Index i = 1; i < n; ++i) scores[i] = std::abs(shifts[i]) < least ? -1 : scores[i];
}

}  // namespace

Sites::Sites(const std::vector<double>& scores) : cumulative_(scores.size() + 1) {
  double total = 1;
  for (const double score : scores) {
    allowed_ += score >= 0 ? 1 : 0;
    total += std::max(score, 0.0);
  }
  const double anywhere = total / (2 * std::max(allowed_, 1.0));
  for (std::size_t i = 0; i < scores.size(); ++i) {
    cumulative_[i + 1] = cumulative_[i] + (scores[i] >= 0 ? scores[i] + anywhere : 0);
  }
}

Sites Sites::for_jumps(const std::vector<double>& series, const Eigen::VectorXd& observed,
                       const GivenTurns& given) {
  const auto n = static_cast<Index>(series.size());
  std::vector<double> sums(n + 1);
  std::partial_sum(series.begin(), series.end(), sums.begin() + 1);
  std::vector<double> scores(n);
  std::vector<double> contrasts;
  for (Index width = 1; width <= 16 && 8 * width < n; width *= 4) {
    // The rise between the stretches on either side, less what a line through the next two gives.
    contrasts.resize(n - 4 * width + 1);
    for (std::size_t i = 0; i < contrasts.size(); ++i) {
      const auto total = [&](Index k) { return sums[i + (k + 1) * width] - sums[i + k * width]; };
      contrasts[i] = 3 * (total(2) - total(1)) - (total(3) - total(0));
    }
    add_scores(contrasts, 1 / static_cast<double>(width), &scores[2 * width]);
  }
  rule_out_shocks(series, observed, sums, scores);
  rule_out_ends(observed, 2, 1, scores);
  const double spell = spell_length(observed);
  rule_out_beside(observed, given.jumps, std::lround(spell / 2), scores);
  // A jump in the gap before the last observation would move that one alone.
  for (Index i = n - 2; i > 0 && std::isnan(observed[i]); --i) scores[i] = -1;
  Sites sites(scores);
  // A level that has not yet outlasted a spell is more likely to be one.
  const auto count = static_cast<double>(observed.array().isFinite().count());
  double before = 0;
  for (const double value : observed) {
    const double lasted = std::min({before, count - before, spell}) / spell;
    sites.weights_.push_back(static_cast<float>(lasted * lasted));
    before += std::isnan(value) ? 0 : 1;
  }
  return sites;
}

Sites Sites::for_bends(const Eigen::VectorXd& observed, const GivenTurns& given) {
  std::vector<double> scores(observed.size());
  rule_out_ends(observed, 3, 3, scores);
  rule_out_beside(observed, given.bends, std::lround(spell_length(observed)), scores);
  return Sites(scores);
}

Sites Sites::for_spikes(const std::vector<double>& series, const Eigen::VectorXd& observed) {
  const auto n = static_cast<Index>(series.size());
  std::vector<double> contrasts(n);
  for (Index i = 0; i < n; ++i) {
    contrasts[i] = 2 * series[i] - series[std::abs(i - 1)] - series[i + 1 < n ? i + 1 : i - 1];
  }
  std::vector<double> scores(n);
  add_scores(contrasts, 1, scores.data());
  for (Index i = 0; i < n; ++i) scores[i] = std::isnan(observed[i]) ? -1 : scores[i];
  return Sites(scores);
}

Index Sites::draw(Rng& rng) const {
  const auto first = cumulative_.begin() + 1;
  return std::lower_bound(first, cumulative_.end() - 1, rng.uniform() * cumulative_.back()) - first;
}

}  // namespace longwave
