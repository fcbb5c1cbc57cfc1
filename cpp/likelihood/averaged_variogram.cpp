#include "likelihood/averaged_variogram.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "noise/model.hpp"

namespace longwave {
namespace {

/// (x^power - 1) / power, which passes smoothly through ln x at d = 1/2.
double box_cox(double x, double power) {
  return power == 0 ? std::log(x) : std::expm1(power * std::log(x)) / power;
}

/// A lag past which an AR filter's impulse response has died away, within bounds.
Index table_length(const std::vector<double>& ar, Index longest_lag) {
  constexpr Index kShortest = 1 << 12;
  constexpr Index kLongest = 1 << 17;
  const auto order = static_cast<Index>(ar.size());
  std::vector<double> response{1.0};
  Index last_large = 0;
  for (Index lag = 1; lag <= std::min({kLongest, longest_lag, last_large + order}); ++lag) {
    double next = 0;
    for (Index i = 0; i < std::min(order, lag); ++i) next += ar[i] * response[lag - 1 - i];
    response.push_back(next);
    if (std::abs(next) > 1e-15) last_large = lag;
  }
  return std::clamp<Index>(longest_lag, 1, std::max(kShortest, last_large)) + 1;
}

}  // namespace

AveragedVariogram averaged_variogram(NoiseFamily family, const NoiseShape& shape, double sigma2,
                                     Index longest_lag) {
  std::vector<double> table = variogram(family, shape, table_length(shape.ar, longest_lag));
  for (double& entry : table) entry *= sigma2;
  return {std::move(table), shape.d};
}

AveragedVariogram::AveragedVariogram(std::vector<double> table, double d)
    : table_(std::move(table)),
      sums_(table_.size() + 1),
      moments_(table_.size() + 1),
      last_lag_(static_cast<Index>(table_.size()) - 1),
      power_(2 * d - 1) {
  if (last_lag_ < 1) throw std::invalid_argument("a variogram needs at least two lags");
  for (Index lag = 0; lag <= last_lag_; ++lag) {
    sums_[lag + 1] = sums_[lag] + table_[lag];
    moments_[lag + 1] = moments_[lag] + static_cast<long double>(lag) * table_[lag];
  }
  const Index earlier = last_lag_ - std::max<Index>(1, last_lag_ / 64);
  if (earlier > 0) {
    tail_scale_ = (table_[earlier] - table_[last_lag_]) /
                  box_cox(static_cast<double>(earlier) / static_cast<double>(last_lag_), power_);
  }
}

double AveragedVariogram::between(Span a, Span b) const {
  if (a.first > b.first) std::swap(a, b);
  const Index nearest = b.first - a.last;
  const Index farthest = b.last - a.first;
  if (nearest == farthest && nearest <= last_lag_) return table_[nearest];
  // The number of pairs at each lag rises, stays level, and falls.
  const Index rise = std::min(a.size(), b.size()) - 1;
  const auto height = static_cast<double>(rise + 1);
  const double total = ramp(nearest, nearest + rise - 1, 1, 1) +
                       ramp(nearest + rise, farthest - rise, height, 0) +
                       ramp(farthest - rise + 1, farthest, height - 1, -1);
  return total / static_cast<double>(a.size() * b.size());
}

double AveragedVariogram::within(Index size) const {
  const auto points = static_cast<double>(size);
  return 2 * ramp(1, size - 1, points - 1, -1) / (points * points);
}

double AveragedVariogram::ramp(Index from, Index to, double weight, double slope) const {
  double total = 0;
  for (Index start = from; start <= to;) {
    const bool tabled = start <= last_lag_;
    const Index stop = std::min(to, tabled ? last_lag_ : start + start / 2);
    const double first_weight = weight + slope * static_cast<double>(start - from);
    total += tabled ? tabled_ramp(start, stop, first_weight, slope)
                    : power_law_ramp(start, stop, first_weight, slope);
    start = stop + 1;
  }
  return total;
}

double AveragedVariogram::tabled_ramp(Index from, Index to, double weight, double slope) const {
  const long double sum = sums_[to + 1] - sums_[from];
  const long double moment = moments_[to + 1] - moments_[from] - from * sum;
  return static_cast<double>(weight * sum + slope * moment);
}

double AveragedVariogram::power_law_ramp(Index from, Index to, double weight, double slope) const {
  const auto count = static_cast<double>(to - from + 1);
  const double centre = 0.5 * static_cast<double>(from + to);
  // The lags are taken as spread evenly over an interval that has their mean and variance, and
  // the power law is expanded about its centre.
  const double radius = 0.5 * std::sqrt(count * count - 1);
  const double ratio = radius / centre;
  double even = 0;
  double odd = 0;
  double term = ratio;
  for (int order = 1; std::abs(term) > 1e-16 * ratio; order += 2) {
    odd += term / (order + 2);
    term *= ratio * (power_ - order) / (order + 1);
    even += term / (order + 2);
    term *= ratio * (power_ - order - 1) / (order + 2);
  }
  const double growth = box_cox(centre / static_cast<double>(last_lag_), power_);
  const double derivative = tail_scale_ * (1 + power_ * growth);
  const double mean = table_[last_lag_] + tail_scale_ * growth + derivative * even;
  return count * ((weight + 0.5 * slope * (count - 1)) * mean + slope * derivative * radius * odd);
}

}  // namespace longwave
