#pragma once
#include <Eigen/Core>
#include <cstdint>
#include <memory>
#include <vector>

#include "engine/problem.hpp"
#include "likelihood/variance_table.hpp"
#include "noise/model.hpp"
#include "wavelet/interval.hpp"
#include "wavelet/interval_sparse.hpp"

namespace longwave {

/// Each wavelet mixes a frequency with its mirror image, however it is split, and AR and MA terms
/// can make those two very unlike. Cosines do not, but are no use for a sparse trend, and too slow
/// for drawing gaps.
bool needs_cosines(const Design& design);

/// One alignment of the wavelet grid, or the cosine basis, with the design's columns in it.
struct Grid {
  Grid(IntervalTransform basis, const FrequencyRule& rule, bool of_cosines);

  /// From a series to its coefficients, in place.
  void forward(double* values, std::vector<double>& scratch) const;
  [[nodiscard]] Index coarse_size() const { return transform.coarse_size(); }
  [[nodiscard]] bool line_has_details() const {
    return cosines || transform.filter().moments() == 1;
  }
  /// (n,) the mean of some quantity around each detail, from its n + 1 running sums over time.
  [[nodiscard]] std::vector<float> local_means(const std::vector<double>& sums) const;

  /// If set, `transform` only says which coefficients count as coarse, and as which level.
  bool cosines;
  IntervalTransform transform;
  VarianceTable table;
  SparseTransform sparse;
  /// A column that has no details, as the line has none unless the wavelet is Haar's, is cut short.
  std::vector<std::vector<double>> columns;
  /// For each level split into packets, its coefficients' indices in order of time. Else empty.
  std::vector<std::vector<std::int32_t>> time_order;
};

/// All the adaptive sampler's work that depends only on the length and the design, so that many
/// series can share it.
///
/// The regression runs on working columns: the line (unless the trend is constant), the covariates
/// that are always in, then those under selection. The first two kinds have flat priors, so they
/// can be made nearly orthogonal, and taken out of the third, without changing the model.
class AdaptiveDesign {
 public:
  /// `complete` promises series that are `Observations::complete`. `grids` is how many alignments
  /// to use, or 0 for as many as help and fit in memory.
  AdaptiveDesign(const Design& design, bool complete, int threads = 1, int grids = 0);

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] TrendKind trend() const { return trend_; }
  [[nodiscard]] const NoiseSpec& noise() const { return noise_; }
  [[nodiscard]] const FrequencyRule& rule() const { return rule_; }
  [[nodiscard]] const SpectrumEvaluator& spectrum() const { return spectrum_; }
  [[nodiscard]] Index grid_count() const { return static_cast<Index>(grids_.size()); }
  [[nodiscard]] const Grid& grid(Index i) const { return *grids_[i]; }
  [[nodiscard]] int level_count() const { return static_cast<int>(grid(0).time_order.size()); }

  [[nodiscard]] bool has_slope() const { return trend_ != TrendKind::constant; }
  [[nodiscard]] Index column_count() const { return static_cast<Index>(source_.size()); }
  [[nodiscard]] Index forced_count() const { return to_original_.rows(); }
  [[nodiscard]] double column_scale(Index column) const { return scale_[column]; }
  /// Columns under selection that are strongly correlated with the given one.
  [[nodiscard]] const std::vector<Index>& rivals(Index column) const { return rivals_[column]; }

  /// Writes the slope, if any, and then each covariate's coefficient, in the design's own order.
  void write_coefficients(const std::vector<double>& working, double* out) const;

 private:
  Eigen::MatrixXd working_columns(const Design& design);
  void find_rivals(const Eigen::MatrixXd& whitened);

  Index size_;
  TrendKind trend_;
  NoiseSpec noise_;
  FrequencyRule rule_;
  SpectrumEvaluator spectrum_;
  std::vector<std::unique_ptr<Grid>> grids_;
  /// For each working column, its place among the slope and the covariates.
  std::vector<Index> source_;
  /// (forced, columns): from working coefficients to the forced columns' own.
  Eigen::MatrixXd to_original_;
  /// What each working column was divided by.
  Eigen::VectorXd scale_;
  std::vector<std::vector<Index>> rivals_;
};

}  // namespace longwave
