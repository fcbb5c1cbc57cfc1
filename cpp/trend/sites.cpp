#include "trend/sites.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "support/prior.hpp"
#include "support/robust_sd.hpp"
#include "trend/rises.hpp"
#include "trend/sharp_detail.hpp"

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
  for (const Index place : places) {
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

/// Floods and shocks start as jumps do. Where they are common, only a change that lasts is a jump.
void rule_out_transients(const std::vector<double>& series, const std::vector<double>& sums,
                         std::vector<double>& scores) {
  const auto n = static_cast<Index>(series.size());
  const Index width = std::clamp<Index>(n / 50, 8, 256);
  const auto shift = [&](Index i, Index reach) {
    const Index from = std::max<Index>(i - reach, 0), to = std::min(i + reach, n);
    return (sums[to] - sums[i]) / static_cast<double>(to - i) -
           (sums[i] - sums[from]) / static_cast<double>(i - from);
  };
  std::vector<double> shifts(n);
  for (Index i = 1; i < n; ++i) shifts[i] = shift(i, width);
  const Rises rises(series);
  int transients = 0;
  for (Index i = 1; i < n; ++i)
    transients += rises.is_large(rises[i]) && shifts[i] / rises[i] < 0.3 ? 1 : 0;
  if (transients < kPrior.many_transients) return;
  const double least = kPrior.lasting * robust_sd(shifts.data(), n, 4096);
  // Restless noise has whole seasons of floods, so there the change must last much longer.
  const bool restless = is_restless(series);
  for (Index i = 1; i < n; ++i) {
    const bool fades = restless && shift(i, n / 4) / shifts[i] < 0.7;
    if (std::abs(shifts[i]) <= least || fades) scores[i] = -1;
  }
}

}  // namespace

GivenTurns::GivenTurns(const Eigen::MatrixXd& columns) {
  const Index n = columns.rows();
  for (Index j = 0; n > 2 && j < columns.cols(); ++j) {
    const Eigen::ArrayXd rises = columns.col(j).tail(n - 1) - columns.col(j).head(n - 1);
    const Eigen::ArrayXd turns = rises.tail(n - 2) - rises.head(n - 2);
    Index place = 0;
    const double rounding = 1e-6 * rises.abs().maxCoeff(&place);
    if ((rises.abs() > rounding).count() == 1) {
      jumps.push_back(place + 1);
    } else if ((turns.abs() > rounding).count() == 1) {
      turns.abs().maxCoeff(&place);
      bends.push_back(place + 1);
    }
  }
}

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
  rule_out_transients(series, sums, scores);
  rule_out_ends(observed, 2, 1, scores);
  rule_out_beside(observed, given.jumps, 0, scores);
  // A jump in the gap before the last observation would move that one alone.
  for (Index i = n - 2; i > 0 && std::isnan(observed[i]); --i) scores[i] = -1;
  return Sites(scores);
}

Sites Sites::for_bends(const Eigen::VectorXd& observed, const GivenTurns& given) {
  std::vector<double> scores(observed.size());
  rule_out_ends(observed, 3, 3, scores);
  const auto count = static_cast<double>(observed.array().isFinite().count());
  rule_out_beside(observed, given.bends, std::lround(kPrior.bend_clearance * count), scores);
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
