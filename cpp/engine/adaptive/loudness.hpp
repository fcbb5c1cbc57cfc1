#pragma once
#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "engine/adaptive/level_chain.hpp"
#include "posterior/posterior.hpp"

namespace longwave {

/// Samples the noise's variance along the record, over its mean. It is either steady, or a path of
/// a `LevelChain`, and each detail's variance is then multiplied by the mean over its window.
class Loudness {
 public:
  using Law = LevelChain::Law;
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
  [[nodiscard]] bool is_seen(Index cell) const { return cells_.is_seen(cell); }

  /// `squares[i]` is detail i's square over its steady variance, from `first` on.
  void gather(const std::vector<std::int32_t>& nodes, const float* squares, Index first,
              const Rest& rest);
  /// A proposed change to the details' squares about one point, by their nodes.
  struct Change {
    Index point;
    std::vector<std::pair<std::int32_t, float>> squares;
    /// The rest of its log acceptance ratio, given what the noise's scale is multiplied by.
    std::function<double(double)> rest;
  };
  /// Tries it together with a new path there, while the other cells keep their variances. If it is
  /// taken, returns what the `scale` is multiplied by. Follows `gather`.
  std::optional<double> try_change(Rng& rng, const Change& change, double scale);
  /// Tries to go from steady to uneven, or back. `odds_share` multiplies the prior odds.
  void draw_presence(Rng& rng, double odds_share);
  /// Draws the path, stretch by stretch, and its law.
  void draw_path(Rng& rng, bool warming_up);

  /// From the prior.
  [[nodiscard]] Law draw_law(Rng& rng) const;
  /// No law makes the noise steady.
  void assign(std::optional<Law> law, LevelChain::Path path);
  [[nodiscard]] std::optional<Law> law() const {
    return steady_ ? std::nullopt : std::optional(chain_.law());
  }

 private:
  using Sums = CellVariances::Sums;
  using Measure = CellVariances::Measure;

  /// Brings the variances of cells [first, end) up to date with the path.
  void rebuild(const LevelChain& chain, Index first, Index end);
  [[nodiscard]] double log_likelihood(const Sums& all, double mean) const;
  /// After cells have changed from `before` to `after`: takes the change, or says that it did not.
  bool accepts(Rng& rng, const Measure& before, const Measure& after, double hastings);
  /// After all cells have changed.
  void measure_all();
  /// Keeps a stretch of the path in `former_`, so that a proposal can be undone.
  void set_aside(Index first, Index end);
  void put_back(Index first, Index end);
  bool draw_stretch(Rng& rng, Index first, Index end);
  void nudge_loud_cells(Rng& rng);
  void shift_levels(Rng& rng);
  void draw_step_and_freedom(Rng& rng);
  /// What a cell's variance is at the middle level, judged by the data and the levels alone.
  [[nodiscard]] double robust_unit(double step) const;
  void draw_restlessness_and_freedom(Rng& rng);
  [[nodiscard]] std::array<double, 2> restlessness_range() const;

  CellVariances cells_;
  bool steady_ = true;
  /// Neither is in use while the noise is steady.
  LevelChain chain_{{}};
  LevelChain::Path path_, former_;
  std::vector<float> weights_;

  Index points_;
  Rest rest_{};
  double detail_count_ = 0, cell_count_ = 0;
  /// Of the present path.
  Measure total_;
  double log_likelihood_ = 0;
  /// How many cells are drawn together. It is tuned in the warm-up.
  double stretch_;
  std::vector<double> other_factors_;
  std::vector<float> other_energies_;
  std::vector<LevelChain::Chances> filtered_;
};

}  // namespace longwave
