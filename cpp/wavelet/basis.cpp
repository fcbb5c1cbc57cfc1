#include "wavelet/basis.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "support/parallel.hpp"
#include "wavelet/periodic.hpp"
#include "wavelet/variances.hpp"

namespace longwave {

int WaveletBasis::max_depth(const Filter& filter, Index n, bool periodic) {
  return periodic ? periodic_max_depth(n) : IntervalTransform::max_levels(n, filter);
}

WaveletBasis::WaveletBasis(Filter filter, Index n, int depth, bool periodic)
    : filter_(std::move(filter)), n_(n), depth_(depth) {
  if (n < 1 || depth < 0 || depth > max_depth(filter_, n, periodic)) {
    throw std::invalid_argument("The series is too short for so many levels.");
  }
  if (periodic || depth == 0) return;
  IntervalOptions options;
  options.levels = depth;
  options.polynomials = false;
  interval_.emplace(n, filter_, options);
}

std::vector<Index> WaveletBasis::level_sizes() const {
  std::vector<Index> sizes(depth_);
  for (int i = 0; i < depth_; ++i)
    sizes[i] = interval_ ? interval_->levels()[i].size : n_ >> (i + 1);
  return sizes;
}

void WaveletBasis::forward(const double* series, double* coefficients) const {
  if (interval_) {
    std::vector<double> scratch;
    std::copy_n(series, n_, coefficients);
    interval_->forward(coefficients, scratch);
  } else {
    periodic_forward(filter_, series, n_, depth_, coefficients);
  }
}

void WaveletBasis::inverse(const double* coefficients, double* series) const {
  if (interval_) {
    std::vector<double> scratch;
    std::copy_n(coefficients, n_, series);
    interval_->inverse(series, scratch);
  } else {
    periodic_inverse(filter_, coefficients, n_, depth_, series);
  }
}

Eigen::MatrixXd WaveletBasis::vectors() const {
  Eigen::MatrixXd columns(n_, n_);
  Eigen::VectorXd unit(n_);
  for (Index i = 0; i < n_; ++i) {
    throw_if_stopped();
    unit.setUnit(i);
    inverse(unit.data(), columns.col(i).data());
  }
  return columns;
}

Eigen::VectorXd WaveletBasis::variances(
    const Eigen::Ref<const Eigen::VectorXd>& autocovariance) const {
  if (autocovariance.size() != n_) {
    throw std::invalid_argument("There must be one autocovariance for each point.");
  }
  if (!interval_) return periodic_variances(filter_, depth_, autocovariance);

  Eigen::VectorXd variances(n_), unit(n_), row(n_);
  const auto of_coefficient = [&](Index position) {
    throw_if_stopped();
    unit.setUnit(position);
    inverse(unit.data(), row.data());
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
