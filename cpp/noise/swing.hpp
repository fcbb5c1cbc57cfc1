#pragma once
// A peak in the flexible spectrum: the noise swings with a rough period, as lynx and sunspots do.
#include <cmath>

#include "random/rng.hpp"
#include "support/simd.hpp"

namespace longwave {

/// An ARMA(2, 2) filter whose poles and zeros lie at the same angle. The poles decay at `width`
/// times that angle, and the zeros' radius is theirs times 1 - `strength`. So a strength of 1 is an
/// AR(2) filter, a small one is a local peak, and 0 is no swing. Innovations keep their variance.
struct Swing {
  static Swing at(const double* values) { return {values[0], values[1], values[2]}; }
  void write(double* values) const {
    values[0] = log_angle;
    values[1] = log_width;
    values[2] = strength;
  }

  [[nodiscard]] bool is_present() const { return strength != 0; }
  [[nodiscard]] double decay() const { return std::exp(log_angle + log_width); }
  /// One less the poles' radius. As a strength, it makes a peak of four times the background.
  [[nodiscard]] double loss() const { return -std::expm1(-decay()); }

  /// What it multiplies the spectrum by.
  class Gain {
   public:
    explicit Gain(const Swing& swing)
        : versine_(2 * std::pow(std::sin(std::exp(swing.log_angle) / 2), 2)),
          poles_(swing.loss()),
          zeros_(poles_ + swing.strength * (1 - poles_)) {}

    /// A `blur` from 0 to 1 averages its logarithm over about that many radians to either side.
    template <class Real>
    LONGWAVE_INLINE Real operator()(const Real& versine, double blur = 0) const {
      return of_pair(versine, zeros_ + blur * (1 - zeros_)) /
             of_pair(versine, poles_ + blur * (1 - poles_));
    }

   private:
    /// As a sum of positive terms, which keeps single precision at long periods.
    template <class Real>
    LONGWAVE_INLINE Real of_pair(const Real& versine, double loss) const {
      const double radius = 1 - loss, floor = loss * loss;
      const Real distance =
          simd::like(versine, 2 * radius) * (versine - simd::like(versine, versine_));
      return distance * distance + simd::like(versine, floor * (floor + 4 * radius * versine_)) +
             simd::like(versine, 4 * floor * radius * (1 - versine_)) * versine;
    }

    double versine_, poles_, zeros_;
  };

  double log_angle = 0, log_width = 0, strength = 0;
};

/// Some swings, with the prior's law among them. By default there are none.
struct SwingRange {
  /// All that the prior allows in a series of n values.
  static SwingRange whole(Index n);
  /// The greatest log width at a log angle.
  static double widest(double log_angle);

  [[nodiscard]] bool is_open() const { return fastest > slowest; }
  [[nodiscard]] bool contains(const Swing& swing) const;
  /// Of a swing that it contains.
  [[nodiscard]] double log_density(const Swing& swing) const;
  /// The swing at these quantiles of its angle, its width and its strength.
  [[nodiscard]] Swing at(double angle, double width, double strength) const;
  [[nodiscard]] Swing draw(Rng& rng) const;
  /// The least scale, in log frequency, on which these swings shape the spectrum between two log
  /// angles. Infinite if there are none.
  [[nodiscard]] double finest_scale(double lower, double upper) const;

  /// Logs of the angles' ends, and of the least width.
  double slowest = 0, fastest = 0, narrowest = 0;
};

}  // namespace longwave
