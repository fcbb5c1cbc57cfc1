#include "engine/adaptive/loudness.hpp"

#include <algorithm>
#include <cmath>

#include "support/robust_sd.hpp"

namespace longwave {
namespace {

constexpr Index kBlock = 48;
constexpr std::size_t kFewestBlocks = 8;
/// The gain in log likelihood that counts as a clear change.
constexpr double kClearGain = 5;

struct Smoothed {
  double log_likelihood;
  std::vector<double> levels;
};

/// Kalman smoothing of a random walk seen in white noise, given the ratio of their variances.
Smoothed smooth(const std::vector<double>& values, double ratio) {
  const std::size_t count = values.size();
  std::vector<double> levels = values;
  std::vector<double> variances(count, 1);
  double squares = 1e-12;
  double log_variances = 0;
  for (std::size_t i = 1; i < count; ++i) {
    const double total = variances[i - 1] + ratio + 1;
    const double surprise = values[i] - levels[i - 1];
    variances[i] = 1 - 1 / total;
    levels[i] = levels[i - 1] + variances[i] * surprise;
    squares += surprise * surprise / total;
    log_variances += std::log(total);
  }
  for (std::size_t i = count - 1; i-- > 0;) {
    levels[i] += variances[i] / (variances[i] + ratio) * (levels[i + 1] - levels[i]);
  }
  return {-(static_cast<double>(count - 1) * std::log(squares) + log_variances) / 2, levels};
}

}  // namespace

std::vector<double> cumulative_loudness(const std::vector<double>& noise) {
  const auto n = static_cast<Index>(noise.size());
  std::vector<double> block, log_spreads;
  std::vector<Index> centres;
  Index middle = 0;
  for (Index i = 1; i + 1 < n; ++i) {
    const double bend = noise[i - 1] - 2 * noise[i] + noise[i + 1];
    if (std::isnan(bend)) continue;
    block.push_back(bend);
    if (block.size() == kBlock / 2) middle = i;
    if (block.size() < kBlock) continue;
    // Rounded data can stand still for a whole block, which says nothing of the noise.
    if (const double spread = robust_sd(block.data(), kBlock, 4096); spread > 1e-9) {
      log_spreads.push_back(std::log(spread));
      centres.push_back(middle);
    }
    block.clear();
  }
  if (centres.size() < kFewestBlocks) return {};

  Smoothed best{smooth(log_spreads, 0).log_likelihood + kClearGain, {}};
  for (const double ratio : {1e-4, 1e-3, 0.01, 0.1, 0.3, 1.0, 3.0}) {
    Smoothed candidate = smooth(log_spreads, ratio);
    if (candidate.log_likelihood > best.log_likelihood) best = std::move(candidate);
  }
  if (best.levels.empty()) return {};

  std::vector<double> cumulative(n + 1);
  std::size_t next = 1;
  for (Index i = 0; i < n; ++i) {
    if (i > centres[next] && next + 1 < centres.size()) ++next;
    const double along = std::clamp(static_cast<double>(i - centres[next - 1]) /
                                        static_cast<double>(centres[next] - centres[next - 1]),
                                    0.0, 1.0);
    const double level = (1 - along) * best.levels[next - 1] + along * best.levels[next];
    cumulative[i + 1] = cumulative[i] + std::exp(2 * level);
  }
  const double mean = cumulative.back() / static_cast<double>(n);
  for (double& sum : cumulative) sum /= mean;
  return cumulative;
}

}  // namespace longwave
