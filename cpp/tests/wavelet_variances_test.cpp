#include <cstdlib>

#include "noise/autocovariance.hpp"
#include "tests/check.hpp"
#include "wavelet/basis.hpp"
#include "wavelet/variances.hpp"

namespace longwave {
namespace {

LONGWAVE_TEST(precomputed_wavelet_variances_are_the_dense_quadratic_forms) {
  constexpr Index kPoints = 96;
  constexpr int kDepth = 5;
  const Eigen::VectorXd gamma = arfima_autocovariance({0.25, {1, -0.5}, {0.4}}, kPoints);
  for (const char* name : {"haar", "db3", "sym8"}) {
    const Filter filter = wavelet_filter(name);
    const Eigen::VectorXd found = PeriodicVariances(filter, kPoints, kDepth).by_coefficient(gamma);
    const Eigen::MatrixXd vectors = Basis(filter, kPoints, kDepth, true).vectors();
    for (Index k = 0; k < kPoints; ++k) {
      double expected = 0;
      for (Index s = 0; s < kPoints; ++s) {
        for (Index t = 0; t < kPoints; ++t)
          expected += vectors(s, k) * gamma[std::abs(s - t)] * vectors(t, k);
      }
      CHECK_NEAR(found[k] / expected, 1, 1e-11);
    }
  }
}

}  // namespace
}  // namespace longwave
