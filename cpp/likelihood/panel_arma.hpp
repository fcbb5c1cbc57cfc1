#pragma once
// Seasonal ARMA errors shared by `rows` series of `length` values, stored one after another.
#include <array>
#include <vector>

#include "support/index.hpp"

namespace longwave {

struct Whitening {
  /// Of one series' covariance at unit innovation variance; NaN if that is singular to rounding.
  double log_determinant = 0;
  double marginal_variance = 1;
  /// The AR, MA, seasonal AR and seasonal MA coefficients, in that order.
  std::vector<double> terms;
};

/// Writes values that are uncorrelated and have the innovations' variance. `orders` and `partials`
/// give the four factors, in the order of `terms`, by their partial autocorrelations.
Whitening whiten_panel(const double* series, Index rows, Index length,
                       const std::array<int, 4>& orders, Index season,
                       const std::vector<double>& partials, double* whitened);

/// The exact maximum likelihood estimate of an AR(1) coefficient.
double pooled_ar1(const double* series, Index rows, Index length);

}  // namespace longwave
