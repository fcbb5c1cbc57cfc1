#include "engine/exact/route.hpp"

namespace longwave::exact {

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

}  // namespace longwave::exact
