#pragma once
#include <Eigen/Core>
#include <functional>
#include <string>
#include <vector>

#include "likelihood/products.hpp"
#include "noise/model.hpp"

namespace longwave {

/// Generalised least squares of k series on the same columns, at one set of the noise's values.
struct LeastSquares {
  /// Whether a constant comes before the columns, as it does for stationary noise on the Toeplitz
  /// route. Otherwise the constant is integrated out.
  bool has_level = false;
  /// (q, k), and their precision (q, q) in units of the variances given.
  Eigen::MatrixXd coefficients, gram;
  /// The number of values that the likelihood is a density of, and that number less q.
  Index count = 0, freedom = 0;
  /// (k,) each: the residuals' squares, and the log likelihood with the coefficients integrated
  /// out and at their best. Without known errors the variances count only as ratios, and their
  /// scale is at its best too.
  Eigen::VectorXd squares, restricted, plain;
};

/// The Gaussian likelihood of series = constant + columns + noise + known errors, by whichever
/// route is quickest. Every route gives the same restricted likelihood. For one thread at a time.
class Likelihood {
 public:
  struct Options {
    /// Rules out the cosine and chunked routes, which approximate, whatever the cost.
    bool exact = false;
    /// The chunked route uses evenly spread stretches with about this many observations.
    Index most_points = Index{1} << 40;
  };

  /// `series` (n, k) all have NaN in the same gaps. `sigma` is (n,) or empty, and `columns` (n, m).
  Likelihood(NoiseModel noise, const Eigen::MatrixXd& series, const Eigen::VectorXd& sigma,
             const Eigen::MatrixXd& columns, Options options);

  /// Throws std::domain_error if the covariance or the regression is singular to rounding.
  [[nodiscard]] LeastSquares at(const double* values) const;
  /// Draws the first series' missing values, with the coefficients integrated out, in about
  /// n log n steps. For plain ARFIMA without known errors.
  [[nodiscard]] Eigen::VectorXd draw_gaps(const double* values, Rng& rng) const;

  [[nodiscard]] const NoiseModel& noise() const { return noise_; }
  [[nodiscard]] Index size() const { return data_.rows(); }
  [[nodiscard]] const std::string& route() const { return route_; }

 private:
  NoiseModel noise_;
  /// A constant, the columns, and the series with each gap holding the value before it.
  Eigen::MatrixXd data_;
  Index series_count_;
  bool has_errors_;
  std::vector<Index> gaps_;
  std::string route_;
  std::function<Products(const Eigen::MatrixXd& data, const double* values)> products_;
};

}  // namespace longwave
