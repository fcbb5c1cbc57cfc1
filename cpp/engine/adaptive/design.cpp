#include "engine/adaptive/design.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/adaptive/widening.hpp"
#include "support/parallel.hpp"

namespace longwave {
namespace {

using Eigen::MatrixXd;

constexpr Index kGridMemory = 450'000'000;  // bytes
constexpr double kRivalCorrelation = 0.5;
constexpr std::size_t kMostRivals = 4;

/// Repeats the bits of `grid`, so that every run of neighbouring levels meets all its alignments.
std::uint32_t shift_pattern(Index grid, int bits) {
  std::uint32_t shifts = 0;
  for (int level = 0; bits > 0 && level < 32; ++level) {
    shifts |= static_cast<std::uint32_t>((grid >> (level % bits)) & 1) << level;
  }
  return shifts;
}

/// For each level, the depth of packets that resolve the swings near it.
std::vector<int> swing_depths(const SwingRange& swings, int levels) {
  // A packet is about three half-widths of the peak wide. More than eight would only leak.
  const double octave = std::log(2.0);
  std::vector<int> depths;
  for (int level = 0; swings.is_open() && level < levels; ++level) {
    const double upper = std::log(kPi) - level * octave;
    const double packets = octave / (3 * swings.finest_scale(upper - octave, upper));
    depths.push_back(std::clamp(static_cast<int>(std::ceil(std::log2(packets))), 0, 3));
  }
  return depths;
}

/// Packets resolve the spectrum within an octave but blur a trend's detail in time, so a wavelet
/// trend gets them only where ARMA terms or a swing need them.
std::vector<int> packet_depths(const Design& design, int levels) {
  const int order = design.noise.order();
  const int extra = order > 2 ? 1 : 0;
  if (!design.allows_uneven_noise()) {
    return order == 0 ? std::vector{3, 2, 2, 1, 1} : std::vector{4 + extra, 3 + extra, 3, 2, 2};
  }
  if (order == 0) return swing_depths(design.noise.swings(), levels);
  return {2 + extra, 1 + extra};
}

/// A column's coefficients over their standard deviations under moderate memory, without the
/// level. This metric decides how fast chains mix, and the unit of the prior under selection.
void whiten_roughly(const IntervalTransform& transform, double* column,
                    std::vector<double>& scratch) {
  constexpr double kMemory = 0.3;
  transform.forward(column, scratch);
  double factor = 1;
  for (const auto& [offset, size] : transform.levels()) {
    Eigen::Map<Eigen::VectorXd>(column + offset, size) *= factor;
    factor *= std::pow(0.5, kMemory);
  }
  const auto coarse = static_cast<double>(transform.coarse_size());
  for (Index degree = 0; degree < transform.coarse_size(); ++degree) {
    column[degree] *= factor * std::pow(static_cast<double>(degree) / coarse, kMemory);
  }
}

}  // namespace

bool needs_cosines(const Design& design) {
  return !design.allows_uneven_noise() && design.noise.order() > 0;
}

AdaptiveDesign::AdaptiveDesign(const Design& design, bool complete, int threads, int grids)
    : given_(design),
      size_(design.covariates.rows()),
      rule_(size_, design.noise),
      cells_(size_),
      phases_(design.season) {
  for (const Block& block : design.blocks) {
    if (block.role == Block::Role::step) given_turns_.jumps.push_back(block.position);
    if (block.role == Block::Role::bend) given_turns_.bends.push_back(block.position);
  }
  const Filter filter = wavelet_filter(design.wavelet.empty() ? "sym4" : design.wavelet);
  const Index bytes_per_grid = size_ * (8 * design.covariates.cols() + 20);
  // With no details to shrink, a larger dense block is worth more than one more level.
  // So it is for a swing in the coarsest level, which is too short for packets.
  const int most = IntervalTransform::max_levels(size_, filter);
  const SwingRange& swings = design.noise.swings();
  const bool swings_slowly =
      swings.is_open() && std::exp(swings.slowest) < std::ldexp(kPi, 1 - most);
  const bool larger_block =
      (!design.allows_uneven_noise() || swings_slowly) && filter.length() <= 8;
  const int levels = std::max(most - (larger_block ? 1 : 0), 0);
  const bool cosines = complete && levels > 0 && needs_cosines(design);
  int bits = cosines ? 0 : std::min(design.allows_uneven_noise() ? 3 : 4, levels);
  while (bits > 0 && (grids > 0 ? (1 << bits) > grids : (bytes_per_grid << bits) > kGridMemory)) {
    --bits;
  }
  grids_.resize(Index{1} << bits);
  if (design.allows_uneven_noise()) nodes_.resize(grid_count());
  stretches_.resize(nodes_.size());
  if (allows_uneven_noise() && phases_.waves.cols() > 0) slots_.resize(grid_count());
  parallel_for(grid_count(), threads, [&](Index i) {
    IntervalOptions options;
    options.levels = levels;
    options.shifts = shift_pattern(i, bits);
    if (!cosines) options.packet_depths = packet_depths(design, levels);
    IntervalTransform wavelets(size_, filter, options);
    grids_[i] = std::make_unique<Grid>(
        cosines ? Basis::cosines(size_, wavelets.levels()) : Basis(std::move(wavelets)), rule_);
  });

  Index edge = size_;
  for (const auto& each : grids_) edge = std::min(edge, each->coarse_size());
  for (; edge > 3; edge = (edge + 1) / 2) coarse_octaves_.push_back(edge);
  coarse_octaves_.push_back(2);

  const MatrixXd working =
      working_columns(design, cosines ? IntervalTransform(size_, filter, {levels, 0, {}, true})
                                      : grid(0).transform());
  parallel_for(grid_count(), threads, [&](Index i) {
    Grid& grid = *grids_[i];
    if (allows_uneven_noise()) {
      nodes_[i] = cells_.nodes_of(grid);
      stretches_[i] = Widening::stretches_of(grid);
    }
    if (has_season()) slots_[i] = phases_.slots_of(grid);
    std::vector<double> scratch;
    for (Index j = 0; j < working.cols(); ++j) {
      throw_if_stopped();
      std::vector<double> column(&working(0, j), &working(0, j) + size_);
      grid.forward(column.data(), scratch);
      if (j == 0 && has_slope() && !grid.line_has_details()) {
        column = std::vector<double>(column.begin(), column.begin() + grid.coarse_size());
      }
      grid.columns.push_back(std::move(column));
    }
  });
}

Index AdaptiveDesign::sort_columns(std::vector<Block> blocks) {
  const Index first = has_slope() ? 1 : 0;
  source_.assign(first, 0);
  Index forced = first;
  std::stable_partition(blocks.begin(), blocks.end(),
                        [](const Block& block) { return block.prior != Block::Prior::selected; });
  std::stable_partition(blocks.begin(), blocks.end(),
                        [](const Block& block) { return block.prior == Block::Prior::flat; });
  for (Block block : blocks) {
    const Index start = column_count();
    for (Index j = block.first; j < block.end; ++j) source_.push_back(first + j);
    block.first = start;
    block.end = column_count();
    if (block.prior == Block::Prior::flat) {
      forced = block.end;
    } else if (block.prior != Block::Prior::selected) {
      blocks_.push_back(block);
    }
  }
  return forced;
}

MatrixXd AdaptiveDesign::working_columns(const Design& design, const IntervalTransform& wavelets) {
  const Index first = has_slope() ? 1 : 0, forced = sort_columns(design.blocks);
  // Below each column lie its rows' departures, which may be all that it has.
  const Index rows = design.departures.rows();
  MatrixXd working = MatrixXd::Zero(size_ + rows, column_count());
  MatrixXd whitened(size_ + rows, column_count());
  to_original_ = MatrixXd::Identity(forced, column_count());
  scale_.resize(column_count());
  std::vector<double> scratch;
  const auto n = static_cast<double>(size_);
  // Gram-Schmidt in the rough metric, repeated on the columns themselves and on the map back.
  for (Index j = 0; j < column_count(); ++j) {
    throw_if_stopped();
    if (j < first) {
      working.col(j).head(size_).setLinSpaced(-(n - 1) / 2, (n - 1) / 2);
    } else {
      working.col(j).head(size_) = design.covariates.col(source_[j] - first);
      if (rows > 0) working.col(j).tail(rows) = design.departures.col(source_[j] - first);
    }
    whitened.col(j) = working.col(j);
    whiten_roughly(wavelets, &whitened(0, j), scratch);
    const double length = whitened.col(j).stableNorm();
    const Index earlier = std::min(j, forced);
    const Eigen::VectorXd shares = whitened.leftCols(earlier).transpose() * whitened.col(j) / n;
    whitened.col(j) -= whitened.leftCols(earlier) * shares;
    working.col(j) -= working.leftCols(earlier) * shares;
    to_original_.col(j) -= to_original_.leftCols(earlier) * shares;
    // A candidate keeps the unit of its whole self, or one that the forced columns explain would
    // get an enormous prior. A learned block comes in the unit of its prior.
    scale_[j] = (j < forced ? whitened.col(j).stableNorm() : length) / std::sqrt(n);
    if (j >= forced && design.block_of(source_[j] - first).prior == Block::Prior::learned)
      scale_[j] = 1;
    whitened.col(j) /= scale_[j];
    working.col(j) /= scale_[j];
    to_original_.col(j) /= scale_[j];
  }
  find_rivals(whitened);
  departures_ = working.bottomRows(rows);
  return working;
}

void AdaptiveDesign::find_rivals(const MatrixXd& whitened) {
  rivals_.resize(column_count());
  const Index candidates = column_count() - first_candidate();
  const Eigen::VectorXd lengths = whitened.colwise().norm();
  std::vector<std::vector<std::pair<double, Index>>> close(column_count());
  for (Index i = 1; i < candidates; ++i) {
    throw_if_stopped();
    const Index a = first_candidate() + i;
    for (Index b = first_candidate(); b < a; ++b) {
      const double product = simd::vectorised(
          [&] { return simd::dot(&whitened(0, a), &whitened(0, b), whitened.rows()); });
      const double correlation = std::abs(product) / (lengths[a] * lengths[b]);
      if (correlation > kRivalCorrelation) {
        close[a].emplace_back(-correlation, b);
        close[b].emplace_back(-correlation, a);
      }
    }
  }
  for (Index j = 0; j < column_count(); ++j) {
    std::sort(close[j].begin(), close[j].end());
    close[j].resize(std::min(close[j].size(), kMostRivals));
    for (const auto& entry : close[j]) rivals_[j].push_back(entry.second);
  }
}

void AdaptiveDesign::write_coefficients(const std::vector<double>& working, double* out) const {
  const Eigen::Map<const Eigen::VectorXd> coefficients(working.data(), column_count());
  const Eigen::VectorXd forced = to_original_ * coefficients;
  for (Index j = 0; j < column_count(); ++j) {
    out[source_[j]] = j < forced_count() ? forced[j] : working[j] / scale_[j];
  }
}

}  // namespace longwave
