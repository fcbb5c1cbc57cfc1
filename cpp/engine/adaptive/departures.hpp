#pragma once
#include <Eigen/Core>
#include <vector>

#include "engine/problem.hpp"
#include "random/rng.hpp"

namespace longwave {

/// How the rows that share a point differ from its value: by their own columns, and by errors of
/// their own. Those have a learned variance, times a factor for each point that gives heavy tails.
///
/// They say nothing of the trend or the noise, but may be all that is known of a cycle.
class Departures {
 public:
  /// The rows [first, end) of one point.
  struct Shared {
    Index first, end;
  };

  explicit Departures(const Observations& observations);

  [[nodiscard]] const std::vector<Shared>& shared() const { return shared_; }
  /// For each row. Zero for one that is alone.
  [[nodiscard]] const Eigen::VectorXd& precisions() const { return precisions_; }
  [[nodiscard]] double variance() const { return variance_; }
  /// The weighted sum of squares. The variance's prior counts as one more departure.
  [[nodiscard]] double energy() const {
    return prior_square_ + variance_ * precisions_.dot(residual.cwiseAbs2());
  }
  [[nodiscard]] double count() const { return count_; }
  /// Each row's value less its point's.
  [[nodiscard]] Eigen::VectorXd of(const Eigen::VectorXd& values) const;

  /// Draws the factors and the variance.
  void draw(Rng& rng);
  void assign(double variance, const std::vector<double>& factors);
  void rescale(double ratio);

  /// The departures less those of the fitted columns.
  Eigen::VectorXd residual;

 private:
  const std::vector<Row>& rows_;
  std::vector<Shared> shared_;
  double count_ = 0, prior_square_ = 1, variance_ = 1;
  Eigen::VectorXd precisions_;
};

}  // namespace longwave
