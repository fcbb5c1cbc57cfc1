#pragma once
// Exact variances of wavelet coefficients of a stationary series (Vannucci and Corradi 1999).
#include <Eigen/Core>
#include <vector>

#include "support/index.hpp"
#include "wavelet/filters.hpp"

namespace longwave {

/// The variance of row' x, from autocovariances as many as the row's entries. Zeros at its ends
/// cost next to nothing.
double variance_of_sum(const Eigen::VectorXd& row,
                       const Eigen::Ref<const Eigen::VectorXd>& autocovariance);

/// Variances of the coefficients that touch neither end of the series.
struct LevelVariances {
  /// (depth,), with level 1, the finest, first.
  Eigen::VectorXd detail;
  double scaling = 0;
};

/// How many autocovariances `level_variances` needs. It can exceed the length of the series.
Index lags_for_levels(const Filter& filter, int depth);

/// O(lags times filter length).
LevelVariances level_variances(const Filter& filter, int depth,
                               const Eigen::Ref<const Eigen::VectorXd>& autocovariance);

/// A run of coefficients with one variance: all of a level's that do not wrap, or one that does.
struct VarianceGroup {
  /// Positions [first, first + count) in the layout of `periodic_forward`.
  Index first = 0;
  Index count = 0;
  /// 1 is the finest. Scaling coefficients have depth + 1.
  int level = 0;
};

/// The variances of the periodic transform's coefficients, wrapped ones included, as a linear map
/// of the autocovariance that is worked out once. It stores about 6 n weights for each filter tap,
/// and `by_group` does one multiplication for each. Safe to share between threads.
class PeriodicVariances {
 public:
  PeriodicVariances(const Filter& filter, Index n, int depth);

  /// In order of position, covering all n coefficients.
  [[nodiscard]] const std::vector<VarianceGroup>& groups() const { return groups_; }
  /// One variance for each group, from the autocovariances at lags 0..n-1.
  [[nodiscard]] Eigen::VectorXd by_group(
      const Eigen::Ref<const Eigen::VectorXd>& autocovariance) const;
  /// The same for each coefficient, (n,).
  [[nodiscard]] Eigen::VectorXd by_coefficient(
      const Eigen::Ref<const Eigen::VectorXd>& autocovariance) const;

 private:
  /// Weights of the first lags, and of the last, through which the two ends of the series meet.
  struct Weights {
    Eigen::VectorXd near, far;
  };
  Index n_;
  std::vector<VarianceGroup> groups_;
  std::vector<Weights> weights_;
};

/// The variance of each periodic coefficient, for one autocovariance (n,), in O(n) memory.
Eigen::VectorXd periodic_variances(const Filter& filter, int depth,
                                   const Eigen::Ref<const Eigen::VectorXd>& autocovariance);

}  // namespace longwave
