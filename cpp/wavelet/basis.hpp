#pragma once
#include <Eigen/Core>
#include <optional>
#include <vector>

#include "wavelet/filters.hpp"
#include "wavelet/interval.hpp"

namespace longwave {

/// An orthonormal transform of n points: periodic wavelets, wavelets on the interval, or cosines.
/// Coefficients lie coarsest first: the coarse ones, then each level down to the finest.
class Basis {
 public:
  using Range = IntervalTransform::Range;

  static int max_depth(const Filter& filter, Index n, bool periodic);
  /// With `depth` levels, and plain scaling coefficients.
  Basis(const Filter& filter, Index n, int depth, bool periodic);
  explicit Basis(IntervalTransform transform);
  /// With about 2^coarsest coarse coefficients and at least one level. Where too few values are
  /// left for the interval transform to split, octaves of polynomial degree serve as levels.
  static Basis for_shrinkage(const Filter& filter, Index n, bool periodic, int coarsest);
  /// The cosine transform, with its coefficients grouped as these levels.
  static Basis cosines(Index n, std::vector<Range> levels);

  [[nodiscard]] Index size() const { return n_; }
  /// Finest first.
  [[nodiscard]] const std::vector<Range>& levels() const { return levels_; }
  [[nodiscard]] Index coarse_size() const { return levels_.empty() ? n_ : levels_.back().offset; }
  /// For wavelets only.
  [[nodiscard]] const Filter& filter() const {
    return periodic_ ? *periodic_ : interval()->filter();
  }
  /// Null for the other kinds.
  [[nodiscard]] const IntervalTransform* interval() const {
    return interval_ ? &*interval_ : nullptr;
  }

  /// Both arrays hold n values. They may be the same, except for periodic wavelets.
  void forward(const double* series, double* coefficients, std::vector<double>& scratch) const;
  /// For wavelets only.
  void inverse(const double* coefficients, double* series, std::vector<double>& scratch) const;
  /// The transpose (n, n) of the transform's matrix: one basis vector in each column.
  [[nodiscard]] Eigen::MatrixXd vectors() const;
  /// The exact variance of each coefficient, from autocovariances (n,), in O(n) memory.
  [[nodiscard]] Eigen::VectorXd variances(
      const Eigen::Ref<const Eigen::VectorXd>& autocovariance) const;

 private:
  explicit Basis(Index n) : n_(n) {}
  [[nodiscard]] int depth() const { return static_cast<int>(levels_.size()); }

  Index n_;
  std::vector<Range> levels_;
  std::optional<Filter> periodic_;
  std::optional<IntervalTransform> interval_;
};

}  // namespace longwave
