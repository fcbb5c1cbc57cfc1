// Student's t is turned into a normal deviate by Wallace's (1959) formula.
#include "engine/exact/mixture.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "support/simd.hpp"

namespace longwave::exact {
namespace {

double wallace_factor(double freedom) { return (8 * freedom + 1) / (8 * freedom + 3); }

/// The normal distribution function, to 1e-7 (Abramowitz and Stegun, 26.2.17).
LONGWAVE_INLINE simd::Floats normal_below(const simd::Floats& z, const simd::Floats& density) {
  const auto sign = (simd::Floats)(((simd::Bits)z & 0x80000000U) | 0x3f800000U);
  const simd::Floats t = 1.0F / (1.0F + 0.2316419F * sign * z);
  const simd::Floats beyond =
      density * t *
      (0.31938153F +
       t * (-0.356563782F + t * (1.781477937F + t * (-1.821255978F + t * 1.330274429F))));
  return 0.5F * (1.0F + sign) - sign * beyond;
}

}  // namespace

// Tukey's approximation to the normal quantile is where the search starts.
Mixture::Mixture(double tail)
    : tail_(tail), guess_(4.91 * (std::pow(tail, 0.14) - std::pow(1 - tail, 0.14))) {}

void Mixture::reset(double freedom) {
  freedom_ = freedom;
  parts_.clear();
}

Summary Mixture::summary() {
  double total = 0, mean = 0, variance = 0;
  for (const Part& part : parts_) {
    total += part.weight;
    mean += part.weight * part.centre;
  }
  mean /= total;
  const double inflation = freedom_ / (freedom_ - 2);
  for (const Part& part : parts_) {
    variance += part.weight *
                ((part.centre - mean) * (part.centre - mean) + inflation * part.scale * part.scale);
  }
  const double sd = std::sqrt(variance / total);
  const auto fields = {&weights_, &centres_, &inverse_scales_};
  for (auto* field : fields) field->assign(simd::padded(static_cast<Index>(parts_.size())), 0);
  const double least = 1e-3 * tail_ / static_cast<double>(parts_.size());
  Index count = 0;
  for (const Part& part : parts_) {
    if (part.weight < least) continue;
    weights_[count] = static_cast<float>(part.weight / total);
    centres_[count] = static_cast<float>((part.centre - mean) / sd);
    inverse_scales_[count++] = static_cast<float>(sd / part.scale);
  }
  weights_.resize(simd::padded(count));
  return {mean, sd, mean + sd * quantile(1), mean - sd * quantile(-1)};
}

// Newton's method on the log probability, kept within what is known to bracket the root.
double Mixture::quantile(float sign) const {
  const auto factor = static_cast<float>(wallace_factor(freedom_));
  const auto inverse_freedom = static_cast<float>(1 / freedom_);
  double x = guess_, low = -std::numeric_limits<double>::infinity(), high = -low;
  for (int round = 0; round < 60; ++round) {
    const auto [below, slope] = simd::vectorised([&] {
      simd::Floats total{}, derivative{};
      for (std::size_t i = 0; i < weights_.size(); i += simd::kLanes) {
        const simd::Floats weight = simd::load(&weights_[i]),
                           inverse = simd::load(&inverse_scales_[i]);
        const simd::Floats t = (static_cast<float>(x) - sign * simd::load(&centres_[i])) * inverse;
        const simd::Floats grown = 1.000001F + t * t * inverse_freedom;
        const simd::Floats shrinkage = simd::sqrt(simd::log(grown) / (grown - 1.0F));
        const simd::Floats z = factor * t * shrinkage;
        const simd::Floats density = 0.39894228F * simd::exp(-0.5F * z * z);
        total += weight * normal_below(z, density);
        derivative += weight * density * inverse / (grown * shrinkage);
      }
      return std::array<double, 2>{simd::sum(total), factor * simd::sum(derivative)};
    });
    const double error = std::log(below / tail_);
    (error > 0 ? high : low) = x;
    const double reach = 1 + std::abs(x);
    const double next = x - std::max(-reach, std::min(reach, error * below / slope));
    if (std::abs(error) < 0.02 && std::abs(next - x) < 0.02) return next;
    x = next > low && next < high   ? next
        : std::isfinite(low + high) ? (low + high) / 2
                                    : x - std::copysign(reach, error);
  }
  return x;
}

double Mixture::sign_probability() const {
  double negative = 0, positive = 0;
  for (const Part& part : parts_) {
    const double t = part.centre / part.scale;
    const double z =
        wallace_factor(freedom_) * std::sqrt(freedom_ * std::log1p(t * t / freedom_) / 2);
    const double beyond = std::erfc(z) / 2;
    negative += part.weight * (t > 0 ? beyond : 1 - beyond);
    positive += part.weight * (t > 0 ? 1 - beyond : beyond);
  }
  return 2 * std::min(negative, positive) / (negative + positive);
}

}  // namespace longwave::exact
