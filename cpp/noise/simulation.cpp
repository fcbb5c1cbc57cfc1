#include "noise/simulation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <stdexcept>

#include "noise/autocovariance.hpp"
#include "noise/durbin_levinson.hpp"
#include "noise/fgn.hpp"
#include "support/fft.hpp"

namespace longwave {
namespace {

constexpr double kMaxRunIn = 1 << 23;

/// (1 / pi) times the integral of the spectrum, in steps of u where the angle is 2 atan(e^u).
double variance_of(const NoiseComponent& component, const double* values) {
  constexpr double kStep = 0.01, kReach = 40;
  std::vector<double> angles(static_cast<std::size_t>(2 * kReach / kStep));
  for (std::size_t i = 0; i < angles.size(); ++i) {
    angles[i] = 2 * std::atan(std::exp(kStep * static_cast<double>(i) - kReach));
  }
  const Frequencies<double> at(angles);
  std::vector<double> spectrum(at.size());
  component.add_spectrum(values, kStep / kPi, at, spectrum.data());
  // Below the first angle the terms are a geometric series.
  spectrum[0] /= -std::expm1((2 * component.memory(values) - 1) * kStep);
  return std::inner_product(spectrum.begin(), spectrum.end(), at.sine.begin(), 0.0);
}

/// One part of a model at unit variance, less the running `sums` that make it wander.
struct Stationary {
  Stationary(const NoiseModel::Part& part, const double* all)
      : component(*part.component),
        values(all + part.shape),
        shape{component.memory(values), {}, {}} {
    if (is<Arfima>()) shape = static_cast<const Arfima&>(component).shape(values);
    if (!(std::abs(shape.d - 0.5) <= 1))
      throw std::domain_error("d must lie between -0.5 and 1.5.");
    for (; shape.d >= 0.5; shape.d -= 1) ++sums;
  }

  template <class Kind>
  [[nodiscard]] bool is() const {
    return dynamic_cast<const Kind*>(&component) != nullptr;
  }

  [[nodiscard]] Eigen::VectorXd autocovariance(Index n) const {
    if (is<Arfima>()) return arfima_autocovariance(shape, n);
    if (is<Fgn>()) return fgn_autocovariance(shape.d, n);
    if (sums > 1) throw std::domain_error("d must be below 1.5 for this noise.");
    const std::vector<double> variogram = component.variogram(values, n + 1);
    const Eigen::Map<const Eigen::ArrayXd> halves(variogram.data(), n + 1);
    if (sums == 0) return variance_of(component, values) - halves.head(n);
    Eigen::VectorXd rises = halves.tail(n) - halves.head(n);
    std::adjacent_difference(rises.begin(), rises.end(), rises.begin());
    rises[0] *= 2;
    return rises;
  }

  const NoiseComponent& component;
  const double* values;
  ArfimaShape shape;
  int sums = 0;
};

/// Davies and Harte's circulant embedding, or nothing if the circulant is not a covariance.
/// `autocovariance(count)` may be out by a constant, if `offset` says so.
template <class Autocovariance>
std::optional<Eigen::VectorXd> by_embedding(Autocovariance autocovariance, Index n, Rng& rng,
                                            bool offset = false) {
  RealFft fft(fast_fft_length(2 * (n - 1)));
  const Index half = fft.size() / 2;
  Eigen::VectorXd circle(fft.size());
  circle.head(half + 1) = autocovariance(half + 1);
  circle.tail(half - 1) = circle.segment(1, half - 1).reverse();
  Eigen::VectorXcd terms = fft.forward(circle);
  if (offset) terms[0] = std::max(terms[0].real(), 0.0);
  if (terms.real().minCoeff() < -1e-14 * circle.lpNorm<1>()) return std::nullopt;

  for (Index k = 0; k <= half; ++k) {
    const double scale = std::sqrt(std::max(terms[k].real(), 0.0) * static_cast<double>(half));
    const double real = rng.normal();
    const double imaginary = rng.normal();
    terms[k] = k == 0 || k == half ? scale * std::sqrt(2.0) * real
                                   : scale * std::complex<double>(real, imaginary);
  }
  return fft.inverse(terms).head(n);
}

/// Filters fractional noise, whose embedding is always a covariance (Craigmile 2003), and drops
/// the stretch over which the filter's start still shows above rounding error.
Eigen::VectorXd by_filtering(const ArfimaShape& shape, Index run_in, Index n, Rng& rng) {
  const auto p = static_cast<Index>(shape.ar.size()), q = static_cast<Index>(shape.ma.size());
  const Index length = run_in + n;
  const auto fractional = [&](Index count) {
    return arfima_autocovariance({shape.d, {}, {}}, count);
  };
  const auto input = by_embedding(fractional, length + q, rng);
  if (!input) throw std::logic_error("Fractional noise failed to embed.");
  Eigen::VectorXd output = input->tail(length);
  for (Index i = 0; i < q; ++i) output += shape.ma[i] * input->segment(q - 1 - i, length);
  for (Index t = 0; t < length; ++t) {
    for (Index i = 0; i < std::min(p, t); ++i) output[t] += shape.ar[i] * output[t - 1 - i];
  }
  return output.tail(n);
}

/// Draws each point given all earlier ones.
Eigen::VectorXd by_conditioning(const Stationary& part, Index n, Rng& rng) {
  constexpr Index kMostConditioned = 200'000;  // Its cost grows as the square.
  if (n > kMostConditioned) {
    throw std::domain_error(
        part.is<Arfima>()
            ? "ar has a root too near the unit circle for more than 200,000 points; "
              "raise d by 1 in its place, or simulate fewer."
            : "This spectrum is too steep for more than 200,000 points; simulate fewer.");
  }
  DurbinLevinson predictor(part.autocovariance(n));
  Eigen::VectorXd series(n);
  for (Index t = 0; t < n; ++t) {
    if (t > 0) predictor.step();
    series[t] =
        predictor.predict(series.data()) + std::sqrt(predictor.error_variance()) * rng.normal();
  }
  return series;
}

Eigen::VectorXd stationary_noise(const Stationary& part, Index n, Rng& rng) {
  const auto autocovariance = [&](Index count) { return part.autocovariance(count); };
  if (auto series = by_embedding(autocovariance, n, rng, !part.is<Arfima>() && part.sums == 0)) {
    return *std::move(series);
  }
  if (!part.is<Arfima>()) return by_conditioning(part, n, rng);
  const double run_in = ar_settling_steps(part.shape.ar);
  // One point of the run-in costs about as much as this many of the n^2 steps of conditioning.
  constexpr double kRelativeCost = 100;
  const auto length = static_cast<double>(n);
  if (run_in > std::max(length, std::min(kMaxRunIn, length * length / kRelativeCost))) {
    return by_conditioning(part, n, rng);
  }
  return by_filtering(part.shape, static_cast<Index>(run_in), n, rng);
}

}  // namespace

Eigen::VectorXd noise_autocovariance(const NoiseModel& model, const double* values, Index n) {
  Eigen::VectorXd total = Eigen::VectorXd::Zero(n);
  for (const NoiseModel::Part& part : model.parts()) {
    const Stationary own(part, values);
    if (own.sums > 0) {
      throw std::domain_error(
          "d must be below 0.5 in every part for the noise to have an autocovariance; d - 1 gives "
          "that of its increments.");
    }
    total += values[part.variance] * own.autocovariance(n);
  }
  return total;
}

Eigen::VectorXd simulate_noise(const NoiseModel& model, const double* values, Index n, Rng& rng) {
  if (n < 1) throw std::invalid_argument("n must be positive.");
  Eigen::VectorXd total = Eigen::VectorXd::Zero(n);
  for (const NoiseModel::Part& part : model.parts()) {
    const Stationary own(part, values);
    Eigen::VectorXd series = stationary_noise(own, n, rng);
    for (int i = 0; i < own.sums; ++i)
      std::partial_sum(series.begin(), series.end(), series.begin());
    total += std::sqrt(values[part.variance]) * series;
  }
  return total;
}

}  // namespace longwave
