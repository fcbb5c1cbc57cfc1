#include "wavelet/basis.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>
#include <utility>

#include "support/cosine_transform.hpp"
#include "support/parallel.hpp"
#include "wavelet/periodic.hpp"
#include "wavelet/variances.hpp"

namespace longwave {

int Basis::max_depth(const Filter& filter, Index n, bool periodic) {
  return periodic ? periodic_max_depth(n) : IntervalTransform::max_levels(n, filter);
}

Basis::Basis(const Filter& filter, Index n, int depth, bool periodic) : n_(n) {
  if (n < 1 || depth < 0 || depth > max_depth(filter, n, periodic)) {
    throw std::invalid_argument("The series is too short for so many levels.");
  }
  if (periodic || depth == 0) {
    periodic_ = filter;
    for (int level = 1; level <= depth; ++level) levels_.push_back({n >> level, n >> level});
  } else {
    levels_ = interval_.emplace(n, filter, IntervalOptions{depth, 0, {}, false}).levels();
  }
}

Basis::Basis(IntervalTransform transform)
    : n_(transform.size()), levels_(transform.levels()), interval_(std::move(transform)) {}

Basis Basis::for_shrinkage(const Filter& filter, Index n, bool periodic, int coarsest) {
  if (n < 4) throw std::invalid_argument("A wavelet transform needs at least 4 values.");
  Basis basis = periodic ? Basis(filter, n, 0, true) : Basis(IntervalTransform(n, filter));
  const std::vector<Range> split = std::exchange(basis.levels_, {});
  const double fewest_kept = std::exp2(std::max(coarsest, 0) - 0.5);
  for (std::size_t level = 0;; ++level) {
    const Index stop = basis.coarse_size();
    const Index start = level < split.size() ? split[level].offset : stop / 2;
    if (start < fewest_kept && level > 0) break;
    basis.levels_.push_back({start, stop - start});
  }
  if (periodic && basis.depth() > periodic_max_depth(n)) {
    throw std::invalid_argument("The periodic transform needs a multiple of " +
                                std::to_string(Index{1} << basis.depth()) + " values, not " +
                                std::to_string(n) + "; set boundary to 'interval'.");
  }
  return basis;
}

Basis Basis::cosines(Index n, std::vector<Range> levels) {
  Basis basis(n);
  basis.levels_ = std::move(levels);
  return basis;
}

void Basis::forward(const double* series, double* coefficients,
                    std::vector<double>& scratch) const {
  if (periodic_) return periodic_forward(*periodic_, series, n_, depth(), coefficients);
  if (series != coefficients) std::copy_n(series, n_, coefficients);
  interval_ ? interval_->forward(coefficients, scratch) : CosineTransform(n_).forward(coefficients);
}

void Basis::inverse(const double* coefficients, double* series,
                    std::vector<double>& scratch) const {
  if (periodic_) return periodic_inverse(*periodic_, coefficients, n_, depth(), series);
  if (!interval_) throw std::logic_error("Cosines are only ever taken forwards.");
  if (series != coefficients) std::copy_n(coefficients, n_, series);
  interval_->inverse(series, scratch);
}

Eigen::MatrixXd Basis::vectors() const {
  Eigen::MatrixXd columns(n_, n_);
  Eigen::VectorXd unit(n_);
  std::vector<double> scratch;
  for (Index i = 0; i < n_; ++i) {
    throw_if_stopped();
    unit.setUnit(i);
    inverse(unit.data(), columns.col(i).data(), scratch);
  }
  return columns;
}

Eigen::VectorXd Basis::variances(const Eigen::Ref<const Eigen::VectorXd>& autocovariance) const {
  if (autocovariance.size() != n_) {
    throw std::invalid_argument("There must be one autocovariance for each point.");
  }
  if (periodic_) return periodic_variances(*periodic_, depth(), autocovariance);
  if (!interval_) throw std::logic_error("Only wavelets have these variances.");

  Eigen::VectorXd variances(n_), unit(n_), row(n_);
  std::vector<double> scratch;
  const auto of_coefficient = [&](Index position) {
    throw_if_stopped();
    unit.setUnit(position);
    inverse(unit.data(), row.data(), scratch);
    return variance_of_sum(row, autocovariance);
  };
  // Between its edge coefficients, a stretch holds `pairs` translates of one vector.
  const auto fill = [&](Index first, Index size, Index left_edge, Index pairs) {
    for (Index i = 0; i < size; ++i) {
      const bool translate = i > left_edge && i < left_edge + pairs;
      variances[first + i] = translate ? variances[first + i - 1] : of_coefficient(first + i);
    }
  };
  for (const Split& split : interval_->splits()) {
    fill(split.low_size(), split.high_size(), split.left_margin - 1, split.pairs);
  }
  const Split& last = interval_->splits().back();
  fill(0, last.low_size(), last.moments, last.pairs);
  return variances;
}

}  // namespace longwave
