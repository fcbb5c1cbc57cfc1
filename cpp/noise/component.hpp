#pragma once
// One kind of noise. To add a kind, derive from `ComponentOf` and list it in noise/model.cpp.
#include <cmath>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "random/rng.hpp"
#include "support/simd.hpp"

namespace longwave {

/// An angular frequency w in (0, pi], or a vector of them, in the forms that spectra need.
template <class Real>
struct Frequency {
  Real angle, sine;
  /// 1 - cos w, and the log of twice that: the gain of a first difference.
  Real versine, log_gain;
};

/// Frequencies at which spectra are wanted many times, padded to whole vectors.
template <class Scalar>
struct Frequencies {
  explicit Frequencies(const std::vector<double>& angles) {
    const auto count = static_cast<Index>(angles.size());
    for (Index i = 0; i < simd::padded(count); ++i) {
      const double w = i < count ? angles[i] : kPi;
      const double chord = 2 * std::sin(w / 2);
      angle.push_back(static_cast<Scalar>(w));
      sine.push_back(static_cast<Scalar>(std::sin(w)));
      versine.push_back(static_cast<Scalar>(chord * chord / 2));
      log_gain.push_back(static_cast<Scalar>(2 * std::log(chord)));
    }
  }
  [[nodiscard]] Index size() const { return static_cast<Index>(angle.size()); }

  std::vector<Scalar> angle, sine, versine, log_gain;
};

/// Samplers move a component's shape as a point in a box; `to_values` gives the parameters that
/// users know. Everything here is at unit variance, so that white noise has a spectrum of 1.
class NoiseComponent {
 public:
  struct Parameter {
    std::string name;
    /// Of the point's coordinate.
    double lower, upper;
    /// Users do not see it, and the sampler has moves of its own for it.
    bool hidden = false;
  };

  virtual ~NoiseComponent() = default;
  [[nodiscard]] virtual std::string spelling() const = 0;
  [[nodiscard]] virtual std::vector<Parameter> parameters() const { return {}; }
  virtual void to_values(double* /*point*/) const {}
  /// The prior within the box, for a series of n values. By default it is uniform.
  [[nodiscard]] virtual double log_prior(const double* /*point*/, Index /*n*/) const { return 0; }
  virtual void draw(Rng& rng, Index /*n*/, double* point) const {
    for (const Parameter& own : parameters())
      *point++ = own.lower + rng.uniform() * (own.upper - own.lower);
  }
  /// For a posterior with distant modes. Moves the point, for a series of n values, and returns
  /// the log Hastings ratio; or returns nothing.
  virtual std::optional<double> propose_leap(Rng& /*rng*/, Index /*n*/, double* /*point*/) const {
    return std::nullopt;
  }
  /// The number of terms that shape the spectrum within an octave, and whether it can have peaks.
  [[nodiscard]] virtual int order() const { return 0; }
  [[nodiscard]] virtual bool has_peaks() const { return false; }

  /// The exponent d of the power law that it follows at the longest periods.
  [[nodiscard]] virtual double memory(const double* values) const = 0;
  /// The lag from which its variogram follows that power law, or `most` if that comes first.
  [[nodiscard]] virtual Index settling_lag(const double* /*values*/, Index /*most*/) const {
    return 0;
  }
  /// (n,) half the variance of x[t + h] - x[t] for h = 0..n-1. Minus this serves as the covariance
  /// in any sum whose weights add up to zero.
  [[nodiscard]] virtual std::vector<double> variogram(const double* values, Index n) const = 0;
  virtual void add_spectrum(const double* values, double variance, const Frequencies<float>& at,
                            float* out) const = 0;
  virtual void add_spectrum(const double* values, double variance, const Frequencies<double>& at,
                            double* out) const = 0;
};

/// Makes both precisions of the spectrum from `Self::spectrum(values)`, which returns a generic
/// function of a `Frequency`.
template <class Self>
class ComponentOf : public NoiseComponent {
 public:
  void add_spectrum(const double* values, double variance, const Frequencies<float>& at,
                    float* out) const final {
    const auto spectrum = static_cast<const Self&>(*this).spectrum(values);
    simd::vectorised([&] {
      for (Index i = 0; i < at.size(); i += simd::kLanes) {
        const Frequency<simd::Floats> w{simd::load(&at.angle[i]), simd::load(&at.sine[i]),
                                        simd::load(&at.versine[i]), simd::load(&at.log_gain[i])};
        simd::store(out + i, simd::load(out + i) + static_cast<float>(variance) * spectrum(w));
      }
    });
  }
  void add_spectrum(const double* values, double variance, const Frequencies<double>& at,
                    double* out) const final {
    const auto spectrum = static_cast<const Self&>(*this).spectrum(values);
    for (Index i = 0; i < at.size(); ++i) {
      out[i] += variance *
                spectrum(Frequency<double>{at.angle[i], at.sine[i], at.versine[i], at.log_gain[i]});
    }
  }

 private:
  ComponentOf() = default;
  friend Self;
};

}  // namespace longwave
