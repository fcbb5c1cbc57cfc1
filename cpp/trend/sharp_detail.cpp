#include "trend/sharp_detail.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "support/prior.hpp"
#include "support/robust_sd.hpp"

namespace longwave {
namespace {

constexpr Index kBlock = 24;

std::vector<double> running_sums(const std::vector<double>& values) {
  std::vector<double> sums(values.size() + 1);
  std::partial_sum(values.begin(), values.end(), sums.begin() + 1);
  return sums;
}

/// At each point, the square of the second difference of means over `width`, over its usual size.
std::vector<double> standard_squares(const std::vector<double>& sums, Index width) {
  const auto n = static_cast<Index>(sums.size()) - 1;
  std::vector<double> squares(n);
  double* inside = &squares[3 * width / 2];
  const Index count = n - 3 * width + 1;
  for (Index i = 0; i < count; ++i) {
    inside[i] = 3 * (sums[i + 2 * width] - sums[i + width]) - (sums[i + 3 * width] - sums[i]);
  }
  const double spread = robust_sd(inside, count, 4096) + 1e-12;
  for (double& value : squares) value *= value / (spread * spread);
  return squares;
}

}  // namespace

std::vector<Index> find_sharp_detail(const std::vector<double>& series, double strictness) {
  const auto n = static_cast<Index>(series.size());
  if (n < 4 * kBlock) return {};
  const std::vector<double> sums = running_sums(series), finest = standard_squares(sums, 1);
  const std::vector<double> finest_sums = running_sums(finest);
  std::vector<double> sizes(n);
  std::transform(finest.begin(), finest.end(), sizes.begin(),
                 [](double x) { return std::sqrt(x * kPi / 2); });
  const std::vector<double> size_sums = running_sums(sizes);
  const auto mean_around = [n](const std::vector<double>& totals, Index i, Index reach) {
    const Index from = std::max<Index>(i - reach, 0), to = std::min(i + reach + 1, n);
    return std::max((totals[to] - totals[from]) / static_cast<double>(to - from), 1.0);
  };
  // The number of features near each point, as changes from the point before.
  std::vector<int> near(n + 1);
  double evidence = 0;
  for (Index width = 2; kBlock * width <= n; width *= 2) {
    const std::vector<double> squares = standard_squares(sums, width);
    const Index reach = std::max<Index>(2 * width, 8);
    for (Index i = 0; i < n; ++i) {
      const double height = squares[i] / mean_around(finest_sums, i, reach);
      evidence += std::max(height - 9, 0.0) / static_cast<double>(width);
      // A peak raises the noise only at its own place, and a loud stretch does so all round.
      if (width > 8 || squares[i] < 12 * std::pow(mean_around(size_sums, i, 48), 2)) continue;
      near[std::max<Index>(i - reach, 0)] += 1;
      near[std::min(i + reach + 1, n)] -= 1;
    }
  }
  if (evidence < strictness * kPrior.detail.least_evidence +
                     kPrior.detail.evidence_per_point * static_cast<double>(n))
    return {};
  // The first point is always named, since wide features have no other.
  std::vector<Index> places{0};
  for (Index i = 0, count = 0; i < n; ++i) {
    count += near[i];
    if (count > 0) places.push_back(i);
  }
  return places;
}

bool noise_follows_height(const Eigen::VectorXd& observed) {
  std::vector<std::pair<double, double>> points;
  for (Index i = 1; i + 1 < observed.size(); ++i) {
    const double height = observed.segment(i - 1, 3).mean();
    if (!std::isnan(height)) points.emplace_back(height, std::abs(observed[i] - height));
  }
  std::sort(points.begin(), points.end());
  // The top and bottom fifths hold the peaks and troughs themselves.
  const auto roughness = [&](std::size_t fifth) {
    double total = 0;
    for (std::size_t i = fifth * points.size() / 5; i < (fifth + 1) * points.size() / 5; ++i)
      total += points[i].second;
    return total;
  };
  const double low = roughness(1), high = roughness(3);
  const double chance = 4 / std::sqrt(static_cast<double>(points.size() + 1));
  return std::max(low, high) >= (1.5 + chance) * std::min(low, high);
}

}  // namespace longwave
