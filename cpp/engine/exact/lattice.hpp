#pragma once
#include <array>
#include <vector>

#include "engine/exact/evidence.hpp"

namespace longwave::exact {

/// Integrates over up to three coordinates of the noise's point, one inside another.
///
/// Each coordinate is cut into 2^k equal cells, and only the midpoints near the mass are evaluated.
/// k rises until the log density is smooth from cell to cell, where the midpoint rule's error is
/// already negligible. All series use the same midpoints, and so share their nodes.
class Lattice {
 public:
  static constexpr int kMostAxes = 3;
  using Place = std::array<double, kMostAxes>;

  explicit Lattice(Evidence& evidence) : evidence_(evidence) {}

  /// Makes and weighs the evidence's leaves. Returns false if the posterior cannot be resolved.
  bool integrate();

  struct Draw {
    std::vector<double> point;
    /// The log of the residual's energy at that point.
    double log_energy = 0;
    /// A leaf nearby. Over many draws each comes up as often as its weight says.
    Index leaf = 0;
  };
  /// Turns a uniform number for each coordinate into a draw, in which each rises with its own.
  void draw(const Place& uniforms, Draw& out);

 private:
  struct Cell {
    int index;
    /// The log density, with the inner coordinates integrated out.
    double value;
    /// A slice of the next coordinate inwards or, from the innermost, a leaf.
    Index child;
  };
  /// One coordinate's cells at fixed values of the outer ones.
  struct Slice {
    int cell_count = 0;
    std::vector<Cell> cells;
    double log_mass = 0;
    /// Running totals over the cells' midpoints, and over parts of cells under a smooth density.
    std::vector<double> coarse, fine;
  };
  /// A place in the unit cube, with the log energy there.
  struct Blend {
    Place place{};
    double log_energy = 0;
  };

  [[nodiscard]] bool is_bounded_root(int axis) const;
  /// Writes the point for a place in the unit cube, and returns the log Jacobian.
  double write_point(const Place& place, std::vector<double>& point) const;
  /// Starts where a cheaper series has its mass, if there is one, so that no scan is needed.
  void follow_stand_in();
  Index explore(int axis, std::uint64_t key);
  double value_at(Slice& slice, int axis, std::uint64_t key, int index);
  [[nodiscard]] int most_cells(int axis) const;
  /// The square of how many times too wide the cells are.
  [[nodiscard]] double roughness(const Slice& slice, int axis, double top) const;
  [[nodiscard]] std::vector<double> peaks(const Slice& slice, double least, double& log_mass) const;
  void weigh(Index child, int axis, double weight);
  static void accumulate(Slice& slice);
  Blend blend(Index child, int axis, const Place& uniforms);

  Evidence& evidence_;
  int axes_ = 0;
  /// How far below its peak the log density is followed.
  double depth_ = 0;
  std::vector<Slice> slices_;
  Index root_ = 0;
  /// The place in hand; and for each coordinate its highest value yet, and its last peak.
  Place place_{}, best_{}, last_peak_{};
  /// Where the innermost coordinate was last explored, and the cells that it needed.
  Place last_place_{};
  int last_cell_count_ = 0;
  /// Where the outermost coordinate starts. With no seeds it is scanned.
  std::vector<double> root_seeds_;
  int root_cell_count_ = 0;
};

}  // namespace longwave::exact
