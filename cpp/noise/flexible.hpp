#pragma once
#include <array>

#include "noise/component.hpp"
#include "noise/swing.hpp"
#include "support/prior.hpp"

namespace longwave {

/// A power law with up to three bends. Its exponent is d at the longest periods, and gains each
/// bend's change at frequencies above that bend's corner. Its variance is that of the innovations.
///
/// After d, the point holds each bend's log corner and its change. Those in use come first, and the
/// others have a change of zero. Last comes a `Swing`, which multiplies the spectrum.
class Flexible final : public ComponentOf<Flexible> {
 public:
  static constexpr int kMostBends = 3;
  static constexpr Index kSwing = 1 + 2 * kMostBends, kValues = kSwing + 3;

  /// The prior weight of a number of bends, before their corners are weighed.
  static double chance_of(int bends);

  /// Its prior is cut down to these swings. Its values may hold any.
  explicit Flexible(const SwingRange& swings = {}) : swings_(swings) {}

  static int bend_count(const double* point) {
    int count = 0;
    while (count < kMostBends && point[2 + 2 * count] != 0) ++count;
    return count;
  }
  /// The range of a log corner, as a gain of the first difference, for a series of n values.
  static std::array<double, 2> corner_range(Index n);
  /// Minus the log spectrum of a bend with a change of 1, up to a constant.
  template <class Real>
  LONGWAVE_INLINE static Real bend(const Real& versine, double squared_corner) {
    const Real gain = versine + versine;
    const auto corner = simd::like(gain, squared_corner);
    return 0.5F * simd::log(gain * (gain + simd::like(gain, 2 * kPrior.spectrum.knee) * corner) +
                            corner * corner);
  }

  [[nodiscard]] std::string spelling() const override { return "flexible"; }
  [[nodiscard]] std::vector<Parameter> parameters() const override;
  [[nodiscard]] double log_prior(const double* point, Index n) const override;
  void draw(Rng& rng, Index n, double* point) const override;
  [[nodiscard]] double memory(const double* values) const override { return values[0]; }
  [[nodiscard]] Index settling_lag(const double* values, Index most) const override;
  [[nodiscard]] std::vector<double> variogram(const double* values, Index n) const override;

  static auto spectrum(const double* values) {
    const int count = bend_count(values);
    std::array<double, kMostBends> corners{};
    double level = 0;
    for (int k = 0; k < count; ++k) {
      corners[k] = std::exp(2 * values[1 + 2 * k]);
      level += values[2 + 2 * k] * mean_of_bend(corners[k]);
    }
    const Swing swing = Swing::at(values + kSwing);
    const auto gain = swing.is_present() ? std::optional(Swing::Gain(swing)) : std::nullopt;
    return [=](const auto& w) LONGWAVE_LAMBDA {
      auto total = simd::like(w.angle, level) - simd::like(w.angle, values[0]) * w.log_gain;
      for (int k = 0; k < count; ++k) {
        total -= simd::like(w.angle, values[2 + 2 * k]) * bend(w.versine, corners[k]);
      }
      return gain ? simd::exp(total) * (*gain)(w.versine) : simd::exp(total);
    };
  }

 private:
  /// Over all frequencies. A log spectrum with a mean of zero has unit innovations (Kolmogorov).
  static double mean_of_bend(double squared_corner);

  SwingRange swings_;
};

}  // namespace longwave
