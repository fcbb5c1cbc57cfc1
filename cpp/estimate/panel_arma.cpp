#include "estimate/panel_arma.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <stdexcept>

#include "noise/autocovariance.hpp"
#include "noise/partial_autocorrelation.hpp"
#include "support/parallel.hpp"

namespace longwave {
namespace {

/// The terms of (1 + sign sum a_i L^i)(1 + sign sum b_j L^(season j)), in the same convention.
std::vector<double> product(const std::vector<double>& a, const std::vector<double>& b,
                            Index season, double sign) {
  std::vector<double> terms = a;
  terms.resize(a.size() + season * b.size());
  for (std::size_t j = 0; j < b.size(); ++j) {
    const std::size_t lag = season * (j + 1);
    terms[lag - 1] += b[j];
    for (std::size_t i = 0; i < a.size(); ++i) terms[lag + i] += sign * a[i] * b[j];
  }
  return terms;
}

double whiten(const double* series, Index rows, Index length, const double* autocovariances,
              double* whitened) {
  // Durbin and Levinson's recursion. An ARMA model's partial autocorrelations die out, and leaving
  // off the negligible ones makes the cost linear in the length.
  constexpr double kNegligible = 1e-11;
  std::vector<double> predictor, earlier;
  double variance = autocovariances[0], log_determinant = 0;
  for (Index t = 0; t < length; ++t) {
    throw_if_stopped();
    double unexplained = t == 0 ? 0.0 : autocovariances[t];
    for (std::size_t i = 0; i < predictor.size(); ++i) {
      unexplained -= predictor[i] * autocovariances[t - 1 - i];
    }
    const double partial = unexplained / variance;
    if (std::abs(partial) > kNegligible) {
      predictor.resize(t - 1);
      earlier = predictor;
      for (Index i = 0; i < t - 1; ++i) predictor[i] -= partial * earlier[t - 2 - i];
      predictor.push_back(partial);
      variance *= 1 - partial * partial;
    }
    if (!(variance > 0)) return std::numeric_limits<double>::quiet_NaN();
    log_determinant += std::log(variance);
    const double inverse_sd = 1 / std::sqrt(variance);
    for (Index at = t; at < rows * length; at += length) {
      double error = series[at];
      for (std::size_t i = 0; i < predictor.size(); ++i) error -= predictor[i] * series[at - 1 - i];
      whitened[at] = error * inverse_sd;
    }
  }
  return log_determinant;
}

}  // namespace

Whitening whiten_panel(const double* series, Index rows, Index length,
                       const std::array<int, 4>& orders, Index season,
                       const std::vector<double>& partials, double* whitened) {
  if (season < 1 || *std::min_element(orders.begin(), orders.end()) < 0 ||
      std::accumulate(orders.begin(), orders.end(), 0) != static_cast<int>(partials.size())) {
    throw std::invalid_argument("The ARMA orders do not match the partial autocorrelations.");
  }
  Whitening result;
  std::array<std::vector<double>, 4> factors;
  auto next = partials.begin();
  for (std::size_t i = 0; i < factors.size(); ++i) {
    const std::vector<double> own(next, next + orders[i]);
    next += orders[i];
    factors[i] = i % 2 == 0 ? stationary_ar(own) : invertible_ma(own);
    result.terms.insert(result.terms.end(), factors[i].begin(), factors[i].end());
  }
  const NoiseShape shape{0, product(factors[0], factors[2], season, -1),
                         product(factors[1], factors[3], season, 1)};
  try {
    const Eigen::VectorXd autocovariances = arfima_autocovariance(shape, length);
    result.marginal_variance = autocovariances[0];
    result.log_determinant = whiten(series, rows, length, autocovariances.data(), whitened);
  } catch (const std::domain_error&) {
    result.log_determinant = std::numeric_limits<double>::quiet_NaN();
  }
  return result;
}

double pooled_ar1(const double* series, Index rows, Index length) {
  // The whitened sum of squares is all - 2 lagged phi + inner phi^2.
  double all = 0, lagged = 0, inner = 0;
  for (const double* row = series; row < series + rows * length; row += length) {
    for (Index t = 0; t < length; ++t) {
      all += row[t] * row[t];
      if (t > 0) lagged += row[t] * row[t - 1];
      if (t > 0 && t + 1 < length) inner += row[t] * row[t];
    }
  }
  double low = -1 + 1e-8, high = 1 - 1e-8;
  while (high - low > 1e-14) {
    const double phi = (low + high) / 2;
    const double slope = length * (inner * phi - lagged) * (1 - phi * phi) +
                         phi * (all - 2 * lagged * phi + inner * phi * phi);
    (slope > 0 ? high : low) = phi;
  }
  return low;
}

}  // namespace longwave
