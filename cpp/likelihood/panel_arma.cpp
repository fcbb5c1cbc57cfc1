#include "likelihood/panel_arma.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <stdexcept>

#include "noise/autocovariance.hpp"
#include "noise/durbin_levinson.hpp"
#include "noise/partial_autocorrelation.hpp"

namespace longwave {
namespace {

/// The autocovariances of the product of an ordinary and a seasonal model: the convolution of
/// theirs. Multiplying the polynomials out would mean finding thousands of roots for a long season.
Eigen::VectorXd seasonal_autocovariance(const ArfimaShape& ordinary, const ArfimaShape& seasonal,
                                        Index season, Index length) {
  if (seasonal.ar.empty() && seasonal.ma.empty()) return arfima_autocovariance(ordinary, length);
  const auto memory = [](const ArfimaShape& shape) {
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

double whiten(const double* series, Index rows, Index length, Eigen::VectorXd autocovariances,
              double* whitened) {
  // An ARMA model's partial autocorrelations die out, which makes the cost linear in the length.
  DurbinLevinson predictor(std::move(autocovariances), 1e-11);
  double log_determinant = 0;
  for (Index t = 0; t < length; ++t) {
    if (t > 0) predictor.step();
    log_determinant += std::log(predictor.error_variance());
    const double inverse_sd = 1 / std::sqrt(predictor.error_variance());
    for (Index start = 0; start < rows * length; start += length) {
      whitened[start + t] = (series[start + t] - predictor.predict(series + start)) * inverse_sd;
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
    result.log_determinant = whiten(series, rows, length, autocovariances, whitened);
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
