#include "family/mixture.hpp"

namespace longwave {

double SeenMixture::mean() const {
  constexpr int kNodes = 18;
  constexpr double kStep = 0.3;
  double total = 0, weights = 0;
  for (int node = -kNodes; node <= kNodes; ++node) {
    const double z = kStep * node, weight = std::exp(-z * z / 2);
    for (std::size_t k = 0; k < families.size(); ++k) {
      const double middle = centres[k] + spreads[k] * z, half = spreads[k] * kStep / 2;
      total += weight * families[k].average(middle - half, middle + half);
      weights += weight;
    }
  }
  return total / weights;
}

double SeenMixture::chance_up_to(double y) const {
  double total = 0;
  for (std::size_t k = 0; k < families.size(); ++k)
    total += std::erfc((centres[k] - families[k].threshold(y)) / (spreads[k] * std::sqrt(2.0)));
  return total / static_cast<double>(2 * families.size());
}

// It lies among the families' own quantiles, which are a better bracket than any even steps.
double SeenMixture::quantile(double z) const {
  const double probability = std::erfc(-z / std::sqrt(2.0)) / 2;
  std::vector<double> own(families.size());
  for (std::size_t k = 0; k < own.size(); ++k)
    own[k] = families[k].seen(centres[k] + spreads[k] * z);
  std::sort(own.begin(), own.end());
  const auto above = std::partition_point(own.begin(), own.end() - 1,
                                          [&](double y) { return chance_up_to(y) < probability; });
  if (above == own.begin() || families[0].range.unit > 0) return *above;
  double low = above[-1], high = *above;
  for (int step = 0; step < 6; ++step) {
    const double middle = (low + high) / 2;
    (chance_up_to(middle) < probability ? low : high) = middle;
  }
  return high;
}

}  // namespace longwave
