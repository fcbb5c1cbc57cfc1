#include "engine/adaptive/loudness.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "support/log_gamma.hpp"
#include "support/prior.hpp"

namespace longwave {
namespace {

constexpr const DefaultPrior::Loudness& kLoudness = kPrior.loudness;
constexpr int kCellRung = 3;
constexpr Index kStretch = 16;
constexpr double kLeastSeen = 0.3;
constexpr Index kMostDescribed = 4096;
constexpr int kMiddle = 3;

double log_uniform(Rng& rng, const std::array<double, 2>& range) {
  return range[0] * std::pow(range[1] / range[0], rng.uniform());
}

bool lies_in(double value, const std::array<double, 2>& range) {
  return value > range[0] && value < range[1];
}

/// Moves past either end stay where they are, so the chain is symmetric.
double move_chance(double restlessness, int from, int to) {
  const int ends = (from == 0 || from == Loudness::kLevels - 1) ? 1 : 0;
  const int ways = from == to ? ends : std::abs(from - to) == 1 ? 1 : 0;
  return (from == to ? 1 - restlessness : 0) +
         restlessness *
             (kLoudness.leap_share / Loudness::kLevels + (1 - kLoudness.leap_share) * ways / 2);
}

std::array<double, Loudness::kLevels> level_variances(double step) {
  std::array<double, Loudness::kLevels> variances{std::exp(-kMiddle * step)};
  for (int level = 1; level < Loudness::kLevels; ++level)
    variances[level] = variances[level - 1] * std::exp(step);
  return variances;
}

}  // namespace

Cells::Cells(Index n)
    : points(n), count(std::max<Index>(n >> kCellRung, 1)), starts{count, 2 * count} {
  while (layer_size(layers() - 1) > 1)
    starts.push_back(starts.back() + (layer_size(layers() - 1) + 1) / 2);
}

std::vector<std::int32_t> Cells::nodes_of(const Grid& grid) const {
  std::vector<std::int32_t> nodes(points);
  const double per_point = static_cast<double>(count) / static_cast<double>(points);
  grid.for_each_detail([&](Index index, double time, int /*rung*/) {
    const auto cell = static_cast<Index>((time + 0.5) * per_point);
    const int layer = std::min(grid.table.classes[grid.table.class_of[index]].level + 1 - kCellRung,
                               layers() - 1);
    nodes[index] = static_cast<std::int32_t>(layer < 0 ? cell : starts[layer] + (cell >> layer));
  });
  return nodes;
}

Loudness::Loudness(const Cells& cells, const Eigen::VectorXd& observed)
    : cells_(cells),
      levels_(cells.count, kMiddle),
      factors_(cells.count, 1),
      seen_(cells.starts.back()),
      sums_(seen_.size()),
      homes_(seen_.size()),
      counts_(seen_.size()),
      energies_(seen_.size()),
      weights_(seen_.size()),
      stretch_(kStretch) {
  for (Index cell = 0; cell < cells.count; ++cell) {
    const Index from = cell * cells.points / cells.count,
                to = (cell + 1) * cells.points / cells.count;
    const auto missing =
        static_cast<double>(observed.segment(from, to - from).array().isNaN().count());
    seen_[cell] = missing < (1 - kLeastSeen) * static_cast<double>(to - from) ? 1 : 0;
    for (int layer = 0; layer < cells.layers(); ++layer)
      seen_[cells.starts[layer] + (cell >> layer)] += seen_[cell];
  }
  homes_.back() = static_cast<std::int32_t>(homes_.size() - 1);
  for (int layer = cells.layers() - 2; layer >= -1; --layer) {
    for (Index place = 0; place < cells.layer_size(std::max(layer, 0)); ++place) {
      const Index node = layer < 0 ? place : cells.starts[layer] + place;
      const Index parent = cells.starts[layer + 1] + (layer < 0 ? place : place / 2);
      homes_[node] = seen_[node] > 0 ? static_cast<std::int32_t>(node) : homes_[parent];
    }
  }
}

void Loudness::gather(const std::vector<std::int32_t>& nodes, const float* squares, Index first,
                      const Rest& rest) {
  std::fill(counts_.begin(), counts_.end(), 0);
  std::fill(energies_.begin(), energies_.end(), 0);
  for (Index i = first; i < cells_.points; ++i) {
    const std::int32_t home = homes_[nodes[i]];
    counts_[home] += 1;
    energies_[home] += squares[i];
  }
  rest_ = rest;
  detail_count_ = static_cast<double>(cells_.points - first);
  cell_count_ = std::accumulate(counts_.begin(), counts_.begin() + cells_.count, 0.0);
  if (!steady_) total_ = measure(0, cells_.count);
}

double Loudness::window(int layer, Index place) const {
  const Index node = cells_.starts[layer] + place;
  const Index before = place > 0 ? node - 1 : node;
  const Index after = place + 1 < cells_.layer_size(layer) ? node + 1 : node;
  return (sums_[before] + 2 * sums_[node] + sums_[after]) /
         (seen_[before] + 2 * seen_[node] + seen_[after]);
}

void Loudness::rebuild(const Law& law, Index first, Index end) {
  const auto variances = level_variances(law.step);
  for (Index cell = first; cell < end; ++cell) {
    sums_[cell] = sums_[cells_.count + cell] =
        seen_[cell] * variances[levels_[cell]] * factors_[cell];
  }
  for (int layer = 1; layer < cells_.layers(); ++layer) {
    const double* below = &sums_[cells_.starts[layer - 1]];
    for (Index place = first >> layer; place <= (end - 1) >> layer; ++place) {
      const bool paired = 2 * place + 1 < cells_.layer_size(layer - 1);
      sums_[cells_.starts[layer] + place] = below[2 * place] + (paired ? below[2 * place + 1] : 0);
    }
  }
}

Loudness::Measure Loudness::measure(Index first, Index end) const {
  Measure found;
  const auto add = [&](Index node, double variance) {
    found.all.logs += counts_[node] * std::log(variance);
    found.all.squares += energies_[node] / variance;
  };
  for (Index cell = first; cell < end; ++cell) {
    if (counts_[cell] > 0) add(cell, sums_[cell]);
  }
  found.cells = found.all;
  for (int layer = 0; layer < cells_.layers(); ++layer) {
    const Index last = std::min(((end - 1) >> layer) + 1, cells_.layer_size(layer) - 1);
    for (Index place = std::max<Index>((first >> layer) - 1, 0); place <= last; ++place) {
      const Index node = cells_.starts[layer] + place;
      if (counts_[node] > 0) add(node, window(layer, place));
    }
  }
  return found;
}

double Loudness::log_likelihood(const Sums& all, double mean) const {
  const double energy = all.squares * mean + rest_.energy;
  const double fit =
      rest_.scale ? energy / *rest_.scale : (detail_count_ + rest_.count) * std::log(energy);
  return -(all.logs - detail_count_ * std::log(mean) + fit) / 2;
}

double Loudness::filter(const Law& law, Index first, Index end, double unit) {
  filtered_.resize(end - first);
  const double half = law.freedom / 2;
  Chances start{}, finish{}, log_variances{}, inverses{};
  for (int level = 0; level < kLevels; ++level) {
    start[level] = static_cast<float>(
        first > 0 ? move_chance(law.restlessness, levels_[first - 1], level) : 1.0 / kLevels);
    finish[level] = static_cast<float>(
        end < cells_.count ? move_chance(law.restlessness, level, levels_[end]) : 1);
    log_variances[level] = static_cast<float>(law.step * (level - kMiddle));
    inverses[level] = std::exp(-log_variances[level]);
  }
  const auto stay = static_cast<float>(1 - law.restlessness);
  const auto leap = static_cast<float>(law.restlessness * kLoudness.leap_share / kLevels);
  const auto shift = static_cast<float>(law.restlessness * (1 - kLoudness.leap_share) / 2);
  double total = 0;
  simd::vectorised([&] {
    simd::Floats ahead = simd::load(start.data());
    double product = 1;
    for (Index cell = first; cell < end; ++cell) {
      // Student's density, with the cell's factor integrated out.
      const auto shape = static_cast<float>(counts_[cell] / 2);
      const auto ratio = static_cast<float>(energies_[cell] / (unit * law.freedom));
      const simd::Floats logs = -shape * simd::load(log_variances.data()) -
                                (static_cast<float>(half) + shape) *
                                    simd::log(1.0F + ratio * simd::load(inverses.data()));
      const float top = simd::largest(logs);
      simd::Floats a = ahead * simd::exp(logs - top);
      if (cell + 1 == end) a *= simd::load(finish.data());
      const float sum = simd::sum(a);
      a /= sum;
      simd::store(filtered_[cell - first].data(), a);
      ahead = stay * a + leap +
              shift * (simd::Floats{a[0], a[0], a[1], a[2], a[3], a[4], a[5], a[6]} +
                       simd::Floats{a[1], a[2], a[3], a[4], a[5], a[6], a[7], a[7]});
      total += top;
      product *= sum;
      if (product < 1e-200 || cell + 1 == end) total += std::log(std::exchange(product, 1));
    }
  });
  return total;
}

void Loudness::draw_backwards(Rng& rng, const Law& law, Index first, Index end, double unit) {
  std::array<Chances, kLevels> moves{};
  for (int to = 0; to < kLevels; ++to) {
    for (int from = 0; from < kLevels; ++from)
      moves[to][from] = static_cast<float>(move_chance(law.restlessness, from, to));
  }
  const auto variances = level_variances(law.step);
  for (Index cell = end - 1; cell >= first; --cell) {
    Chances running = filtered_[cell - first];
    for (int level = 0; cell + 1 < end && level < kLevels; ++level)
      running[level] *= moves[levels_[cell + 1]][level];
    std::partial_sum(running.begin(), running.end(), running.begin());
    const double threshold = rng.uniform() * running.back();
    levels_[cell] = static_cast<std::uint8_t>(std::count_if(
        running.begin(), running.end() - 1, [&](float sum) { return sum <= threshold; }));
    if (seen_[cell] == 0) continue;
    const double squares = energies_[cell] / (unit * variances[levels_[cell]]);
    factors_[cell] = (law.freedom + squares) / 2 / rng.gamma((law.freedom + counts_[cell]) / 2);
  }
}

std::array<double, 2> Loudness::restlessness_range() const {
  return {1 / static_cast<double>(cells_.count + 2), kLoudness.most_restless};
}

Loudness::Law Loudness::draw_law(Rng& rng) const {
  return {log_uniform(rng, kLoudness.step), log_uniform(rng, restlessness_range()),
          log_uniform(rng, kLoudness.freedom)};
}

// The path is proposed from the cells alone, which are independent given it. Most proposals fail on
// their marginal likelihood, before any path is drawn (Christen and Fox 2005).
void Loudness::draw_presence(Rng& rng, double odds_share) {
  if (cell_count_ < 12) return;
  const Law law = steady_ ? draw_law(rng) : law_;
  const Sums steady{0, std::accumulate(energies_.begin(), energies_.end(), 0.0)};
  double in_cells = 0, constants = 0;
  std::array<double, 32> by_count{};
  for (Index cell = 0; cell < cells_.count; ++cell) {
    if (counts_[cell] == 0) continue;
    const double shape = counts_[cell] / 2, half = law.freedom / 2;
    double& constant =
        by_count[std::min(static_cast<std::size_t>(counts_[cell]), by_count.size() - 1)];
    if (constant == 0 || counts_[cell] >= by_count.size() - 1) {
      constant = log_gamma(half + shape) - log_gamma(half) - shape * std::log(half);
    }
    constants += constant;
    in_cells += energies_[cell];
  }
  const double unit = robust_unit(0);
  const double marginal = filter(law, 0, cells_.count, unit) + constants;
  const double flat = -cell_count_ * (1 + std::log(in_cells / (cell_count_ * unit) + 1e-30)) / 2;
  const double sign = steady_ ? 1 : -1;
  if (sign * (marginal - flat + std::log(kLoudness.odds * odds_share)) < -rng.exponential()) return;
  if (steady_) {
    draw_backwards(rng, law, 0, cells_.count, unit);
    rebuild(law, 0, cells_.count);
    total_ = measure(0, cells_.count);
  }
  const double uneven = log_likelihood(total_.all, mean_variance()) +
                        (total_.cells.logs + total_.cells.squares / unit) / 2;
  if (sign * (uneven - log_likelihood(steady, 1) + flat) < -rng.exponential()) return;
  law_ = law;
  steady_ = !steady_;
  write_weights();
}

void Loudness::draw_path(Rng& rng, bool warming_up) {
  if (steady_) return;
  const Index length = std::min(static_cast<Index>(stretch_), (cells_.count + 2) / 3);
  double tried = 0, taken = 0;
  for (Index first = -rng.below(length); first < cells_.count; first += length, ++tried) {
    taken += draw_stretch(rng, std::max<Index>(first, 0), std::min(first + length, cells_.count))
                 ? 1
                 : 0;
  }
  if (warming_up)
    stretch_ = std::clamp<double>(stretch_ * std::exp(taken / tried - 0.5), 3, kStretch);
  nudge_loud_cells(rng);
  shift_levels(rng);
  draw_step_and_freedom(rng);
  draw_restlessness_and_freedom(rng);
  write_weights();
}

bool Loudness::accepts(Rng& rng, const Measure& before, const Measure& after, double current,
                       double hastings) {
  const auto moved = [&](Sums Measure::* part) {
    return Sums{(total_.*part).logs + ((after.*part).logs - (before.*part).logs),
                (total_.*part).squares + ((after.*part).squares - (before.*part).squares)};
  };
  if (!(log_likelihood(moved(&Measure::all), mean_variance()) - current + hastings >
        -rng.exponential()))
    return false;
  total_ = {moved(&Measure::cells), moved(&Measure::all)};
  return true;
}

bool Loudness::draw_stretch(Rng& rng, Index first, Index end) {
  const Measure before = measure(first, end);
  const double outside = cell_count_ - std::accumulate(&counts_[first], &counts_[end], 0.0);
  const double unit = (total_.cells.squares - before.cells.squares) / outside;
  if (outside < 1 || !(unit > 0)) return false;
  const double current = log_likelihood(total_.all, mean_variance());
  std::array<std::uint8_t, kStretch> levels;
  std::array<double, kStretch> factors;
  std::copy_n(&levels_[first], end - first, levels.begin());
  std::copy_n(&factors_[first], end - first, factors.begin());

  filter(law_, first, end, unit);
  draw_backwards(rng, law_, first, end, unit);
  rebuild(law_, first, end);
  const Measure after = measure(first, end);
  const double hastings =
      (after.cells.logs - before.cells.logs + (after.cells.squares - before.cells.squares) / unit) /
      2;
  if (accepts(rng, before, after, current, hastings)) return true;
  std::copy_n(levels.begin(), end - first, &levels_[first]);
  std::copy_n(factors.begin(), end - first, &factors_[first]);
  rebuild(law_, first, end);
  return false;
}

// The wider details bear most on the loudest cells, and can pull them where proposals from the
// cells alone seldom go.
void Loudness::nudge_loud_cells(Rng& rng) {
  const double loud =
      3 * std::accumulate(energies_.begin(), energies_.begin() + cells_.count, 0.0) / cell_count_;
  for (Index cell = 0; cell < cells_.count; ++cell) {
    if (!(energies_[cell] > loud * counts_[cell])) continue;
    const Measure before = measure(cell, cell + 1);
    const double current = log_likelihood(total_.all, mean_variance());
    const double old = factors_[cell], move = 3 * rng.normal() / std::sqrt(law_.freedom + 6);
    factors_[cell] *= std::exp(move);
    rebuild(law_, cell, cell + 1);
    const double prior = -law_.freedom / 2 * (move + 1 / factors_[cell] - 1 / old);
    if (accepts(rng, before, measure(cell, cell + 1), current, prior)) continue;
    factors_[cell] = old;
    rebuild(law_, cell, cell + 1);
  }
}

// Only ratios of variances matter, so moving every level up or down is left to the prior alone.
void Loudness::shift_levels(Rng& rng) {
  const int by = rng.uniform() < 0.5 ? 1 : -1;
  const auto [lowest, highest] = std::minmax_element(levels_.begin(), levels_.end());
  if (*lowest + by < 0 || *highest + by >= kLevels) return;
  const double at_end =
      std::log(move_chance(law_.restlessness, 0, 0) / move_chance(law_.restlessness, 1, 1));
  const auto is_end = [](int level) { return level == 0 || level == kLevels - 1 ? 1 : 0; };
  int gained = 0;
  for (Index cell = 1; cell < cells_.count; ++cell) {
    if (levels_[cell] == levels_[cell - 1])
      gained += is_end(levels_[cell] + by) - is_end(levels_[cell]);
  }
  if (gained * at_end < -rng.exponential()) return;
  for (std::uint8_t& level : levels_) level = static_cast<std::uint8_t>(level + by);
  rebuild(law_, 0, cells_.count);
  total_ = measure(0, cells_.count);
}

// A mean that wild cells cannot carry off, and that is unbiased for steady cells of six details.
double Loudness::robust_unit(double step) const {
  const auto variances = level_variances(step);
  double roots = 0;
  for (Index cell = 0; cell < cells_.count; ++cell) {
    if (counts_[cell] == 0) continue;
    roots += counts_[cell] *
             std::sqrt(std::sqrt(energies_[cell] / (counts_[cell] * variances[levels_[cell]])));
  }
  return 1.134 * std::pow(roots / cell_count_, 4) + 1e-30;
}

// The factors would pin the law, so each keeps its quantile in its posterior given its own cell.
// That is a gamma, whose cube root is nearly normal (Wilson and Hilferty).
void Loudness::draw_step_and_freedom(Rng& rng) {
  const Law old = law_;
  Law law = old;
  const double reach = rng.normal() * std::pow(cell_count_ + 1, -0.3 * rng.uniform() - 0.05);
  (rng.uniform() < 0.5 ? law.step : law.freedom) *= std::exp(reach);
  if (!lies_in(law.step, kLoudness.step) || !lies_in(law.freedom, kLoudness.freedom)) return;
  const double current = log_likelihood(total_.all, mean_variance());
  const double old_unit = robust_unit(old.step), unit = robust_unit(law.step);
  const auto old_variances = level_variances(old.step), variances = level_variances(law.step);
  const double old_half = old.freedom / 2, half = law.freedom / 2;
  const double constant =
      half * std::log(half) - log_gamma(half) - old_half * std::log(old_half) + log_gamma(old_half);
  double hastings = 0;
  other_factors_ = factors_;
  for (Index cell = 0; cell < cells_.count; ++cell) {
    if (seen_[cell] == 0) continue;
    const double old_shape = old_half + counts_[cell] / 2, shape = half + counts_[cell] / 2;
    const double old_rate =
        old_half + energies_[cell] / (2 * old_unit * old_variances[levels_[cell]]);
    const double rate = half + energies_[cell] / (2 * unit * variances[levels_[cell]]);
    const double was = factors_[cell], stretch = std::sqrt(old_shape / shape);
    const double old_root = std::cbrt(old_rate / (was * old_shape));
    const double root = 1 - 1 / (9 * shape) + (old_root - 1 + 1 / (9 * old_shape)) * stretch;
    if (!(root > 0)) return;
    const double factor = other_factors_[cell] = rate / (shape * root * root * root);
    hastings += constant - half * (std::log(factor) + 1 / factor) +
                old_half * (std::log(was) + 1 / was) + std::log(stretch * old_root / root);
  }
  std::swap(factors_, other_factors_);
  rebuild(law, 0, cells_.count);
  const Measure after = measure(0, cells_.count);
  if (log_likelihood(after.all, mean_variance()) - current + hastings > -rng.exponential()) {
    law_ = law;
    total_ = after;
  } else {
    std::swap(factors_, other_factors_);
    rebuild(old, 0, cells_.count);
  }
}

void Loudness::draw_restlessness_and_freedom(Rng& rng) {
  double moves = 0, inner_stays = 0, end_stays = 0, seen = 0, logs = 0, inverses = 0;
  for (Index cell = 0; cell < cells_.count; ++cell) {
    const bool at_end = levels_[cell] == 0 || levels_[cell] == kLevels - 1;
    if (cell > 0)
      (levels_[cell] != levels_[cell - 1] ? moves : at_end ? end_stays : inner_stays) += 1;
    if (seen_[cell] == 0) continue;
    seen += 1;
    logs += std::log(factors_[cell]);
    inverses += 1 / factors_[cell];
  }
  const auto walk = [&](double& value, const std::array<double, 2>& range, double count,
                        auto log_density) {
    for (int step = 0; step < 2; ++step) {
      const double next = value * std::exp(2 * rng.normal() / std::sqrt(1 + count));
      if (lies_in(next, range) && log_density(next) - log_density(value) > -rng.exponential())
        value = next;
    }
  };
  walk(law_.restlessness, restlessness_range(), moves, [&](double chance) {
    return moves * std::log(chance) + inner_stays * std::log(move_chance(chance, 1, 1)) +
           end_stays * std::log(move_chance(chance, 0, 0));
  });
  walk(law_.freedom, kLoudness.freedom, seen / 2, [&](double freedom) {
    const double half = freedom / 2;
    return seen * (half * std::log(half) - log_gamma(half)) - half * (logs + inverses);
  });
}

void Loudness::write_weights() {
  if (steady_) return;
  const double mean = mean_variance();
  for (int layer = cells_.layers() - 1; layer >= -1; --layer) {
    for (Index place = 0; place < cells_.layer_size(std::max(layer, 0)); ++place) {
      const Index node = layer < 0 ? place : cells_.starts[layer] + place;
      weights_[node] =
          seen_[node] == 0
              ? weights_[homes_[node]]
              : static_cast<float>(mean / (layer < 0 ? sums_[node] : window(layer, place)));
    }
  }
}

void Loudness::assign(std::optional<Law> law, std::vector<std::uint8_t> levels,
                      std::vector<double> factors) {
  steady_ = !law;
  law_ = law.value_or(Law{});
  levels_ = std::move(levels);
  factors_ = std::move(factors);
  if (!steady_) rebuild(law_, 0, cells_.count);
  write_weights();
}

void Loudness::describe(Snapshot& snapshot) const {
  if (steady_) return;
  const Index count = std::min(cells_.count, kMostDescribed);
  for (Index k = 0; k < count; ++k) {
    const Index from = k * cells_.count / count, to = (k + 1) * cells_.count / count;
    float total = 0;
    for (Index cell = from; cell < to; ++cell) total += 1 / weights_[cell];
    snapshot.loudness.push_back(total / static_cast<float>(to - from));
  }
  // A cell's own factor does not last, and the level fades at the chain's slowest rate.
  const auto variances = level_variances(law_.step);
  double mean = 0;
  for (Index cell = 0; cell < cells_.count; ++cell)
    mean += seen_[cell] * variances[levels_[cell]] / seen_.back();
  const double fading =
      kLoudness.leap_share + (1 - kLoudness.leap_share) * (1 - std::cos(kPi / kLevels));
  snapshot.outlook = {static_cast<float>(variances[levels_.back()] / mean - 1),
                      static_cast<float>(std::ldexp(law_.restlessness * fading, -kCellRung))};
}

}  // namespace longwave
