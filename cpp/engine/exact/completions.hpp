#pragma once
#include <vector>

#include "engine/exact/evidence.hpp"

namespace longwave::exact {

/// Draws the missing values of a series, so that each shape of the noise can be evaluated as if
/// there were no gaps. They come from their posterior at a few *anchors*, shapes that are likely.
/// A leaf's density over that of the draw is an unbiased estimate of its density with the gaps.
class Completions {
 public:
  /// Completed series go to `whole`.
  explicit Completions(Evidence& whole) : whole_(whole), observed_(whole.design(), whole.forms()) {}

  /// Returns false if there are too many gaps.
  bool take(const Observations& observations);
  /// Takes anchors in proportion to these leaves' weights. Returns false if one is impossible.
  bool anchor(const std::vector<Leaf>& leaves);
  /// Returns the log density of the draw, but for a constant that depends only on the series.
  double draw(Rng& rng);

  /// The evidence of the observed values alone, which is dear.
  Evidence& observed() { return observed_; }
  [[nodiscard]] const Eigen::VectorXd& values() const { return completed_.values; }

 private:
  Evidence& whole_;
  /// Once there are anchors, they are its leaves.
  Evidence observed_;
  std::vector<Eigen::MatrixXd> roots_;
  Index next_anchor_ = 0;
  Observations completed_;
};

}  // namespace longwave::exact
