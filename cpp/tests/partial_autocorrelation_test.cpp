#include "noise/partial_autocorrelation.hpp"

#include "tests/check.hpp"

namespace longwave {
namespace {

LONGWAVE_TEST(partial_autocorrelations_give_the_known_third_order_model) {
  const std::vector<double> ar = stationary_ar({0.5, -0.4, 0.3});
  CHECK_NEAR(ar[0], 0.82, 1e-15);
  CHECK_NEAR(ar[1], -0.61, 1e-15);
  CHECK_NEAR(ar[2], 0.3, 1e-15);
}

}  // namespace
}  // namespace longwave
