#include "noise/simulation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <stdexcept>

#include "noise/autocovariance.hpp"
#include "noise/durbin_levinson.hpp"
#include "support/fft.hpp"

namespace longwave {
namespace {

constexpr double kMaxRunIn = 1 << 23;

/// Davies and Harte's circulant embedding, or nothing if the circulant is not a covariance.
std::optional<Eigen::VectorXd> by_embedding(NoiseFamily family, const ArfimaShape& shape, Index n,
                                            Rng& rng) {
  RealFft fft(fast_fft_length(2 * (n - 1)));
  const Index half = fft.size() / 2;
  Eigen::VectorXd circle(fft.size());
  circle.head(half + 1) = family == NoiseFamily::fgn ? fgn_autocovariance(shape.d, half + 1)
                                                     : arfima_autocovariance(shape, half + 1);
  circle.tail(half - 1) = circle.segment(1, half - 1).reverse();
  Eigen::VectorXcd terms = fft.forward(circle);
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
  const auto input = by_embedding(NoiseFamily::arfima, {shape.d, {}, {}}, length + q, rng);
  if (!input) throw std::logic_error("Fractional noise failed to embed.");
  Eigen::VectorXd output = input->tail(length);
  for (Index i = 0; i < q; ++i) output += shape.ma[i] * input->segment(q - 1 - i, length);
  for (Index t = 0; t < length; ++t) {
    for (Index i = 0; i < std::min(p, t); ++i) output[t] += shape.ar[i] * output[t - 1 - i];
  }
  return output.tail(n);
}

/// Draws each point given all earlier ones.
Eigen::VectorXd by_conditioning(const ArfimaShape& shape, Index n, Rng& rng) {
  DurbinLevinson predictor(arfima_autocovariance(shape, n));
  Eigen::VectorXd series(n);
  for (Index t = 0; t < n; ++t) {
    if (t > 0) predictor.step();
    series[t] =
        predictor.predict(series.data()) + std::sqrt(predictor.error_variance()) * rng.normal();
  }
  return series;
}

Eigen::VectorXd stationary_noise(NoiseFamily family, const ArfimaShape& shape, Index n, Rng& rng) {
  if (auto series = by_embedding(family, shape, n, rng)) return *std::move(series);
  if (family == NoiseFamily::fgn) throw std::logic_error("Fractional noise failed to embed.");
  const double run_in = ar_settling_steps(shape.ar);
  // One point of the run-in costs about as much as this many of the n^2 steps of conditioning.
  constexpr double kRelativeCost = 100;
  const auto length = static_cast<double>(n);
  if (run_in > std::max(length, std::min(kMaxRunIn, length * length / kRelativeCost))) {
    constexpr Index kMostConditioned = 200'000;  // Its cost grows as the square.
    if (n > kMostConditioned) {
      throw std::domain_error(
          "ar has a root too near the unit circle for more than 200,000 points; raise d by 1 in "
          "its place, or simulate fewer.");
    }
    return by_conditioning(shape, n, rng);
  }
  return by_filtering(shape, static_cast<Index>(run_in), n, rng);
}

}  // namespace

Eigen::VectorXd simulate_noise(NoiseFamily family, ArfimaShape shape, Index n, Rng& rng) {
  if (n < 1) throw std::invalid_argument("n must be positive.");
  if (std::isnan(shape.d) || shape.d < -0.5 || shape.d > 1.5) {
    throw std::domain_error("d must lie between -0.5 and 1.5.");
  }
  int sums = 0;
  for (; shape.d >= 0.5; shape.d -= 1) ++sums;
  Eigen::VectorXd series = stationary_noise(family, shape, n, rng);
  for (; sums > 0; --sums) std::partial_sum(series.begin(), series.end(), series.begin());
  return series;
}

}  // namespace longwave
