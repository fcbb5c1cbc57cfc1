#include "likelihood/likelihood.hpp"

#include <Eigen/Cholesky>
#include <stdexcept>
#include <utility>

#include "likelihood/chunked.hpp"
#include "likelihood/precision.hpp"
#include "likelihood/route.hpp"
#include "noise/simulation.hpp"

namespace longwave {
namespace {

/// The dense and cosine routes cost the cube of their unknowns, and past this chunks are quicker.
constexpr Index kMostUnknowns = 300, kMostImpulseValues = 10'000'000;

/// The dense or the cosine route, with the series as further columns.
struct FactoredRoute {
  FactoredRoute(const NoiseModel& noise, Eigen::MatrixXd columns, const Pattern& pattern,
                bool dense)
      : regressors(noise, std::move(columns)),
        transform(regressors.size()),
        route((dense ? dense_route : cosine_route)(regressors, pattern, transform)),
        count(static_cast<Index>(pattern.observed.size()) - 1),
        // Cosines are orthonormal contrasts, where the other routes have differences.
        log_volume(dense ? 0 : std::log(static_cast<double>(regressors.size()))) {}

  [[nodiscard]] Products products(const double* values) const {
    const Index m = regressors.column_count();
    Node node;
    node.values.assign(values, values + regressors.noise.dimension() + 1);
    node.variance = 1;
    const double log_determinant = route->prepare(node.cleared(m)) + log_volume;
    const Eigen::Map<const Eigen::MatrixXd> rows(node.covariance.data(), simd::padded(m), m);
    return {rows.topRows(m).transpose(), count, log_determinant};
  }

  Regressors regressors;
  CosineTransform transform;
  std::unique_ptr<Route> route;
  Index count;
  double log_volume;
};

}  // namespace

Likelihood::Likelihood(NoiseModel noise, const Eigen::MatrixXd& series,
                       const Eigen::VectorXd& sigma, const Eigen::MatrixXd& columns,
                       Options options)
    : noise_(std::move(noise)),
      data_(series.rows(), 1 + columns.cols() + series.cols()),
      series_count_(series.cols()),
      has_errors_(sigma.size() > 0) {
  const Index n = size(), width = data_.cols() - 1;
  data_ << Eigen::VectorXd::Ones(n), columns, series;
  Pattern pattern;
  for (Index t = 0; t < n; ++t) {
    if (std::isnan(series(t, 0))) {
      pattern.missing.push_back(t);
      for (Index j = 1 + columns.cols(); j <= width; ++j) data_(t, j) = t > 0 ? data_(t - 1, j) : 0;
    } else {
      pattern.observed.push_back(t);
      if (has_errors_) pattern.excess.push_back(sigma[t] * sigma[t]);
    }
  }
  gaps_ = pattern.missing;
  const auto missing = static_cast<Index>(gaps_.size());
  if (n < 8 || n - missing < columns.cols() + 2) {
    throw std::invalid_argument("Too few values are observed for a likelihood.");
  }
  const bool dense = options.exact || n - missing <= kMostUnknowns;
  if (options.exact && noise_.arfima() != nullptr && !has_errors_ &&
      pattern.observed.back() == n - 1) {
    route_ = "toeplitz";
    products_ = [precision = std::make_shared<NoisePrecision>(noise_, n, gaps_)](
                    const Eigen::MatrixXd& data, const double* values) {
      precision->set_values(values);
      return precision->products(data);
    };
  } else if (dense ||
             (!has_errors_ && missing <= kMostUnknowns && missing * n <= kMostImpulseValues)) {
    route_ = dense ? "dense" : "cosine";
    products_ =
        [own = std::make_shared<FactoredRoute>(noise_, data_.rightCols(width), pattern, dense)](
            const Eigen::MatrixXd&, const double* values) { return own->products(values); };
  } else {
    route_ = "chunked";
    const Eigen::VectorXd first = series.col(0)(pattern.observed);
    const double changes =
        (first.tail(n - missing - 1) - first.head(n - missing - 1)).squaredNorm();
    const Measured measured{series.data(), has_errors_ ? sigma.data() : nullptr,
                            changes > 0 ? changes / static_cast<double>(2 * first.size()) : 1};
    products_ = [chunks = ChunkedRoute(measured, data_.rightCols(width), options.most_points),
                 model = noise_](const Eigen::MatrixXd& data, const double* values) {
      return chunks.products(AveragedVariogram(model, values, data.rows()));
    };
  }
}

LeastSquares Likelihood::at(const double* values) const {
  const Products products = products_(data_, values);
  const Index k = series_count_, q = products.matrix.rows() - k;
  LeastSquares fit;
  fit.has_level = q + k == data_.cols();
  fit.count = products.count;
  fit.freedom = products.count - q;
  fit.gram = products.matrix.topLeftCorner(q, q).selfadjointView<Eigen::Lower>();
  const Eigen::LLT<Eigen::MatrixXd> factor(fit.gram);
  const Eigen::MatrixXd cross = products.matrix.bottomLeftCorner(k, q).transpose();
  fit.coefficients = factor.solve(cross);
  fit.squares = products.matrix.diagonal().tail(k) -
                cross.cwiseProduct(fit.coefficients).colwise().sum().transpose();
  if (std::isnan(products.log_determinant) || factor.info() != Eigen::Success ||
      !(fit.squares.array() > 0).all()) {
    throw std::domain_error("The likelihood is singular to rounding.");
  }
  const auto density = [&](Index count, double log_determinant) -> Eigen::VectorXd {
    const auto size = static_cast<double>(count);
    Eigen::ArrayXd misfit = fit.squares;
    if (!has_errors_) misfit = size * (1 + (misfit / size).log());
    return -(misfit + size * std::log(2 * kPi) + log_determinant) / 2;
  };
  const double spent = 2 * factor.matrixLLT().diagonal().array().log().sum();
  fit.restricted = density(fit.freedom, products.log_determinant + spent);
  fit.plain = density(fit.count, products.log_determinant);
  return fit;
}

// Simulated noise has the right errors of interpolation, so they are added to the interpolated
// values (Matheron's rule).
Eigen::VectorXd Likelihood::draw_gaps(const double* values, Rng& rng) const {
  if (has_errors_) throw std::invalid_argument("Gaps cannot be drawn beside known errors.");
  const Index first = data_.cols() - series_count_;
  NoisePrecision precision(noise_, size(), gaps_);
  precision.set_values(values);
  const Eigen::VectorXd noise = simulate_noise(noise_, values, size(), rng);
  return noise(gaps_) + precision.interpolate(data_.col(first) - noise, data_.leftCols(first));
}

}  // namespace longwave
