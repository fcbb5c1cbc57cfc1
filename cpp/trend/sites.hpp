#pragma once
#include <Eigen/Core>
#include <vector>

#include "random/rng.hpp"

namespace longwave {

/// The steps and bends among a design's columns. A feature in the place of one could not be told
/// from it, and would leave its size unknown.
struct GivenTurns {
  std::vector<Index> jumps, bends;
};

/// Where to propose a new feature: partly anywhere it may be, and partly where the series seems to
/// have one. Only the points that are ruled out, and their `weight`, bear on the posterior.
class Sites {
 public:
  /// Any point with two observations before it and two from it on. One alone is a wild point.
  static Sites for_jumps(const std::vector<double>& series, const Eigen::VectorXd& observed,
                         const GivenTurns& given);
  /// Any point with three observations on each side, all alike.
  static Sites for_bends(const Eigen::VectorXd& observed, const GivenTurns& given);
  /// Any point at which `observed` is not NaN.
  static Sites for_spikes(const std::vector<double>& series, const Eigen::VectorXd& observed);

  [[nodiscard]] bool empty() const { return allowed_ == 0; }
  Index draw(Rng& rng) const;
  /// The prior at a point, over that at most.
  [[nodiscard]] double weight(Index position) const {
    return weights_.empty() ? 1 : weights_[position];
  }
  [[nodiscard]] double ratio_to_uniform(Index position) const {
    if (empty()) return 0;
    return (cumulative_[position + 1] - cumulative_[position]) / cumulative_.back() * allowed_;
  }

 private:
  /// A negative score rules its point out.
  explicit Sites(const std::vector<double>& scores);

  std::vector<double> cumulative_;
  std::vector<float> weights_;
  double allowed_ = 0;
};

}  // namespace longwave
