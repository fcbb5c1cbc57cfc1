#include "likelihood/history.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace longwave {
namespace {

/// Splits the sum of squares of `sums` about their mean among the Haar octaves.
std::vector<double> energy_by_octave(std::vector<double> sums) {
  std::vector<double> energies;
  const auto size = static_cast<Index>(sums.size());
  for (Index width = 1; width < size; width *= 2) {
    double energy = 0;
    for (Index left = 0; left + width < size; left += 2 * width) {
      const auto left_size = static_cast<double>(width);
      const auto right_size = static_cast<double>(std::min(width, size - left - width));
      const double contrast = sums[left] / left_size - sums[left + width] / right_size;
      energy += contrast * contrast * left_size * right_size / (left_size + right_size);
      sums[left] += sums[left + width];
    }
    energies.push_back(energy);
  }
  return energies;
}

}  // namespace

History::History(const Measured& measured, Span span, Index singles, double widening)
    : weights_(span.size()), start_(span.first) {
  for (Index last = span.last; last >= span.first; --last) {
    if (std::isnan(measured.values[last])) continue;
    const auto age = static_cast<double>(span.last - last);
    const bool single = static_cast<Index>(blocks_.size()) < singles;
    const Index width = single ? 1 : std::max<Index>(1, static_cast<Index>(widening * age));
    Index first = std::max(span.first, last - width + 1);
    while (std::isnan(measured.values[first])) ++first;
    add_block(measured, {first, last});
    last = first;
  }
}

void History::add_block(const Measured& measured, Span span) {
  double* const weights = weights_.data() + (span.first - start_);
  double* const end = weights + span.size();
  double total = 0;
  double errors = 0;
  for (Index time = span.first; time <= span.last; ++time) {
    if (std::isnan(measured.values[time])) continue;
    const double variance = measured.point(time).error_variance;
    const double weight = 1 / (variance + measured.noise_variance);
    weights[time - span.first] = weight;
    total += weight;
    errors += weight * weight * variance;
  }
  std::for_each(weights, end, [total](double& weight) { weight /= total; });
  blocks_.push_back({span, errors / (total * total), {}});
  if (std::adjacent_find(weights, end, std::not_equal_to<>()) != end) {
    blocks_.back().unevenness = energy_by_octave({weights, end});
  }
}

void History::average(const double* series, double* means) const {
  for (const PointRun& block : blocks_) {
    double mean = 0;
    for (Index time = block.span.first; time <= block.span.last; ++time) {
      const double weight = weights_[time - start_];
      if (weight != 0) mean += weight * series[time];
    }
    *means++ = mean;
  }
}

}  // namespace longwave
