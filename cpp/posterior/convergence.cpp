#include "posterior/convergence.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "support/simd.hpp"

namespace longwave {
namespace {

/// The standard normal quantile to 1e-9, by Acklam's rational approximations.
double normal_quantile(double p) {
  const auto horner = [](double x, std::initializer_list<double> terms) {
    double total = 0;
    for (const double term : terms) total = total * x + term;
    return total;
  };
  if (const double tail = std::min(p, 1 - p); tail < 0.02425) {
    const double q = std::sqrt(-2 * std::log(tail));
    return std::copysign(
        horner(q, {-7.784894002430293e-3, -3.223964580411365e-1, -2.400758277161838,
                   -2.549732539343734, 4.374664141464968, 2.938163982698783}) /
            horner(q, {7.784695709041462e-3, 3.224671290700398e-1, 2.445134137142996,
                       3.754408661907416, 1}),
        p - 0.5);
  }
  const double q = p - 0.5;
  return q *
         horner(q * q, {-3.969683028665376e1, 2.209460984245205e2, -2.759285104469687e2,
                        1.383577518672690e2, -3.066479806614716e1, 2.506628277459239}) /
         horner(q * q, {-5.447609879822406e1, 1.615858368580409e2, -1.556989798598866e2,
                        6.680131188771972e1, -1.328068155288572e1, 1});
}

using Ranked = std::vector<std::pair<double, Index>>;

/// Normal scores in the draws' own order, from draws sorted by value. Ties share their mean rank.
std::vector<double> normal_scores(const Ranked& sorted) {
  const auto count = static_cast<Index>(sorted.size());
  std::vector<double> scores(count);
  for (Index first = 0, last = 0; first < count; first = last) {
    while (last < count && sorted[last].first == sorted[first].first) ++last;
    const double rank = static_cast<double>(first + last + 1) / 2;
    const double score = normal_quantile((rank - 0.375) / (static_cast<double>(count) + 0.25));
    for (Index i = first; i < last; ++i) scores[sorted[i].second] = score;
  }
  return scores;
}

/// Distances from the median, sorted.
Ranked folded(Ranked sorted) {
  const auto middle = sorted.begin() + static_cast<Index>(sorted.size() / 2);
  const double median = (middle[-1].first + middle[0].first) / 2;
  for (auto& entry : sorted) entry.first = std::abs(entry.first - median);
  std::reverse(sorted.begin(), middle);
  std::inplace_merge(sorted.begin(), middle, sorted.end(),
                     [](const auto& a, const auto& b) { return a.first < b.first; });
  return sorted;
}

/// Chains of equal length, each centred on its own mean.
class CentredChains {
 public:
  CentredChains(std::vector<double> values, Index chains)
      : values_(std::move(values)),
        chains_(chains),
        length_(static_cast<Index>(values_.size()) / chains) {
    std::vector<double> means(chains);
    for (Index chain = 0; chain < chains; ++chain) {
      const auto first = values_.begin() + chain * length_;
      means[chain] = std::accumulate(first, first + length_, 0.0) / static_cast<double>(length_);
      std::for_each(first, first + length_, [&](double& value) { value -= means[chain]; });
    }
    const double grand = std::accumulate(means.begin(), means.end(), 0.0) / as_real(chains);
    double between = 0;
    for (const double mean : means) between += (mean - grand) * (mean - grand);
    const double variance = autocovariance(0);
    within_ = variance * as_real(length_) / as_real(length_ - 1);
    pooled_ = variance + between / as_real(chains - 1);
  }

  [[nodiscard]] double r_hat() const {
    constexpr double kLargest = 1e6;
    return pooled_ > 1e-20 ? std::min(std::sqrt(pooled_ / within_), kLargest) : 1;
  }

  /// Sums autocorrelations in pairs while those stay positive, keeping them monotone (Geyer).
  [[nodiscard]] double effective_size() const {
    const double total = as_real(chains_ * length_);
    double time = -1;
    double even = 1;
    double pair = even + autocorrelation(1);
    double bound = pair;
    for (Index lag = 2; lag < length_ - 2 && pair > 0; lag += 2) {
      bound = std::min(bound, pair);
      time += 2 * bound;
      even = autocorrelation(lag);
      pair = even + autocorrelation(lag + 1);
    }
    if (even > 0 || pair >= 0) time += even;
    return total / std::max(time, 1 / std::log10(total));
  }

 private:
  static double as_real(Index count) { return static_cast<double>(count); }

  [[nodiscard]] double autocorrelation(Index lag) const {
    return 1 - (within_ - autocovariance(lag)) / pooled_;
  }

  [[nodiscard]] double autocovariance(Index lag) const {
    return simd::vectorised([&] {
      double total = 0;
      for (Index chain = 0; chain < chains_; ++chain) {
        const double* first = &values_[chain * length_];
        total += simd::dot(first, first + lag, length_ - lag);
      }
      return total / as_real(chains_ * length_);
    });
  }

  std::vector<double> values_;
  Index chains_;
  Index length_;
  double within_ = 0;
  double pooled_ = 0;
};

}  // namespace

Convergence diagnose(const double* values, Index chains, Index draws) {
  const Index half = draws / 2;
  Ranked ranked;
  ranked.reserve(2 * half * chains);
  for (Index chain = 0; chain < chains; ++chain) {
    for (const Index start : {Index{0}, draws - half}) {
      for (Index i = 0; i < half; ++i) {
        ranked.emplace_back(values[chain * draws + start + i], static_cast<Index>(ranked.size()));
      }
    }
  }
  std::sort(ranked.begin(), ranked.end(),
            [](const auto& a, const auto& b) { return a.first < b.first; });
  if (half < 2 || ranked.front().first == ranked.back().first) {
    return {static_cast<double>(chains * draws), 1};
  }
  const CentredChains bulk(normal_scores(ranked), 2 * chains);
  const CentredChains tails(normal_scores(folded(ranked)), 2 * chains);
  return {bulk.effective_size(), std::max(bulk.r_hat(), tails.r_hat())};
}

}  // namespace longwave
