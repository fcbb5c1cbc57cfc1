#pragma once
#include <cstdint>
#include <vector>

#include "likelihood/grid.hpp"

namespace longwave {

/// The record in equal cells of about eight points, and layers of ever wider windows over them.
///
/// Nodes number the cells, and then each layer's windows, with an empty node on either side of
/// every layer. A window of layer k is centred on 2^k cells and takes in their neighbours at half
/// weight, as a wavelet of that spacing does.
struct Cells {
  /// A cell has about 2 to this power points.
  static constexpr int kRung = 3;

  explicit Cells(Index n);
  /// (n,) the node of each detail. The coarse coefficients' entries are not used.
  [[nodiscard]] std::vector<std::int32_t> nodes_of(const Grid& grid) const;
  [[nodiscard]] Index layer_size(int layer) const { return ((count - 1) >> layer) + 1; }
  [[nodiscard]] int layers() const { return static_cast<int>(starts.size()); }
  /// The window over the whole record.
  [[nodiscard]] Index root() const { return starts.back(); }

  Index points;
  Index count;
  /// Each layer's first node.
  std::vector<Index> starts;
};

/// A variance for each cell, their means over the windows, and how well those fit the details.
/// Cells that are mostly missing take no part, since what is drawn into them would only hold the
/// variances in place.
class CellVariances {
 public:
  /// Sums over nodes of the count times the log variance, and of the energy over the variance.
  struct Sums {
    double logs = 0, squares = 0;
  };
  /// Over the cells themselves, and over all nodes.
  struct Measure {
    Sums cells, all;
  };

  /// `observed` has NaN in the gaps.
  CellVariances(const Cells& cells, const Eigen::VectorXd& observed);

  [[nodiscard]] Index size() const { return cells_.count; }
  [[nodiscard]] bool is_seen(Index cell) const { return seen_[cell] > 0; }
  [[nodiscard]] double seen_count() const { return seen_[cells_.root()]; }
  /// By node, cells first: the number of details, and the sum of their squares.
  [[nodiscard]] const std::vector<float>& counts() const { return counts_; }
  [[nodiscard]] const std::vector<float>& energies() const { return energies_; }
  [[nodiscard]] double mean() const { return sums_[cells_.root()] / seen_count(); }

  /// `squares[i]` is detail i's square over its steady variance, from `first` on.
  void gather(const std::vector<std::int32_t>& nodes, const float* squares, Index first);
  /// Adds to a detail's square.
  void add_square(std::int32_t node, float change) { energies_[homes_[node]] += change; }
  std::vector<float>& energies() { return energies_; }
  /// Gives each cell of [first, end) the variance `variance_of(cell)`.
  template <class Variance>
  void assign(Index first, Index end, Variance variance_of) {
    for (Index cell = first; cell < end; ++cell) {
      sums_[cell] = sums_[cells_.starts[0] + cell] =
          seen_[cell] * static_cast<float>(variance_of(cell));
    }
    add_up(first, end);
  }
  /// Over the nodes that cells [first, end) bear on.
  [[nodiscard]] Measure measure(Index first, Index end) const;
  /// For each node, the mean variance over its own.
  void write_weights(std::vector<float>& weights) const;

 private:
  void add_up(Index first, Index end);
  /// The mean variances in eight windows from `node` on.
  [[nodiscard]] LONGWAVE_INLINE simd::Floats windows(Index node) const {
    return (simd::load(&sums_[node - 1]) + 2.0F * simd::load(&sums_[node]) +
            simd::load(&sums_[node + 1])) *
           simd::load(&inverse_seen_[node]);
  }

  const Cells& cells_;
  /// By node: the number of cells seen at its centre, and the sum of their variances.
  std::vector<float> seen_, sums_;
  /// By window: one over the weighted number of cells that it sees.
  std::vector<float> inverse_seen_;
  /// By node: the nearest one above it that sees any cell, which is given its details.
  std::vector<std::int32_t> homes_;
  std::vector<float> counts_, energies_;
};

}  // namespace longwave
