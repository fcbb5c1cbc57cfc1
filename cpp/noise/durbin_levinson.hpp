#pragma once
#include <Eigen/Core>

#include "support/index.hpp"

namespace longwave {

/// The best linear predictor of a stationary series from all its earlier points, one point at a
/// time. Step t costs O(t).
class DurbinLevinson {
 public:
  /// Partial autocorrelations no larger than `negligible` count as zero, and lengthen nothing.
  explicit DurbinLevinson(Eigen::VectorXd autocovariance, double negligible = -1);

  /// The weights of the latest points, oldest first, in the prediction of point t, where t steps
  /// have been taken.
  [[nodiscard]] Eigen::Ref<const Eigen::VectorXd> weights() const {
    return oldest_first_.tail(order_);
  }
  [[nodiscard]] double error_variance() const { return variance_; }
  /// The prediction of point t from series[0, t).
  [[nodiscard]] double predict(const double* series) const;
  /// Moves on to the next point. Throws std::domain_error if the covariance is singular.
  void step();

 private:
  Eigen::VectorXd autocovariance_;
  // Keeping both orders makes every loop run forwards, in whole vectors.
  Eigen::VectorXd newest_first_, oldest_first_;
  double variance_;
  double negligible_;
  Index t_ = 0;
  Index order_ = 0;
};

}  // namespace longwave
