#pragma once
// The rows that complete one level of the interval transform at one end of a record.
#include <Eigen/Core>

#include "wavelet/filters.hpp"

namespace longwave {

/// Builds an end's rows level after level, carrying the polynomials of degree below M down with
/// the data so that the wavelet rows keep their M vanishing moments. Positions count inwards from
/// the end, so the right end is built from the reversed filter.
class EdgeBuilder {
 public:
  explicit EdgeBuilder(Filter filter);

  /// The orthonormal rows that ordinary rows starting at `margin`, `margin` + 2, ... leave out,
  /// for a margin of M or M + 1: first M scaling rows, then `margin` - 1 wavelet rows, each set
  /// in order of position. They span the first `margin` + L - 2 values. Moves on one level.
  Eigen::MatrixXd next_level(int margin);

 private:
  [[nodiscard]] Eigen::MatrixXd uncovered_space(int margin) const;
  [[nodiscard]] Eigen::MatrixXd polynomials(int width) const;
  [[nodiscard]] Eigen::MatrixXd filtered_polynomials(int margin) const;

  Filter filter_;
  /// (M, M): the first M values of the sequences that go on as ((k - M) / M)^degree, where k
  /// counts from the value after them. Rescaling at each level keeps them well conditioned.
  Eigen::MatrixXd head_;
};

}  // namespace longwave
