#include "engine/adaptive/level_chain.hpp"

#include <algorithm>
#include <cmath>

#include "support/log_product.hpp"
#include "support/prior.hpp"

namespace longwave {

LevelChain::LevelChain(const Law& law) : law_(law) {
  const double ratio = std::exp(law.step);
  for (int level = 0; level < kLevels; ++level) {
    variances_[level] = level == 0 ? std::exp(-kMiddle * law.step) : variances_[level - 1] * ratio;
    log_variances_[level] = static_cast<float>(law.step * (level - kMiddle));
    inverses_[level] = static_cast<float>(1 / variances_[level]);
    for (int other = 0; other < kLevels; ++other)
      moves_[level][other] = static_cast<float>(move_chance(law.restlessness, level, other));
  }
}

// Moves past either end stay where they are, so the chain is symmetric.
double LevelChain::move_chance(double restlessness, int from, int to) {
  const double leaps = kPrior.loudness.leap_share;
  const bool steps = from == to ? is_end(from) : std::abs(from - to) == 1;
  return (from == to ? 1 - restlessness : 0) +
         restlessness * (leaps / kLevels + (steps ? (1 - leaps) / 2 : 0));
}

double LevelChain::filter(const CellVariances& cells, const Path& path, const Stretch& stretch,
                          std::vector<Chances>& filtered) const {
  const Index first = stretch.first, count = stretch.end - first;
  filtered.resize(std::max<std::size_t>(filtered.size(), count));
  const auto half = static_cast<float>(law_.freedom / 2);
  const double per_energy = 1 / (stretch.unit * law_.freedom);
  const float leap = moves_[0][2], shift = moves_[0][1] - leap;
  const auto stay = static_cast<float>(1 - law_.restlessness);
  return simd::vectorised([&] {
    // Student's densities, with the factors integrated out. In a pass of their own they overlap.
    double total = 0;
    for (Index i = 0; i < count; ++i) {
      const float shape = cells.counts()[first + i] / 2;
      const auto ratio = static_cast<float>(cells.energies()[first + i] * per_energy);
      const simd::Floats logs =
          -shape * simd::load(log_variances_.data()) -
          (half + shape) * simd::log(1.0F + ratio * simd::load(inverses_.data()));
      const float top = simd::largest(logs);
      simd::store(filtered[i].data(), logs - top);
      total += top;
    }
    for (Index i = 0; i < count; ++i)
      simd::store(filtered[i].data(), simd::exp(simd::load(filtered[i].data())));
    simd::Floats ahead =
        first > 0 ? simd::load(moves_[path.levels[first - 1]].data()) : simd::splat(1.0F / kLevels);
    LogProduct sums;
    for (Index i = 0; i < count; ++i) {
      simd::Floats a = ahead * simd::load(filtered[i].data());
      if (i + 1 == count && stretch.end < cells.size())
        a *= simd::load(moves_[path.levels[stretch.end]].data());
      const float sum = simd::sum(a);
      a /= sum;
      simd::store(filtered[i].data(), a);
      ahead = stay * a + leap +
              shift * (simd::Floats{a[0], a[0], a[1], a[2], a[3], a[4], a[5], a[6]} +
                       simd::Floats{a[1], a[2], a[3], a[4], a[5], a[6], a[7], a[7]});
      sums.multiply(sum);
    }
    return total + sums.value();
  });
}

void LevelChain::draw_backwards(Rng& rng, const CellVariances& cells, const Stretch& stretch,
                                const std::vector<Chances>& filtered, Path& path) const {
  for (Index cell = stretch.end - 1; cell >= stretch.first; --cell) {
    Chances running = filtered[cell - stretch.first];
    for (int level = 0; cell + 1 < stretch.end && level < kLevels; ++level)
      running[level] *= moves_[path.levels[cell + 1]][level];
    for (int level = 1; level < kLevels; ++level) running[level] += running[level - 1];
    const double threshold = rng.uniform() * running.back();
    path.levels[cell] = static_cast<std::uint8_t>(std::count_if(
        running.begin(), running.end() - 1, [&](float sum) { return sum <= threshold; }));
  }
  for (Index cell = stretch.first; cell < stretch.end; ++cell) {
    if (!cells.is_seen(cell)) continue;
    const double squares = cells.energies()[cell] / (stretch.unit * variances_[path.levels[cell]]);
    path.factors[cell] =
        (law_.freedom + squares) / (2 * rng.gamma((law_.freedom + cells.counts()[cell]) / 2));
  }
}

}  // namespace longwave
