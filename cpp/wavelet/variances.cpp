#include "wavelet/variances.hpp"

#include <algorithm>
#include <stdexcept>

#include "support/dot.hpp"
#include "support/fft.hpp"
#include "support/parallel.hpp"
#include "wavelet/periodic.hpp"

namespace longwave {
namespace {

/// Weights w such that the variance of row' x is w' autocovariance.
Eigen::VectorXd lag_weights(const Eigen::VectorXd& row, RealFft& fft) {
  const Eigen::VectorXcd power = fft.forward(row).cwiseAbs2().cast<std::complex<double>>();
  Eigen::VectorXd weights = 2 * fft.inverse(power).head(row.size());
  weights[0] /= 2;
  return weights;
}

double variance_of(const Eigen::VectorXd& near, const Eigen::VectorXd& far,
                   const Eigen::Ref<const Eigen::VectorXd>& autocovariance) {
  return dot(near.data(), autocovariance.data(), near.size()) +
         dot(far.data(), autocovariance.tail(far.size()).data(), far.size());
}

/// Calls `visit(group, near, far)` for each group of one level, in order.
template <class Visit>
void visit_level(const Filter& filter, Index n, int depth, int level, Visit& visit) {
  const bool scaling = level > depth;
  const int steps = std::min(level, depth);
  const Index stride = Index{1} << steps;
  const Index count = n / stride;
  const Index support = lags_for_levels(filter, steps);
  const Index lead = (stride - 1) * (filter.moments() - 1);

  // A shorter circle has the same row, provided that its two ends stay apart.
  const Index circle = std::min(n, (2 * support + stride - 1) / stride * stride);
  Eigen::VectorXd unit = Eigen::VectorXd::Zero(circle), first_row(circle), row(circle);
  unit[scaling ? 0 : circle / stride] = 1;
  periodic_inverse(filter, unit.data(), circle, steps, first_row.data());

  RealFft fft(fast_fft_length(2 * circle));
  const Index near = std::min(support, circle);
  for (Index k = 0; k < count;) {
    throw_if_stopped();
    const Index start = k * stride - lead;
    const bool wraps = start < 0 || start + support > n;
    const Index run = wraps ? 1 : (n - support - start) / stride + 1;
    const Index shift = wraps && start >= 0 ? circle - (count - k) * stride : k * stride % circle;
    row << first_row.tail(shift), first_row.head(circle - shift);
    const Eigen::VectorXd weights = lag_weights(row, fft);
    visit(VarianceGroup{(scaling ? 0 : count) + k, run, level}, weights.head(near),
          weights.tail(wraps ? std::min(support, circle - near) : 0));
    k += run;
  }
}

template <class Visit>
void visit_groups(const Filter& filter, Index n, int depth, Visit visit) {
  check_periodic_depth(n, depth);
  for (int level = depth + 1; level >= 1; --level) visit_level(filter, n, depth, level, visit);
}

}  // namespace

double variance_of_sum(const Eigen::VectorXd& row,
                       const Eigen::Ref<const Eigen::VectorXd>& autocovariance) {
  Index first = 0, end = row.size();
  while (first + 1 < end && row[first] == 0) ++first;
  while (first + 1 < end && row[end - 1] == 0) --end;
  const Index support = end - first;
  RealFft fft(fast_fft_length(2 * support));
  return lag_weights(row.segment(first, support), fft).dot(autocovariance.head(support));
}

Index lags_for_levels(const Filter& filter, int depth) {
  return ((Index{1} << depth) - 1) * (filter.length() - 1) + 1;
}

LevelVariances level_variances(const Filter& filter, int depth,
                               const Eigen::Ref<const Eigen::VectorXd>& autocovariance) {
  if (depth < 0 || autocovariance.size() < lags_for_levels(filter, depth)) {
    throw std::invalid_argument("There are too few autocovariances for this depth.");
  }
  // An orthonormal filter's autocorrelation is 1 at lag zero and vanishes at other even lags.
  std::vector<double> correlation(filter.length());
  for (int lag = 1; lag < filter.length(); lag += 2) {
    for (int i = lag; i < filter.length(); ++i)
      correlation[lag] += filter.low[i] * filter.low[i - lag];
  }
  Eigen::VectorXd smooth = autocovariance.head(lags_for_levels(filter, depth));
  const auto odd_lags = [&](Index centre) {
    double sum = 0;
    for (int lag = 1; lag < filter.length(); lag += 2) {
      sum += correlation[lag] * (smooth[centre + lag] + smooth[std::abs(centre - lag)]);
    }
    return sum;
  };
  LevelVariances result{Eigen::VectorXd(depth)};
  for (int level = 1; level <= depth; ++level) {
    result.detail[level - 1] = smooth[0] - odd_lags(0);
    Eigen::VectorXd coarser(lags_for_levels(filter, depth - level));
    for (Index k = 0; k < coarser.size(); ++k) coarser[k] = smooth[2 * k] + odd_lags(2 * k);
    smooth.swap(coarser);
  }
  result.scaling = smooth[0];
  return result;
}

PeriodicVariances::PeriodicVariances(const Filter& filter, Index n, int depth) : n_(n) {
  visit_groups(
      filter, n, depth,
      [&](const VarianceGroup& group, const Eigen::VectorXd& near, const Eigen::VectorXd& far) {
        groups_.push_back(group);
        weights_.push_back({near, far});
      });
}

Eigen::VectorXd PeriodicVariances::by_group(
    const Eigen::Ref<const Eigen::VectorXd>& autocovariance) const {
  if (autocovariance.size() != n_) {
    throw std::invalid_argument("There must be one autocovariance for each point.");
  }
  Eigen::VectorXd variances(static_cast<Index>(groups_.size()));
  for (Index g = 0; g < variances.size(); ++g) {
    variances[g] = variance_of(weights_[g].near, weights_[g].far, autocovariance);
  }
  return variances;
}

Eigen::VectorXd PeriodicVariances::by_coefficient(
    const Eigen::Ref<const Eigen::VectorXd>& autocovariance) const {
  const Eigen::VectorXd grouped = by_group(autocovariance);
  Eigen::VectorXd variances(n_);
  for (Index g = 0; g < grouped.size(); ++g) {
    variances.segment(groups_[g].first, groups_[g].count).setConstant(grouped[g]);
  }
  return variances;
}

Eigen::VectorXd periodic_variances(const Filter& filter, int depth,
                                   const Eigen::Ref<const Eigen::VectorXd>& autocovariance) {
  Eigen::VectorXd variances(autocovariance.size());
  visit_groups(
      filter, autocovariance.size(), depth,
      [&](const VarianceGroup& group, const Eigen::VectorXd& near, const Eigen::VectorXd& far) {
        variances.segment(group.first, group.count)
            .setConstant(variance_of(near, far, autocovariance));
      });
  return variances;
}

}  // namespace longwave
