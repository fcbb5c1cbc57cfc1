#include <algorithm>
#include <cmath>
#include <vector>

#include "random/rng.hpp"
#include "random/truncated_normal.hpp"
#include "tests/check.hpp"

namespace longwave {
namespace {

double upper_tail(double z) { return 0.5 * std::erfc(z / std::sqrt(2.0)); }

/// Kolmogorov's statistic for values that should be uniform. It passes 2.2 once in 8,000 times.
double departure_from_uniform(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  const auto count = static_cast<double>(values.size());
  double worst = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    worst = std::max(worst, std::abs(values[i] - (static_cast<double>(i) + 0.5) / count));
  }
  return worst * std::sqrt(count);
}

LONGWAVE_TEST(normal_excess_follows_its_distribution_function) {
  Rng rng(1);
  for (const double bound : {-3000.0, -1.0, 0.0, 0.5, 0.7, 5.0, 30.0}) {
    std::vector<double> tails(20000);
    for (double& tail : tails) {
      tail = upper_tail(bound + normal_excess(rng, bound)) / upper_tail(bound);
    }
    CHECK_NEAR(departure_from_uniform(tails), 0, 2.2);
  }
}

LONGWAVE_TEST(fill_normal_gives_independent_normals_at_every_length) {
  Rng rng(2);
  std::vector<double> tails;
  std::vector<double> radii;
  for (Index count = 1; count <= 600; ++count) {
    std::vector<float> values(simd::padded(count));
    fill_normal(rng, values.data(), count);
    for (Index i = 0; i < count; ++i) {
      tails.push_back(upper_tail(values[i]));
      if (i % 16 < 8) continue;
      radii.push_back(std::exp(-0.5 * (values[i] * values[i] + values[i - 8] * values[i - 8])));
    }
  }
  CHECK_NEAR(departure_from_uniform(tails), 0, 2.2);
  CHECK_NEAR(departure_from_uniform(radii), 0, 2.2);
}

}  // namespace
}  // namespace longwave
