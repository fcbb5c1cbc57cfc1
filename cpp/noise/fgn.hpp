#pragma once
#include <algorithm>

#include "noise/autocovariance.hpp"
#include "noise/component.hpp"

namespace longwave {

/// Fractional Gaussian noise with the Hurst exponent d + 1/2. Its variance is that of x itself.
class Fgn final : public ComponentOf<Fgn> {
 public:
  [[nodiscard]] std::string spelling() const override { return "fgn"; }
  [[nodiscard]] std::vector<Parameter> parameters() const override { return {{"d", -0.5, 0.5}}; }
  [[nodiscard]] double memory(const double* values) const override { return values[0]; }
  [[nodiscard]] std::vector<double> variogram(const double* values, Index n) const override {
    return stationary_variogram(fgn_autocovariance(values[0], n));
  }

  static auto spectrum(const double* values) {
    const double hurst = values[0] + 0.5;
    const double scale = 2 * std::sin(kPi * hurst) * std::tgamma(2 * hurst + 1);
    return [scale, power = std::max(2 * hurst + 1, 1.00001)](const auto& w) LONGWAVE_LAMBDA {
      return simd::like(w.angle, scale) * w.versine *
             aliased_power(w.angle, simd::like(w.angle, power));
    };
  }

 private:
  /// The sum over all k of |angle + 2 pi k|^-power, with its tails by Euler and Maclaurin.
  template <class Real, class Scalar>
  LONGWAVE_INLINE static Real aliased_power(const Real& angle, Scalar power) {
    constexpr auto kTurn = static_cast<Scalar>(2 * kPi);
    constexpr int kTerms = 3;
    Real total = simd::exp(-power * simd::log(angle));
    for (const float side : {-1.0F, 1.0F}) {
      for (int k = 1; k <= kTerms; ++k) {
        total += simd::exp(-power * simd::log(kTurn * static_cast<Scalar>(k) + side * angle));
      }
      const Real start = kTurn * (kTerms + 0.5F) + side * angle;
      total += simd::exp(-power * simd::log(start)) *
               (start / (kTurn * (power - 1)) - power * kTurn / (24.0F * start));
    }
    return total;
  }
};

}  // namespace longwave
