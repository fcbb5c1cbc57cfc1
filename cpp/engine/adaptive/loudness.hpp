#pragma once
#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "likelihood/grid.hpp"
#include "posterior/posterior.hpp"
#include "random/rng.hpp"

namespace longwave {

/// The record in equal cells of about eight points, and layers of ever wider windows over them.
///
/// Nodes number the cells, and then each layer's windows. A window of layer k is centred on 2^k
/// cells and takes in their neighbours at half weight, as a wavelet of that spacing does.
struct Cells {
  explicit Cells(Index n);
  /// (n,) the node of each detail. The coarse coefficients' entries are not used.
  [[nodiscard]] std::vector<std::int32_t> nodes_of(const Grid& grid) const;
  [[nodiscard]] Index layer_size(int layer) const { return starts[layer + 1] - starts[layer]; }
  [[nodiscard]] int layers() const { return static_cast<int>(starts.size()) - 1; }

  Index points;
  Index count;
  /// Each layer's first node, and last the number of nodes.
  std::vector<Index> starts;
};

/// The noise's variance along the record, over its mean.
///
/// It is either steady, or in each cell a level times a factor of the cell's own. The level is a
/// Markov chain on eight values, which follows slow changes and clusters of volatility. The factor
/// is inverse gamma, which gives heavy tails. Each detail's variance is multiplied by the mean over
/// its window. Cells that are mostly missing take no part, since what is drawn into them would only
/// hold the path in place.
class Loudness {
 public:
  static constexpr int kLevels = 8;
  struct Law {
    double step, restlessness, freedom;
  };
  /// What else bears on the noise's scale: a count and an energy, and the scale itself if known
  /// errors fix it. Otherwise it is integrated out, and must be drawn next.
  struct Rest {
    double count, energy;
    std::optional<double> scale;
  };

  /// `observed` has NaN in the gaps.
  Loudness(const Cells& cells, const Eigen::VectorXd& observed);

  [[nodiscard]] bool is_steady() const { return steady_; }
  /// For each node, the inverse of its relative variance. Not for a steady noise.
  [[nodiscard]] const std::vector<float>& weights() const { return weights_; }
  void describe(Snapshot& snapshot) const;

  /// `squares[i]` is detail i's square over its steady variance, from `first` on.
  void gather(const std::vector<std::int32_t>& nodes, const float* squares, Index first,
              const Rest& rest);
  /// Tries to go from steady to uneven, or back. `odds_share` multiplies the prior odds.
  void draw_presence(Rng& rng, double odds_share);
  /// Draws the path, stretch by stretch, and its law.
  void draw_path(Rng& rng, bool warming_up);

  /// From the prior, or none for a steady noise.
  [[nodiscard]] Law draw_law(Rng& rng) const;
  void assign(std::optional<Law> law, std::vector<std::uint8_t> levels,
              std::vector<double> factors);
  [[nodiscard]] std::optional<Law> law() const {
    return steady_ ? std::nullopt : std::optional(law_);
  }

 private:
  /// Sums over nodes of the count times the log variance, and of the energy over the variance.
  struct Sums {
    double logs = 0, squares = 0;
  };
  /// Over the cells themselves, and over all nodes.
  struct Measure {
    Sums cells, all;
  };
  using Chances = std::array<float, kLevels>;

  /// Returns the log likelihood of cells [first, end) alone, if their variances are `unit` times
  /// what `law` draws, between the levels on either side.
  double filter(const Law& law, Index first, Index end, double unit);
  void draw_backwards(Rng& rng, const Law& law, Index first, Index end, double unit);
  /// Brings the windows over cells [first, end) up to date.
  void rebuild(const Law& law, Index first, Index end);
  [[nodiscard]] Measure measure(Index first, Index end) const;
  [[nodiscard]] double window(int layer, Index place) const;
  [[nodiscard]] double mean_variance() const { return sums_.back() / seen_.back(); }
  [[nodiscard]] double log_likelihood(const Sums& all, double mean) const;
  /// After cells [first, end) have changed from `before`: takes the change, or says that it did
  /// not.
  bool accepts(Rng& rng, const Measure& before, const Measure& after, double current,
               double hastings);
  bool draw_stretch(Rng& rng, Index first, Index end);
  void nudge_loud_cells(Rng& rng);
  void shift_levels(Rng& rng);
  void draw_step_and_freedom(Rng& rng);
  /// What a cell's variance is at the middle level, judged by the data and the levels alone.
  [[nodiscard]] double robust_unit(double step) const;
  void draw_restlessness_and_freedom(Rng& rng);
  [[nodiscard]] std::array<double, 2> restlessness_range() const;
  void write_weights();

  const Cells& cells_;
  bool steady_ = true;
  /// Not in use while the noise is steady.
  Law law_{};
  std::vector<std::uint8_t> levels_;
  std::vector<double> factors_;
  /// By node: the number of cells seen at its centre, and the sum of their variances.
  std::vector<double> seen_, sums_;
  /// By node: the nearest one above it that sees any cell, and its details' count and energy.
  std::vector<std::int32_t> homes_;
  std::vector<double> counts_, energies_;
  std::vector<float> weights_;

  Rest rest_{};
  double detail_count_ = 0, cell_count_ = 0;
  Measure total_;
  /// How many cells are drawn together. It is tuned in the warm-up.
  double stretch_;
  std::vector<double> other_factors_;
  std::vector<Chances> filtered_;
};

}  // namespace longwave
