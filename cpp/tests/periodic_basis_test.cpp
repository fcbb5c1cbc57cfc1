#include "engine/published/periodic_basis.hpp"

#include "engine/published/ko_variances.hpp"
#include "noise/autocovariance.hpp"
#include "tests/check.hpp"
#include "tests/random_problem.hpp"
#include "wavelet/periodic.hpp"

namespace longwave::published {
namespace {

using testing::normal_vector;

LONGWAVE_TEST(periodic_basis_is_the_periodic_transform_at_a_power_of_two) {
  Rng rng(1);
  const Eigen::VectorXd series = normal_vector(rng, 128);
  Eigen::VectorXd expected(128);
  periodic_forward(wavelet_filter("sym8"), series.data(), 128, 4, expected.data());
  const PeriodicBasis basis(wavelet_filter("sym8"), 128, 8);
  CHECK_NEAR((basis.forward(series) - expected).norm(), 0, 1e-13);
}

LONGWAVE_TEST(periodic_basis_inverts_and_transposes_at_any_length) {
  Rng rng(2);
  for (const char* name : {"haar", "db3", "sym10"}) {
    for (const Index n : {16, 17, 31, 47, 100, 513}) {
      const PeriodicBasis basis(wavelet_filter(name), n, 1);
      const Eigen::VectorXd series = normal_vector(rng, n);
      const Eigen::VectorXd weights = normal_vector(rng, n);
      const Eigen::VectorXd coefficients = basis.forward(series);
      CHECK_NEAR((basis.inverse(coefficients) - series).norm(), 0, 1e-9);
      CHECK_NEAR(basis.carry_weights(weights).dot(coefficients), weights.dot(series), 1e-9);
      CHECK_NEAR(basis.forward(Eigen::VectorXd::Ones(n)).tail(n - 1).norm(), 0, 1e-9);
      for (const Index k : {Index{1}, n / 2 - 1, n - 1}) {
        CHECK_NEAR(basis.row(k).dot(series), coefficients[k], 1e-9);
        CHECK_NEAR(basis.row(k).norm(), 1, 1e-9);
      }
    }
  }
}

void check_against_dense(const char* wavelet, Index n, const ArfimaShape& shape) {
  const PeriodicBasis basis(wavelet_filter(wavelet), n, 1);
  const Eigen::VectorXd lags = arfima_autocovariance(shape, n);
  Eigen::MatrixXd half(n, n);
  for (Index j = 0; j < n; ++j) {
    Eigen::VectorXd column(n);
    for (Index i = 0; i < n; ++i) column[i] = lags[std::abs(i - j)];
    half.row(j) = basis.forward(column);
  }
  const Arfima noise(static_cast<int>(shape.ar.size()), std::nullopt, 0);
  const KoVariances variances(basis, noise);
  const Eigen::VectorXd logs = variances.logs(shape);
  Index k = 1;
  Index g = 0;
  for (const VarianceGroup& group : variances.groups()) {
    CHECK(group.first == k);
    for (; k < group.first + group.count; ++k) {
      CHECK_NEAR(logs[g], std::log(basis.forward(half.col(k))[k]), 1e-8);
    }
    ++g;
  }
  CHECK(k == n);
}

LONGWAVE_TEST(ko_variances_match_the_dense_covariance) {
  for (const char* wavelet : {"haar", "db2", "db3", "sym8"}) {
    for (const Index n : {16, 23, 64, 100, 127, 129}) {
      check_against_dense(wavelet, n, {0.499, {}, {}});
      check_against_dense(wavelet, n, {0.13, {}, {}});
      check_against_dense(wavelet, n, {0.25, {1, -0.5}, {0.4}});
    }
  }
}

}  // namespace
}  // namespace longwave::published
