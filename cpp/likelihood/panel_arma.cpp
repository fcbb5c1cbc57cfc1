#include "likelihood/panel_arma.hpp"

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

/// The autocovariances of the product of an ordinary and a seasonal model: the convolution of
/// theirs. Multiplying the polynomials out would mean finding thousands of roots for a long season.
Eigen::VectorXd seasonal_autocovariance(const NoiseShape& ordinary, const NoiseShape& seasonal,
                                        Index season, Index length) {
  if (seasonal.ar.empty() && seasonal.ma.empty()) return arfima_autocovariance(ordinary, length);
  const auto memory = [](const NoiseShape& shape) {
    return ar_settling_steps(shape.ar) + static_cast<double>(shape.ma.size());
  };
  constexpr double kLongestMemory = 1 << 22;
  const double lags = std::min(memory(ordinary), season * memory(seasonal) + length);
  if (lags > kLongestMemory) throw std::domain_error("The model is too near two unit roots.");
  const auto reach = static_cast<Index>(lags);
  const Eigen::VectorXd within = arfima_autocovariance(ordinary, reach + 1);
  const Eigen::VectorXd between = arfima_autocovariance(seasonal, (reach + length) / season + 1);
  Eigen::VectorXd values = Eigen::VectorXd::Zero(length);
  for (Index seasons = 1 - between.size(); seasons < between.size(); ++seasons) {
    const Index centre = seasons * season, last = std::min(centre + reach, length - 1);
    for (Index lag = std::max<Index>(centre - reach, 0); lag <= last; ++lag) {
      values[lag] += between[std::abs(seasons)] * within[std::abs(lag - centre)];
    }
  }
  return values;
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
  try {
    const Eigen::VectorXd autocovariances = seasonal_autocovariance(
        {0, factors[0], factors[1]}, {0, factors[2], factors[3]}, season, length);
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
