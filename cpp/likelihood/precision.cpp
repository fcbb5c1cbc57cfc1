#include "likelihood/precision.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <stdexcept>

#include "noise/autocovariance.hpp"
#include "noise/durbin_levinson.hpp"
#include "support/dot.hpp"
#include "support/parallel.hpp"

namespace longwave {
namespace {

/// The filter that gives the error in predicting the last point from all the others.
struct ErrorFilter {
  Eigen::VectorXd taps;
  double variance = 0;
  double log_determinant = 0;
};

/// Hosking's closed form for ARFIMA(0, d, 0).
ErrorFilter fractional_filter(const ArfimaShape& shape, Index n) {
  const double d = shape.d;
  ErrorFilter filter{Eigen::VectorXd::Ones(n)};
  double log_variance = filter.log_determinant = std::log(arfima_autocovariance(shape, 1)[0]);
  for (Index i = 1; i < n; ++i) {
    const auto lag = static_cast<double>(i), remaining = static_cast<double>(n - i);
    filter.taps[i] = filter.taps[i - 1] * ((lag - 1 - d) * remaining / (lag * (remaining - d)));
    const double partial = d / (lag - d);
    log_variance += std::log1p(-partial * partial);
    filter.log_determinant += log_variance;
  }
  filter.variance = std::exp(log_variance);
  return filter;
}

ErrorFilter general_filter(const ArfimaShape& shape, Index n) {
  DurbinLevinson predictor(arfima_autocovariance(shape, n));
  ErrorFilter filter{Eigen::VectorXd::Ones(n)};
  for (Index t = 0; t < n; ++t) {
    if (t > 0) predictor.step();
    filter.log_determinant += std::log(predictor.error_variance());
  }
  filter.taps.tail(n - 1) = -predictor.weights().reverse();
  filter.variance = predictor.error_variance();
  return filter;
}

}  // namespace

NoisePrecision::NoisePrecision(Index n) : n_(n), fft_(fast_fft_length(2 * n)) { set_shape({}); }

void NoisePrecision::set_noise(const NoiseModel& model, const double* point) {
  if (model.arfima() == nullptr) throw std::invalid_argument("The noise must be plain ARFIMA.");
  std::vector<double> values;
  model.write_values(point, values);
  set_shape(model.arfima()->shape(values.data()));
}

void NoisePrecision::set_shape(const ArfimaShape& shape) {
  const bool fractional = shape.ar.empty() && shape.ma.empty();
  const ErrorFilter filter = fractional ? fractional_filter(shape, n_) : general_filter(shape, n_);
  log_determinant_ = filter.log_determinant;
  a_ = filter.taps / std::sqrt(filter.variance);
  b_.setZero(n_);
  b_.tail(n_ - 1) = a_.tail(n_ - 1).reverse();
  a_terms_ = fft_.forward(a_);
  b_terms_ = fft_.forward(b_);
}

Eigen::VectorXd NoisePrecision::times(const Eigen::Ref<const Eigen::VectorXd>& values) {
  if (values.size() != n_) throw std::invalid_argument("The vector does not match the noise.");
  const Eigen::VectorXcd terms = fft_.forward(values);
  const auto there_and_back = [&](const Eigen::VectorXcd& factor) -> Eigen::VectorXcd {
    throw_if_stopped();
    const Eigen::VectorXd transposed = fft_.inverse(factor.conjugate().cwiseProduct(terms));
    return factor.cwiseProduct(fft_.forward(transposed.head(n_)));
  };
  return fft_.inverse(there_and_back(a_terms_) - there_and_back(b_terms_)).head(n_);
}

Eigen::MatrixXd NoisePrecision::block(const std::vector<Index>& positions) const {
  if (positions.empty()) return {};
  if (positions.front() < 0 || positions.back() >= n_ ||
      std::adjacent_find(positions.begin(), positions.end(), std::greater_equal<>()) !=
          positions.end()) {
    throw std::invalid_argument("Positions must increase within the series.");
  }
  // Each diagonal of the inverse is a running sum, taken up where it was last left.
  std::vector<Index> reached(n_);
  std::vector<double> sums(n_);
  const auto count = static_cast<Index>(positions.size());
  Eigen::MatrixXd entries(count, count);
  for (Index i = 0; i < count; ++i) {
    throw_if_stopped();
    for (Index j = i; j < count; ++j) {
      const Index diagonal = positions[j] - positions[i];
      const Index from = reached[diagonal], length = positions[i] + 1 - from;
      sums[diagonal] += dot(&a_[from], &a_[from + diagonal], length) -
                        dot(&b_[from], &b_[from + diagonal], length);
      reached[diagonal] += length;
      entries(j, i) = entries(i, j) = sums[diagonal];
    }
  }
  return entries;
}

}  // namespace longwave
