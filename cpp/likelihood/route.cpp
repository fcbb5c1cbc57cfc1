#include "likelihood/route.hpp"

#include <utility>

#include "support/parallel.hpp"

namespace longwave {

Regressors::Regressors(NoiseModel model, Eigen::MatrixXd working, const CosineLikelihood* known)
    : noise(std::move(model)),
      likelihood(known != nullptr ? *known : CosineLikelihood(working.rows(), noise)),
      columns(std::move(working)) {
  const Index n = size(), m = column_count();
  projected.setZero(likelihood.projected_size(), m);
  projected.topRows(n) = columns;
  features.resize(likelihood.feature_count(), m * (m + 1) / 2);
  CosineTransform transform(n);
  for (Index i = 0, pair = 0; i < m; ++i) {
    throw_if_stopped();
    transform.forward(&projected(0, i));
    likelihood.project(&projected(0, i));
    for (Index j = 0; j <= i; ++j) {
      likelihood.write_features(&projected(0, i), &projected(0, j), &features(0, pair++));
    }
  }
}

Eigen::VectorXd Route::completed_cosines(const Node& node, const double* shifts, double spread,
                                         Rng& rng) {
  Eigen::VectorXd rest = completed(node, shifts, spread, rng);
  transform_.forward(rest.data());
  return rest;
}

void Route::whiten_columns(Node& node, Index m, double sign) {
  double* columns = node.tables.whitened.data();
  const Index size = static_cast<Index>(node.tables.whitened.size()) / (m + 1);
  for (Index i = 0; i <= m; ++i) node.tables.factor.whiten(columns + i * size);
  simd::vectorised([&] {
    const auto product = [&](Index i, Index j) {
      return sign * simd::dot(columns + i * size, columns + j * size, size);
    };
    for (Index i = 0; i < m; ++i) {
      for (Index j = 0; j <= i; ++j) node.covariance[i * simd::padded(m) + j] += product(i, j);
      node.level_slopes[i] += product(i, m);
    }
    node.level_variance -= product(m, m);
  });
}

void Route::add_whitened(const Node& node, std::vector<double>& own, Index m, double sign,
                         double* out) {
  const auto size = static_cast<Index>(own.size());
  const double* columns = node.tables.whitened.data();
  node.tables.factor.whiten(own.data());
  simd::vectorised([&] {
    for (Index i = 0; i < m; ++i) out[i] += sign * simd::dot(columns + i * size, own.data(), size);
    out[m] += sign * simd::dot(own.data(), own.data(), size);
    out[m + 1] += sign * simd::dot(columns + m * size, own.data(), size);
  });
}

}  // namespace longwave
