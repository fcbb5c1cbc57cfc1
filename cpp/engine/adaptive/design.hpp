#pragma once
#include <Eigen/Core>
#include <cstdint>
#include <memory>
#include <vector>

#include "engine/adaptive/cells.hpp"
#include "engine/adaptive/season.hpp"
#include "engine/problem.hpp"
#include "likelihood/grid.hpp"
#include "noise/model.hpp"
#include "trend/sites.hpp"

namespace longwave {

/// Each wavelet mixes a frequency with its mirror image, however it is split, and AR and MA terms
/// can make those two very unlike. Cosines do not, but are no use for a sparse trend, and too slow
/// for drawing gaps.
bool needs_cosines(const Design& design);

/// All the adaptive sampler's work that depends only on the length and the design, so that many
/// series can share it.
///
/// The regression runs on working columns, sorted by their priors: the line (unless the trend is
/// constant) and the other flat ones, the alternatives, the learned blocks, then those under
/// selection. The flat ones can be made nearly orthogonal, and taken out of the rest, without
/// changing the model.
class AdaptiveDesign {
 public:
  /// `complete` promises series that are `Observations::complete`. `grids` is how many alignments
  /// to use, or 0 for as many as help and fit in memory.
  AdaptiveDesign(const Design& design, bool complete, int threads = 1, int grids = 0);

  [[nodiscard]] const Design& given() const { return given_; }
  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] TrendKind trend() const { return given_.trend; }
  [[nodiscard]] const NoiseModel& noise() const { return given_.noise; }
  [[nodiscard]] const FrequencyRule& rule() const { return rule_; }
  [[nodiscard]] bool has_free_trend() const { return given_.has_free_trend(); }
  [[nodiscard]] Index grid_count() const { return static_cast<Index>(grids_.size()); }
  [[nodiscard]] const Grid& grid(Index i) const { return *grids_[i]; }
  [[nodiscard]] int level_count() const { return static_cast<int>(grid(0).time_order.size()); }

  /// The places, falling to 2, that part the coarse coefficients of every grid into octaves.
  [[nodiscard]] const std::vector<Index>& coarse_octaves() const { return coarse_octaves_; }

  [[nodiscard]] bool allows_uneven_noise() const { return !nodes_.empty(); }
  [[nodiscard]] bool has_season() const { return !slots_.empty(); }
  [[nodiscard]] const Cells& cells() const { return cells_; }
  [[nodiscard]] const Phases& phases() const { return phases_; }
  /// Where the details of a grid lie among the cells, in the season, and along the record.
  [[nodiscard]] const std::vector<std::int32_t>& nodes(Index grid) const { return nodes_[grid]; }
  [[nodiscard]] const std::vector<std::uint16_t>& slots(Index grid) const { return slots_[grid]; }
  [[nodiscard]] const std::vector<std::uint8_t>& stretches(Index grid) const {
    return stretches_[grid];
  }

  [[nodiscard]] const GivenTurns& given_turns() const { return given_turns_; }
  /// Whether the line is among the working columns.
  [[nodiscard]] bool has_slope() const {
    return trend() != TrendKind::constant && given_.slope == Design::Slope::own;
  }
  [[nodiscard]] Index column_count() const { return static_cast<Index>(source_.size()); }
  [[nodiscard]] Index forced_count() const { return to_original_.rows(); }
  /// The blocks of alternatives and the learned ones, by working column, and the column after them.
  [[nodiscard]] const std::vector<Block>& blocks() const { return blocks_; }
  [[nodiscard]] Index first_candidate() const {
    return blocks_.empty() ? forced_count() : blocks_.back().end;
  }
  /// (rows, working columns). Without rows unless some share a point.
  [[nodiscard]] const Eigen::MatrixXd& departures() const { return departures_; }
  [[nodiscard]] double column_scale(Index column) const { return scale_[column]; }
  /// Columns under selection that are strongly correlated with the given one.
  [[nodiscard]] const std::vector<Index>& rivals(Index column) const { return rivals_[column]; }

  /// Writes the slope, if any, and then each covariate's coefficient, in the design's own order.
  void write_coefficients(const std::vector<double>& working, double* out) const;

 private:
  Eigen::MatrixXd working_columns(const Design& design, const IntervalTransform& wavelets);
  /// Returns the number of flat columns.
  Index sort_columns(std::vector<Block> blocks);
  void find_rivals(const Eigen::MatrixXd& whitened);

  Design given_;
  Index size_;
  FrequencyRule rule_;
  std::vector<Index> coarse_octaves_;
  Cells cells_;
  Phases phases_;
  GivenTurns given_turns_;
  std::vector<std::vector<std::int32_t>> nodes_;
  std::vector<std::vector<std::uint16_t>> slots_;
  std::vector<std::vector<std::uint8_t>> stretches_;
  std::vector<std::unique_ptr<Grid>> grids_;
  /// For each working column, its place among the slope and the covariates.
  std::vector<Index> source_;
  std::vector<Block> blocks_;
  Eigen::MatrixXd departures_;
  /// (forced, columns): from working coefficients to the forced columns' own.
  Eigen::MatrixXd to_original_;
  /// What each working column was divided by.
  Eigen::VectorXd scale_;
  std::vector<std::vector<Index>> rivals_;
};

}  // namespace longwave
