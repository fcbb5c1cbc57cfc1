#include "noise/flexible.hpp"

#include <Eigen/QR>
#include <algorithm>
#include <complex>
#include <limits>

#include "noise/arfima.hpp"

namespace longwave {
namespace {

constexpr const DefaultPrior::Spectrum& kSpectrum = kPrior.spectrum;

double normal_density(double value, double spread) {
  return std::exp(-value * value / (2 * spread * spread)) / (spread * std::sqrt(2 * kPi));
}

bool is_like_a_sum(const double* point) {
  double lowest = HUGE_VAL, highest = -HUGE_VAL;
  for (int k = 0; k < Flexible::bend_count(point); ++k) {
    if (point[2 + 2 * k] > -kSpectrum.sum_change) return false;
    lowest = std::min(lowest, point[1 + 2 * k]);
    highest = std::max(highest, point[1 + 2 * k]);
  }
  return highest < std::log(kSpectrum.sum_corner) && highest - lowest > kSpectrum.sum_span;
}

double weight_unbent(double d) { return std::exp(-kSpectrum.taper * std::max(d - 1, 0.0)); }

double weight_of_corners(const double* point) {
  double total = 0;
  for (int k = 0; k < Flexible::bend_count(point); ++k) {
    total += std::min(point[1 + 2 * k] - std::log(kSpectrum.slow_corner), 0.0);
  }
  return std::exp(total);
}

}  // namespace

double Flexible::chance_of(int bends) {
  const double odds = kSpectrum.bend_odds;
  return std::pow(odds, bends) * (1 - odds) / (1 - std::pow(odds, kMostBends + 1));
}

std::array<double, 2> Flexible::corner_range(Index n) {
  return {std::log(kSpectrum.lowest_corner * kPi / static_cast<double>(std::max<Index>(n, 16))),
          std::log(2.0)};
}

double Flexible::mean_of_bend(double squared_corner) {
  const double half_angle = std::acos(kSpectrum.knee) / 2;
  return 2 * std::asinh(std::polar(std::sqrt(squared_corner) / 2, half_angle)).real();
}

std::vector<NoiseComponent::Parameter> Flexible::parameters() const {
  std::vector<Parameter> list{{"d", -0.5, 1.5}};
  for (int k = 1; k <= kMostBends; ++k) {
    list.push_back({"log_corner" + std::to_string(k), -30, 1, true});
    list.push_back({"change" + std::to_string(k), -5, 5, true});
  }
  list.push_back({"log_swing_angle", -30, 2, true});
  list.push_back({"log_swing_width", -5, 1, true});
  list.push_back({"swing_strength", -1, 1, true});
  return list;
}

double Flexible::log_prior(const double* point, Index n) const {
  const int count = bend_count(point);
  const auto [lowest, highest] = corner_range(n);
  double density = chance_of(count);
  const double weak = normal_density(point[0] - kSpectrum.memory_mean, kSpectrum.memory_spread);
  const double walking =
      normal_density(point[0] - kSpectrum.walking_mean, kSpectrum.walking_spread);
  density *= count == 0 ? 0.5 * weight_unbent(point[0]) : weak * weight_of_corners(point);
  if (is_like_a_sum(point)) density += chance_of(count) * kSpectrum.sum_weight * walking;
  for (int k = 0; k < count; ++k) {
    if (point[1 + 2 * k] < lowest || point[1 + 2 * k] > highest)
      return -std::numeric_limits<double>::infinity();
    density *= normal_density(point[2 + 2 * k], kSpectrum.change_spread) / (highest - lowest);
  }
  const Swing swing = Swing::at(point + kSwing);
  if (!swing.is_present()) return std::log(density);
  if (!swings_.contains(swing)) return -std::numeric_limits<double>::infinity();
  return std::log(density * kPrior.swings.odds) + SwingRange::whole(n).log_density(swing);
}

// A d beyond its range is left for the caller to reject.
void Flexible::draw(Rng& rng, Index n, double* point) const {
  const auto [lowest, highest] = corner_range(n);
  bool as_sum = false;
  double weight = 1;
  do {
    as_sum = rng.uniform() * (1 + kSpectrum.sum_weight) > 1;
    double u = rng.uniform();
    int count = 0;
    while (count < kMostBends && (u -= chance_of(count)) > 0) ++count;
    for (int k = 0; k < kMostBends; ++k) {
      point[1 + 2 * k] = k < count ? lowest + rng.uniform() * (highest - lowest) : 0;
      point[2 + 2 * k] = k < count ? kSpectrum.change_spread * rng.normal() : 0;
    }
    if (count == 0) {
      point[0] = 2 * rng.uniform() - 0.5;
    } else if (as_sum) {
      point[0] = kSpectrum.walking_mean + kSpectrum.walking_spread * rng.normal();
    } else {
      point[0] = kSpectrum.memory_mean + kSpectrum.memory_spread * rng.normal();
    }
    weight = count == 0 ? weight_unbent(point[0]) : weight_of_corners(point);
  } while (as_sum ? !is_like_a_sum(point) : rng.uniform() > weight);
  Swing swing;
  do {
    const bool has_one = swings_.is_open() && rng.uniform() * (1 + kPrior.swings.odds) > 1;
    swing = has_one ? SwingRange::whole(n).draw(rng) : Swing();
  } while (swing.is_present() && !swings_.contains(swing));
  swing.write(point + kSwing);
}

Index Flexible::settling_lag(const double* values, Index most) const {
  const Swing swing = Swing::at(values + kSwing);
  double lag = swing.is_present() ? 25 / swing.decay() : 0;
  for (int k = 0; k < bend_count(values); ++k)
    lag = std::max(lag, 12 / std::exp(values[1 + 2 * k]));
  return static_cast<Index>(std::min(lag, static_cast<double>(most)));
}

// The spectrum is matched, to a small relative error, by a signed sum of white noise and AR(1)
// spectra, and for a swing the two parts of a complex one. The result is that sum's exact
// variogram, so it is a valid one.
std::vector<double> Flexible::variogram(const double* values, Index n) const {
  const Swing swing = Swing::at(values + kSwing);
  if (bend_count(values) == 0 && !swing.is_present())
    return Arfima(0, std::nullopt, 0).variogram(values, n);
  constexpr double kSpacing = 0.35;
  const double lowest = std::log(1e-3 * std::min(1 / static_cast<double>(n), swing.decay()));
  const auto terms = static_cast<Index>((std::log(12.0) - lowest) / kSpacing);
  // Evenly in the logarithm below 1, and evenly from there on.
  const auto below = static_cast<int>(std::ceil(-3 * lowest / kSpacing));
  std::vector<double> angles(below + 31);
  for (int i = 0; i < below; ++i) angles[i] = std::exp(lowest + i * kSpacing / 3);
  for (int i = 0; i <= 30; ++i) angles[below + i] = 1 + (kPi - 1) * i / 30;
  const std::complex<double> swing_rate(swing.decay(), std::exp(swing.log_angle));
  for (int i = -12; swing.is_present() && i <= 12; ++i) {
    const double angle = swing_rate.imag() + swing_rate.real() * i / 3;
    if (angle > 0 && angle < kPi) angles.push_back(angle);
  }
  const Frequencies<double> at(angles);
  std::vector<double> target(at.size());
  add_spectrum(values, 1, at, target.data());

  const Eigen::ArrayXd corners = Eigen::ArrayXd::LinSpaced(terms, lowest, std::log(12.0)).exp();
  Eigen::MatrixXd ratios(angles.size(), terms + (swing.is_present() ? 3 : 1));
  const std::complex<double> swing_corner = 2.0 * std::sinh(swing_rate / 2.0);
  for (Index i = 0; i < ratios.rows(); ++i) {
    ratios.row(i).head(terms + 1)
        << (1 / (target[i] * (2 * at.versine[i] + corners.square()))).transpose(),
        1 / target[i];
    const auto ratio = 1 / target[i] / (2 * at.versine[i] + swing_corner * swing_corner);
    if (swing.is_present()) ratios.row(i).tail(2) << ratio.real(), -ratio.imag();
  }
  const Eigen::VectorXd sizes = ratios.colwise().norm();
  ratios = ratios * sizes.cwiseInverse().asDiagonal();
  const Eigen::VectorXd weights =
      ratios.householderQr().solve(Eigen::VectorXd::Ones(ratios.rows())).cwiseQuotient(sizes);

  // Each term's variogram rises at lag h + 1 by its first rise times its coefficient to the h.
  const Eigen::ArrayXd rates = 2 * (corners / 2).unaryExpr([](double x) { return std::asinh(x); });
  const Eigen::ArrayXd coefficients = (-rates).exp();
  Eigen::ArrayXd rises = weights.head(terms).array() * coefficients / (1 + coefficients);
  const std::complex<double> turn = std::exp(-swing_rate);
  std::complex<double> swing_rise;
  if (swing.is_present())
    swing_rise = std::complex(weights[terms + 1], weights[terms + 2]) * turn / (1.0 + turn);
  std::vector<double> halves(n);
  Index alive = terms;
  for (Index h = 1; h < n; ++h) {
    halves[h] =
        (h == 1 ? weights[terms] : halves[h - 1]) + rises.head(alive).sum() + swing_rise.real();
    swing_rise *= swing_rate.real() * static_cast<double>(h) > 60 ? 0 : turn;
    rises.head(alive) *= coefficients.head(alive);
    while (rates[alive - 1] * static_cast<double>(h) > 60) --alive;
  }
  return halves;
}

}  // namespace longwave
