#include "engine/adaptive/loudness.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "support/log_gamma.hpp"
#include "support/log_product.hpp"
#include "support/prior.hpp"

namespace longwave {
namespace {

constexpr const DefaultPrior::Loudness& kLoudness = kPrior.loudness;
constexpr int kLevels = LevelChain::kLevels;
constexpr Index kStretch = 16;
constexpr Index kMostDescribed = 4096;

double log_uniform(Rng& rng, const std::array<double, 2>& range) {
  return range[0] * std::pow(range[1] / range[0], rng.uniform());
}

bool lies_in(double value, const std::array<double, 2>& range) {
  return value > range[0] && value < range[1];
}

double sum_of(const std::vector<float>& values, Index first, Index end) {
  return std::accumulate(values.begin() + first, values.begin() + end, 0.0);
}

}  // namespace

Loudness::Loudness(const Cells& cells, const Eigen::VectorXd& observed)
    : cells_(cells, observed),
      path_{std::vector<std::uint8_t>(cells.count, LevelChain::kMiddle),
            std::vector<double>(cells.count, 1)},
      points_(cells.points),
      stretch_(kStretch) {}

void Loudness::gather(const std::vector<std::int32_t>& nodes, const float* squares, Index first,
                      const Rest& rest) {
  cells_.gather(nodes, squares, first);
  rest_ = rest;
  detail_count_ = static_cast<double>(static_cast<Index>(nodes.size()) - first);
  cell_count_ = sum_of(cells_.counts(), 0, cells_.size());
  if (!steady_) measure_all();
}

void Loudness::rebuild(const LevelChain& chain, Index first, Index end) {
  cells_.assign(first, end, [&](Index cell) {
    return chain.variance(path_.levels[cell]) * path_.factors[cell];
  });
}

void Loudness::measure_all() {
  total_ = cells_.measure(0, cells_.size());
  log_likelihood_ = log_likelihood(total_.all, cells_.mean());
}

double Loudness::log_likelihood(const Sums& all, double mean) const {
  const double energy = all.squares * mean + rest_.energy;
  const double fit =
      rest_.scale ? energy / *rest_.scale : (detail_count_ + rest_.count) * std::log(energy);
  return -(all.logs - detail_count_ * std::log(mean) + fit) / 2;
}

std::array<double, 2> Loudness::restlessness_range() const {
  return {1 / static_cast<double>(cells_.size() + 2), kLoudness.most_restless};
}

Loudness::Law Loudness::draw_law(Rng& rng) const {
  return {log_uniform(rng, kLoudness.step), log_uniform(rng, restlessness_range()),
          log_uniform(rng, kLoudness.freedom)};
}

// The path is proposed from the cells alone, which are independent given it. Most proposals fail on
// their marginal likelihood, before any path is drawn (Christen and Fox 2005).
void Loudness::draw_presence(Rng& rng, double odds_share) {
  if (cell_count_ < 12) return;
  if (steady_) chain_ = LevelChain(draw_law(rng));
  const double half = chain_.law().freedom / 2;
  double constants = 0;
  std::array<double, 32> by_count{};
  for (Index cell = 0; cell < cells_.size(); ++cell) {
    const auto count = static_cast<std::size_t>(cells_.counts()[cell]);
    if (count == 0) continue;
    double& constant = by_count[std::min(count, by_count.size() - 1)];
    if (constant == 0 || count >= by_count.size() - 1) {
      const double shape = static_cast<double>(count) / 2;
      constant = log_gamma(half + shape) - log_gamma(half) - shape * std::log(half);
    }
    constants += constant;
  }
  const LevelChain::Stretch all{0, cells_.size(), robust_unit(0)};
  const double marginal = chain_.filter(cells_, path_, all, filtered_) + constants;
  const std::vector<float>& energies = cells_.energies();
  const double in_cells = sum_of(energies, 0, all.end);
  const double flat =
      -cell_count_ * (1 + std::log(in_cells / (cell_count_ * all.unit) + 1e-30)) / 2;
  const double sign = steady_ ? 1 : -1;
  if (sign * (marginal - flat + std::log(kLoudness.odds * odds_share)) < -rng.exponential()) return;
  if (steady_) {
    chain_.draw_backwards(rng, cells_, all, filtered_, path_);
    rebuild(chain_, 0, all.end);
    measure_all();
  }
  const Sums steady{0, in_cells + sum_of(energies, all.end, static_cast<Index>(energies.size()))};
  const double uneven = log_likelihood_ + (total_.cells.logs + total_.cells.squares / all.unit) / 2;
  if (sign * (uneven - log_likelihood(steady, 1) + flat) > -rng.exponential()) steady_ = !steady_;
}

void Loudness::draw_path(Rng& rng, bool warming_up) {
  if (steady_) return;
  const Index count = cells_.size();
  const Index length = std::min(static_cast<Index>(stretch_), (count + 2) / 3);
  double tried = 0, taken = 0;
  for (Index first = -rng.below(length); first < count; first += length, ++tried)
    taken += draw_stretch(rng, std::max<Index>(first, 0), std::min(first + length, count)) ? 1 : 0;
  if (warming_up)
    stretch_ = std::clamp<double>(stretch_ * std::exp(taken / tried - 0.5), 3, kStretch);
  nudge_loud_cells(rng);
  shift_levels(rng);
  draw_step_and_freedom(rng);
  draw_restlessness_and_freedom(rng);
  cells_.write_weights(weights_);
}

bool Loudness::accepts(Rng& rng, const Measure& before, const Measure& after, double hastings) {
  const auto moved = [&](Sums Measure::* part) {
    return Sums{(total_.*part).logs + ((after.*part).logs - (before.*part).logs),
                (total_.*part).squares + ((after.*part).squares - (before.*part).squares)};
  };
  const double proposed = log_likelihood(moved(&Measure::all), cells_.mean());
  if (!(proposed - log_likelihood_ + hastings > -rng.exponential())) return false;
  total_ = {moved(&Measure::cells), moved(&Measure::all)};
  log_likelihood_ = proposed;
  return true;
}

void Loudness::set_aside(Index first, Index end) {
  former_.levels.assign(path_.levels.begin() + first, path_.levels.begin() + end);
  former_.factors.assign(path_.factors.begin() + first, path_.factors.begin() + end);
}

void Loudness::put_back(Index first, Index end) {
  std::copy(former_.levels.begin(), former_.levels.end(), path_.levels.begin() + first);
  std::copy(former_.factors.begin(), former_.factors.end(), path_.factors.begin() + first);
  rebuild(chain_, first, end);
}

bool Loudness::draw_stretch(Rng& rng, Index first, Index end) {
  const Measure before = cells_.measure(first, end);
  const double outside = cell_count_ - sum_of(cells_.counts(), first, end);
  const double unit = (total_.cells.squares - before.cells.squares) / outside;
  if (outside < 1 || !(unit > 0)) return false;
  set_aside(first, end);
  chain_.filter(cells_, path_, {first, end, unit}, filtered_);
  chain_.draw_backwards(rng, cells_, {first, end, unit}, filtered_, path_);
  rebuild(chain_, first, end);
  const Measure after = cells_.measure(first, end);
  const double hastings =
      (after.cells.logs - before.cells.logs + (after.cells.squares - before.cells.squares) / unit) /
      2;
  if (accepts(rng, before, after, hastings)) return true;
  put_back(first, end);
  return false;
}

std::optional<double> Loudness::try_change(Rng& rng, const Change& change, double scale) {
  constexpr Index kReach = 2;
  const Index cell = change.point * cells_.size() / points_;
  const Index first = std::max<Index>(cell - kReach, 0),
              end = std::min(cell + kReach + 1, cells_.size());
  const double mean = cells_.mean(), unit = scale / mean;
  const LevelChain::Stretch stretch{first, end, unit};
  // The log posterior of the path, over the density with which the cells alone would propose it.
  const auto weight = [&] {
    const Sums all = cells_.measure(0, cells_.size()).all, own = cells_.measure(first, end).cells;
    return chain_.filter(cells_, path_, stretch, filtered_) -
           (all.logs - own.logs + (all.squares - own.squares) / unit) / 2;
  };
  const double before = weight();
  set_aside(first, end);
  other_energies_ = cells_.energies();
  for (const auto& [node, square] : change.squares) cells_.add_square(node, square);
  // Rounding can leave less than nothing of a huge square.
  for (float& energy : cells_.energies()) energy = std::max(energy, 0.0F);
  chain_.filter(cells_, path_, stretch, filtered_);
  chain_.draw_backwards(rng, cells_, stretch, filtered_, path_);
  rebuild(chain_, first, end);
  const double ratio = cells_.mean() / mean;
  if (weight() - before + change.rest(ratio) > -rng.exponential()) {
    cells_.write_weights(weights_);
    return ratio;
  }
  std::swap(other_energies_, cells_.energies());
  put_back(first, end);
  return std::nullopt;
}

// The wider details bear most on the loudest cells, and can pull them where proposals from the
// cells alone seldom go.
void Loudness::nudge_loud_cells(Rng& rng) {
  const double loud = 3 * sum_of(cells_.energies(), 0, cells_.size()) / cell_count_;
  const double freedom = chain_.law().freedom;
  for (Index cell = 0; cell < cells_.size(); ++cell) {
    if (!(cells_.energies()[cell] > loud * cells_.counts()[cell])) continue;
    const Measure before = cells_.measure(cell, cell + 1);
    double& factor = path_.factors[cell];
    const double old = factor, move = 3 * rng.normal() / std::sqrt(freedom + 6);
    factor *= std::exp(move);
    rebuild(chain_, cell, cell + 1);
    const double prior = -freedom / 2 * (move + 1 / factor - 1 / old);
    if (accepts(rng, before, cells_.measure(cell, cell + 1), prior)) continue;
    factor = old;
    rebuild(chain_, cell, cell + 1);
  }
}

// Only ratios of variances matter, so moving every level up or down is left to the prior alone.
void Loudness::shift_levels(Rng& rng) {
  std::vector<std::uint8_t>& levels = path_.levels;
  const int by = rng.uniform() < 0.5 ? 1 : -1;
  const auto [lowest, highest] = std::minmax_element(levels.begin(), levels.end());
  if (*lowest + by < 0 || *highest + by >= kLevels) return;
  const double restlessness = chain_.law().restlessness;
  const double at_end = std::log(LevelChain::move_chance(restlessness, 0, 0) /
                                 LevelChain::move_chance(restlessness, 1, 1));
  int gained = 0;
  for (Index cell = 1; cell < cells_.size(); ++cell) {
    if (levels[cell] == levels[cell - 1])
      gained += int{LevelChain::is_end(levels[cell] + by)} - int{LevelChain::is_end(levels[cell])};
  }
  if (gained * at_end < -rng.exponential()) return;
  for (std::uint8_t& level : levels) level = static_cast<std::uint8_t>(level + by);
  rebuild(chain_, 0, cells_.size());
  measure_all();
}

// A mean that wild cells cannot carry off, and that is unbiased for steady cells of six details.
double Loudness::robust_unit(double step) const {
  std::array<double, kLevels> roots{};
  simd::vectorised([&] {
    for (Index first = 0; first < cells_.size(); first += simd::kLanes) {
      const simd::Floats counts = simd::load(&cells_.counts()[first]);
      const simd::Floats own =
          simd::sqrt(counts * simd::sqrt(counts * simd::load(&cells_.energies()[first])));
      for (Index i = 0; i < std::min(simd::kLanes, cells_.size() - first); ++i)
        roots[path_.levels[first + i]] += own[i];
    }
  });
  double total = 0;
  for (int level = 0; level < kLevels; ++level)
    total += roots[level] * std::exp(-step * (level - LevelChain::kMiddle) / 4);
  return 1.134 * std::pow(total / cell_count_, 4) + 1e-30;
}

// The factors would pin the law, so each keeps its quantile in its posterior given its own cell.
// That is a gamma, whose cube root is nearly normal (Wilson and Hilferty).
void Loudness::draw_step_and_freedom(Rng& rng) {
  const Law old = chain_.law();
  Law law = old;
  const double reach = rng.normal() * std::pow(cell_count_ + 1, -0.3 * rng.uniform() - 0.05);
  (rng.uniform() < 0.5 ? law.step : law.freedom) *= std::exp(reach);
  if (!lies_in(law.step, kLoudness.step) || !lies_in(law.freedom, kLoudness.freedom)) return;
  const LevelChain chain(law);
  const double old_unit = robust_unit(old.step), unit = robust_unit(law.step);
  const double old_half = old.freedom / 2, half = law.freedom / 2;
  double hastings = cells_.seen_count() * (half * std::log(half) - log_gamma(half) -
                                           old_half * std::log(old_half) + log_gamma(old_half));
  LogProduct old_factors, factors, jacobian;
  other_factors_ = path_.factors;
  for (Index cell = 0; cell < cells_.size(); ++cell) {
    if (!cells_.is_seen(cell)) continue;
    const double count = cells_.counts()[cell], energy = cells_.energies()[cell];
    const double old_shape = old_half + count / 2, shape = half + count / 2;
    const double old_rate =
        old_half + energy / (2 * old_unit * chain_.variance(path_.levels[cell]));
    const double rate = half + energy / (2 * unit * chain.variance(path_.levels[cell]));
    const double was = path_.factors[cell], stretch = std::sqrt(old_shape / shape);
    const double old_root = std::cbrt(old_rate / (was * old_shape));
    const double root = 1 - 1 / (9 * shape) + (old_root - 1 + 1 / (9 * old_shape)) * stretch;
    if (!(root > 0)) return;
    const double factor = other_factors_[cell] = rate / (shape * root * root * root);
    hastings += old_half / was - half / factor;
    old_factors.multiply(was);
    factors.multiply(factor);
    jacobian.multiply(stretch * old_root / root);
  }
  hastings += old_half * old_factors.value() - half * factors.value() + jacobian.value();
  std::swap(path_.factors, other_factors_);
  rebuild(chain, 0, cells_.size());
  if (accepts(rng, Measure{total_}, cells_.measure(0, cells_.size()), hastings)) {
    chain_ = chain;
  } else {
    std::swap(path_.factors, other_factors_);
    rebuild(chain_, 0, cells_.size());
  }
}

void Loudness::draw_restlessness_and_freedom(Rng& rng) {
  const std::vector<std::uint8_t>& levels = path_.levels;
  double moves = 0, inner_stays = 0, end_stays = 0, inverses = 0;
  LogProduct factors;
  for (Index cell = 0; cell < cells_.size(); ++cell) {
    const bool moved = cell > 0 && levels[cell] != levels[cell - 1];
    moves += moved ? 1 : 0;
    if (cell > 0 && !moved) (LevelChain::is_end(levels[cell]) ? end_stays : inner_stays) += 1;
    if (!cells_.is_seen(cell)) continue;
    factors.multiply(path_.factors[cell]);
    inverses += 1 / path_.factors[cell];
  }
  const auto walk = [&](double& value, const std::array<double, 2>& range, double count,
                        auto log_density) {
    for (int step = 0; step < 2; ++step) {
      const double next = value * std::exp(2 * rng.normal() / std::sqrt(1 + count));
      if (lies_in(next, range) && log_density(next) - log_density(value) > -rng.exponential())
        value = next;
    }
  };
  Law law = chain_.law();
  walk(law.restlessness, restlessness_range(), moves, [&](double chance) {
    return moves * std::log(chance) +
           inner_stays * std::log(LevelChain::move_chance(chance, 1, 1)) +
           end_stays * std::log(LevelChain::move_chance(chance, 0, 0));
  });
  const double seen = cells_.seen_count(), spread = factors.value() + inverses;
  walk(law.freedom, kLoudness.freedom, seen / 2, [&](double freedom) {
    const double half = freedom / 2;
    return seen * (half * std::log(half) - log_gamma(half)) - half * spread;
  });
  chain_ = LevelChain(law);
}

void Loudness::assign(std::optional<Law> law, LevelChain::Path path) {
  steady_ = !law;
  path_ = std::move(path);
  if (!law) return;
  chain_ = LevelChain(*law);
  rebuild(chain_, 0, cells_.size());
  cells_.write_weights(weights_);
}

void Loudness::describe(Snapshot& snapshot) const {
  if (steady_) return;
  const Index count = std::min(cells_.size(), kMostDescribed);
  snapshot.loudness.resize(count);
  for (Index k = 0, cell = 0; k < count; ++k) {
    const Index from = cell;
    float total = 0;
    for (; (cell + 1) * count <= (k + 1) * cells_.size(); ++cell) total += 1 / weights_[cell];
    snapshot.loudness[k] = total / static_cast<float>(cell - from);
  }
  // A cell's own factor does not last, and the level fades at the chain's slowest rate.
  double total = 0;
  for (Index cell = 0; cell < cells_.size(); ++cell)
    total += cells_.is_seen(cell) ? chain_.variance(path_.levels[cell]) : 0;
  const double mean = total / cells_.seen_count();
  const double fading =
      kLoudness.leap_share + (1 - kLoudness.leap_share) * (1 - std::cos(kPi / kLevels));
  snapshot.outlook = {
      static_cast<float>(chain_.variance(path_.levels.back()) / mean - 1),
      static_cast<float>(std::ldexp(chain_.law().restlessness * fading, -Cells::kRung))};
}

}  // namespace longwave
