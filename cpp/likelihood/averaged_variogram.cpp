#include "likelihood/averaged_variogram.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "noise/model.hpp"

namespace longwave {
namespace {

/// (x^power - 1) / power, which passes smoothly through ln x at d = 1/2.
double box_cox(double x, double power) {
  return power == 0 ? std::log(x) : std::expm1(power * std::log(x)) / power;
}

}  // namespace

// Knuth's two-sum.
AveragedVariogram::RunningSum AveragedVariogram::RunningSum::plus(double term) const {
  const double next = rounded + term;
  const double added = next - rounded;
  return {next, lost + ((rounded - (next - added)) + (term - added))};
}

AveragedVariogram::AveragedVariogram(const NoiseModel& model, const double* values,
                                     Index longest_lag)
    : last_lag_(1 << 12) {
  for (const NoiseModel::Part& part : model.parts()) {
    const Index most = std::min<Index>(longest_lag, 1 << 17);
    last_lag_ = std::max(last_lag_, part.component->settling_lag(values + part.shape, most));
  }
  last_lag_ = std::clamp<Index>(longest_lag, 1, last_lag_);
  table_.resize(last_lag_ + 1);
  const Index earlier = last_lag_ - std::max<Index>(1, last_lag_ / 64);
  const double ratio = static_cast<double>(earlier) / static_cast<double>(last_lag_);
  for (const NoiseModel::Part& part : model.parts()) {
    std::vector<double> own = part.component->variogram(values + part.shape, last_lag_ + 1);
    for (Index lag = 0; lag <= last_lag_; ++lag) table_[lag] += own[lag] *= values[part.variance];
    const double power = 2 * part.component->memory(values + part.shape) - 1;
    const double scale = earlier > 0 ? (own[earlier] - own.back()) / box_cox(ratio, power) : 0;
    tails_.push_back({own.back(), scale, power});
  }
  sums_.resize(last_lag_ + 2);
  moments_.resize(last_lag_ + 2);
  for (Index lag = 0; lag <= last_lag_; ++lag) {
    sums_[lag + 1] = sums_[lag].plus(table_[lag]);
    moments_[lag + 1] = moments_[lag].plus(static_cast<double>(lag) * table_[lag]);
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
    if (tabled) total += tabled_ramp(start, stop, first_weight, slope);
    for (std::size_t i = 0; !tabled && i < tails_.size(); ++i) {
      total += power_law_ramp(tails_[i], start, stop, first_weight, slope);
    }
    start = stop + 1;
  }
  return total;
}

double AveragedVariogram::tabled_ramp(Index from, Index to, double weight, double slope) const {
  const double sum = sums_[to + 1].since(sums_[from]);
  const double moment = moments_[to + 1].since(moments_[from]) - static_cast<double>(from) * sum;
  return weight * sum + slope * moment;
}

double AveragedVariogram::power_law_ramp(const Tail& tail, Index from, Index to, double weight,
                                         double slope) const {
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
    term *= ratio * (tail.power - order) / (order + 1);
    even += term / (order + 2);
    term *= ratio * (tail.power - order - 1) / (order + 2);
  }
  const double growth = box_cox(centre / static_cast<double>(last_lag_), tail.power);
  const double derivative = tail.scale * (1 + tail.power * growth);
  const double mean = tail.last + tail.scale * growth + derivative * even;
  return count * ((weight + 0.5 * slope * (count - 1)) * mean + slope * derivative * radius * odd);
}

}  // namespace longwave
