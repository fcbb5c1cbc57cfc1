// The adaptive sampler's fast algorithms, each against a dense one.
#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "engine/adaptive/noise_block.hpp"
#include "likelihood/averaged_variogram.hpp"
#include "tests/check.hpp"
#include "tests/random_problem.hpp"
#include "trend/tree.hpp"

namespace longwave {
namespace {

using Eigen::MatrixXd;

template <class Transform>
MatrixXd dense(const Transform& transform, Index n) {
  MatrixXd matrix = MatrixXd::Identity(n, n);
  std::vector<double> scratch;
  for (Index j = 0; j < matrix.cols(); ++j) transform.forward(&matrix(0, j), scratch);
  return matrix;
}

void check_variances(const char* wavelet, const char* spelling, const std::vector<double>& point,
                     bool complete = false) {
  constexpr Index kSize = 157;
  Design design = testing::random_design(kSize, {}, TrendKind::linear);
  design.noise = NoiseModel(spelling);
  if (design.noise.is_flexible() && point.back() != 0) {
    const Swing swing = Swing::at(&point[Flexible::kSwing]);
    design.noise =
        NoiseModel(SwingRange{swing.log_angle - 0.1, swing.log_angle + 0.1, swing.log_width});
  }
  design.wavelet = wavelet;
  const AdaptiveDesign adaptive(design, complete, 1, 2);
  const Grid& grid = adaptive.grid(adaptive.grid_count() - 1);
  CHECK((grid.basis.interval() == nullptr) == complete);
  const NoisePrior prior(design.noise, kSize, 0);
  NoiseBlock noise(adaptive, prior);
  CHECK(noise.move_to(grid) && noise.assign(point, 1, {}));

  const AveragedVariogram halves(design.noise, prior.values(point, 1).data(), kSize);
  const MatrixXd rows = dense(grid, kSize);
  const MatrixXd in_time = MatrixXd::NullaryExpr(
      kSize, kSize, [&](Index i, Index j) { return i == j ? 0 : -halves.between({i, i}, {j, j}); });
  const MatrixXd half = rows.lazyProduct(in_time);
  const auto exact = [&](Index i, Index j) { return half.row(i).dot(rows.row(j)); };

  for (Index i = grid.coarse_size(); i < kSize; ++i) {
    const Index klass = grid.table.class_of[i];
    const bool many = grid.table.classes[klass].size > 30;
    CHECK_NEAR(noise.variance(klass) / exact(i, i), 1, many ? 2e-3 : 0.03);
  }
  const float* entry = noise.block_noise();
  for (Index i = 1; i < grid.coarse_size(); ++i) {
    for (Index j = i; j < grid.coarse_size(); ++j) {
      CHECK_NEAR((*entry++ - exact(i, j)) / std::sqrt(exact(i, i) * exact(j, j)), 0, 0.03);
    }
  }
}

LONGWAVE_TEST(variance_tables_match_the_dense_covariance) {
  for (const double d : {-0.4, 0.0, 0.45, 1.0, 1.4}) check_variances("sym4", "arfima(0,d,0)", {d});
  check_variances("sym4", "flicker+random-walk+white", {-3, 1});
  check_variances("sym4", "flexible", {0.1, -2.5, 1.5, -0.5, -1.2, 0, 0, 0, 0, 0});
  check_variances("sym4", "flexible", {1.0, -1.5, -0.8, 0, 0, 0, 0, 0, 0, 0});
  check_variances("sym4", "flexible", {0.0, 0, 0, 0, 0, 0, 0, -0.4, -1.5, 0.99});
  check_variances("sym4", "flexible", {0.3, -1, 0.4, 0, 0, 0, 0, -1.6, -3, 0.1});
  check_variances("haar", "arfima(0,d,0)", {0.3});
  check_variances("db10", "arfima(0,d,0)", {0.3});
  check_variances("sym4", "fgn", {0.35});
  check_variances("sym4", "arfima(2,d,1)+white", {0.7, 0.6, -0.7, 0.4, 1});
}

LONGWAVE_TEST(cosine_variance_tables_match_the_dense_covariance) {
  for (const double d : {-0.2, 0.3, 1.0}) {
    check_variances("sym4", "arfima(1,d,0)", {d, 0.3}, true);
  }
  check_variances("sym4", "arfima(0,d,1)+white", {0.4, 0.3, 0}, true);
}

LONGWAVE_TEST(sparse_steps_hinges_and_spikes_match_the_full_transform) {
  for (const char* wavelet : {"haar", "db2", "sym4", "db10"}) {
    for (const Index n : {20, 131, 250}) {
      const IntervalTransform transform(n, wavelet_filter(wavelet), {-1, 0x2dU, {2, 1}, true});
      const SparseTransform sparse(transform);
      const MatrixXd spikes = dense(transform, n);
      Eigen::VectorXd step = Eigen::VectorXd::Zero(n), hinge = step;
      SparseCoefficients found;
      const auto distance = [&](Eigen::VectorXd expected) {
        found.add_to(expected.data(), -1);
        return expected.norm();
      };
      for (Index position = n - 1; position >= 0; --position) {
        hinge += step;
        sparse.hinge(position, found);
        CHECK_NEAR(distance(hinge), 0, 1e-8);
        step += spikes.col(position);
        sparse.step(position, found);
        CHECK_NEAR(distance(step), 0, 1e-10);
        sparse.spike(position, found);
        CHECK_NEAR(distance(spikes.col(position)), 0, 1e-10);
      }
    }
  }
}

LONGWAVE_TEST(block_factor_matches_eigen) {
  Rng rng(1);
  for (const Index size : {1, 7, 16, 23}) {
    const MatrixXd root = MatrixXd::NullaryExpr(size, size, [&] { return rng.normal(); });
    MatrixXd matrix = root.lazyProduct(root.transpose()).cast<float>().cast<double>();
    std::vector<float> triangle;
    for (Index i = 0; i < size; ++i) {
      for (Index j = i; j < size; ++j) triangle.push_back(static_cast<float>(matrix(i, j)));
    }
    matrix.diagonal().array() += 2;
    BlockFactor factor;
    CHECK(factor.compute(triangle.data(), std::vector<float>(size, 2).data(), size));
    const Eigen::LLT<MatrixXd> expected(matrix);
    CHECK_NEAR(factor.log_determinant(), 2 * expected.matrixLLT().diagonal().array().log().sum(),
               1e-9);
    const Eigen::VectorXd x = testing::normal_vector(rng, size);
    Eigen::VectorXd solved = x;
    factor.whiten(solved.data());
    Eigen::VectorXd restored = solved;
    factor.colour(restored.data());
    CHECK_NEAR((restored - x).norm(), 0, 1e-10);
    factor.whiten_transposed(solved.data());
    CHECK_NEAR((solved - expected.solve(x)).norm(), 0, 1e-10);
  }
}

}  // namespace
}  // namespace longwave
