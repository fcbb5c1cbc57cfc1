#pragma once
#include <Eigen/Core>
#include <vector>

#include "support/index.hpp"
#include "wavelet/filters.hpp"

namespace longwave::published {

/// The papers' periodic transform, extended to any length. Where a level has an odd number of
/// values, the last does not go on to the next level: its difference from its neighbour, over
/// sqrt(2), is one more detail coefficient. So every point counts, constants still have no details,
/// and the rows are orthonormal but for at most one a level. The layout is `periodic_forward`'s.
class PeriodicBasis {
 public:
  /// The details [first, first + count) made from the first + count values of the finer level.
  struct Level {
    Index first = 0;
    Index count = 0;
  };

  /// Goes down as far as leaves at least `least_scaling` scaling coefficients.
  PeriodicBasis(Filter filter, Index n, Index least_scaling);

  [[nodiscard]] const Filter& filter() const { return filter_; }
  [[nodiscard]] Index size() const { return n_; }
  [[nodiscard]] Index scaling_count() const { return levels_.back().first; }
  [[nodiscard]] Index detail_count() const { return n_ - scaling_count(); }
  /// Finest first.
  [[nodiscard]] const std::vector<Level>& levels() const { return levels_; }

  [[nodiscard]] Eigen::VectorXd forward(Eigen::VectorXd series) const;
  [[nodiscard]] Eigen::VectorXd inverse(Eigen::VectorXd coefficients) const;
  /// The weights on the series that give one coefficient.
  [[nodiscard]] Eigen::VectorXd row(Index position) const;
  /// The weights on the coefficients that give what `weights` on the series give.
  [[nodiscard]] Eigen::VectorXd carry_weights(Eigen::VectorXd weights) const;

 private:
  /// `pair_up(neighbour, last)` deals with the odd value of a level.
  using PairUp = void (*)(double&, double&);
  void descend(Eigen::VectorXd& values, PairUp pair_up) const;
  void ascend(Eigen::VectorXd& values, PairUp pair_up) const;

  Filter filter_;
  Index n_;
  std::vector<Level> levels_;
};

}  // namespace longwave::published
