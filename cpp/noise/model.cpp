#include "noise/model.hpp"

#include <cmath>

#include "noise/autocovariance.hpp"
#include "support/simd.hpp"

namespace longwave {
namespace {

using simd::Floats;

/// |1 + sign * sum terms[k] z^(k + 1)|^2 on the unit circle. Multiplying by z as 1 + (z - 1)
/// keeps single precision near a unit root.
LONGWAVE_INLINE Floats squared_gain(const std::vector<double>& terms, double sign,
                                    const Floats& sine, const Floats& versine) {
  Floats real{}, imaginary{};
  double at_zero = 0;
  for (auto term = terms.rbegin(); term != terms.rend(); ++term) {
    at_zero += sign * *term;
    const Floats whole = real + static_cast<float>(at_zero);
    real -= whole * versine + imaginary * sine;
    imaginary += whole * sine - imaginary * versine;
  }
  real += static_cast<float>(1 + at_zero);
  return real * real + imaginary * imaginary;
}

/// The sum over all k of |frequency + 2 pi k|^-power, with its tails by Euler and Maclaurin.
LONGWAVE_INLINE Floats aliased_power(const Floats& frequency, float power) {
  constexpr auto kTurn = static_cast<float>(2 * kPi);
  constexpr int kTerms = 3;
  Floats total = simd::exp(-power * simd::log(frequency));
  for (const float side : {-1.0F, 1.0F}) {
    for (int k = 1; k <= kTerms; ++k) {
      total += simd::exp(-power * simd::log(kTurn * static_cast<float>(k) + side * frequency));
    }
    const Floats start = kTurn * (kTerms + 0.5F) + side * frequency;
    total += simd::exp(-power * simd::log(start)) *
             (start / (kTurn * (power - 1)) - power * kTurn / (24.0F * start));
  }
  return total;
}

}  // namespace

MemoryRange memory_range(NoiseFamily family) {
  return {-0.5, family == NoiseFamily::fgn ? 0.5 : 1.5};
}

SpectrumEvaluator::SpectrumEvaluator(const std::vector<double>& frequencies, NoiseFamily family)
    : family_(family) {
  const auto count = static_cast<Index>(frequencies.size());
  for (Index i = 0; i < simd::padded(count); ++i) {
    const double frequency = i < count ? frequencies[i] : kPi;
    const double chord = 2 * std::sin(frequency / 2);
    frequency_.push_back(static_cast<float>(frequency));
    sine_.push_back(static_cast<float>(std::sin(frequency)));
    versine_.push_back(static_cast<float>(chord * chord / 2));
    log_gain_.push_back(static_cast<float>(2 * std::log(chord)));
  }
}

void SpectrumEvaluator::operator()(const NoiseShape& shape, float* out) const {
  const auto count = static_cast<Index>(frequency_.size());
  const auto white = static_cast<float>(shape.white_ratio);
  if (family_ == NoiseFamily::fgn) {
    const double hurst = shape.d + 0.5;
    const auto scale = static_cast<float>(2 * std::sin(kPi * hurst) * std::tgamma(2 * hurst + 1));
    const float power = std::max(static_cast<float>(2 * hurst + 1), 1.00001F);
    simd::vectorised([&] {
      for (Index i = 0; i < count; i += simd::kLanes) {
        const Floats aliased = aliased_power(simd::load(&frequency_[i]), power);
        simd::store(out + i, scale * simd::load(&versine_[i]) * aliased + white);
      }
    });
    return;
  }
  const auto d = static_cast<float>(shape.d);
  simd::vectorised([&] {
    for (Index i = 0; i < count; i += simd::kLanes) {
      const Floats sine = simd::load(&sine_[i]);
      const Floats versine = simd::load(&versine_[i]);
      Floats value = simd::exp(-d * simd::load(&log_gain_[i]));
      if (!shape.ma.empty()) value *= squared_gain(shape.ma, 1, sine, versine);
      if (!shape.ar.empty()) value /= squared_gain(shape.ar, -1, sine, versine);
      simd::store(out + i, value + white);
    }
  });
}

std::vector<double> variogram(NoiseFamily family, const NoiseShape& shape, Index n) {
  std::vector<double> values(n);
  if (family == NoiseFamily::fgn || shape.d < 0.5) {
    const Eigen::VectorXd covariance = family == NoiseFamily::fgn ? fgn_autocovariance(shape.d, n)
                                                                  : arfima_autocovariance(shape, n);
    for (Index h = 1; h < n; ++h) values[h] = covariance[0] - covariance[h];
  } else {
    // The variogram's second difference is the autocovariance of the increments.
    NoiseShape increments = shape;
    increments.d -= 1;
    const Eigen::VectorXd covariance = arfima_autocovariance(increments, n);
    double rise = covariance[0] / 2;
    for (Index h = 1; h < n; ++h) {
      values[h] = values[h - 1] + rise;
      rise += covariance[h];
    }
  }
  for (Index h = 1; h < n; ++h) values[h] += shape.white_ratio;
  return values;
}

}  // namespace longwave
