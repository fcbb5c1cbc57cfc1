#pragma once
#include <Eigen/Core>
#include <optional>
#include <vector>

#include "wavelet/filters.hpp"
#include "wavelet/interval.hpp"

namespace longwave {

/// The periodic or the interval transform of n points, behind one interface. Coefficients lie
/// coarsest first: the scaling ones, then each level down to the finest.
class WaveletBasis {
 public:
  static int max_depth(const Filter& filter, Index n, bool periodic);

  WaveletBasis(Filter filter, Index n, int depth, bool periodic);

  [[nodiscard]] Index size() const { return n_; }
  /// How many details each level has, finest first.
  [[nodiscard]] std::vector<Index> level_sizes() const;

  /// Both arrays hold n values, and must not overlap.
  void forward(const double* series, double* coefficients) const;
  void inverse(const double* coefficients, double* series) const;

  /// The transpose (n, n) of the transform's matrix: one basis vector in each column.
  [[nodiscard]] Eigen::MatrixXd vectors() const;
  /// The exact variance of each coefficient, from autocovariances (n,), in O(n) memory.
  [[nodiscard]] Eigen::VectorXd variances(
      const Eigen::Ref<const Eigen::VectorXd>& autocovariance) const;

 private:
  Filter filter_;
  Index n_;
  int depth_;
  std::optional<IntervalTransform> interval_;
};

}  // namespace longwave
