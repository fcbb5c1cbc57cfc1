#include "wavelet/interval.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <stdexcept>
#include <string>
#include <utility>

#include "wavelet/interval_edge.hpp"

namespace longwave {
namespace {

constexpr Index kMaxRotated = 128;

/// Below three filter lengths the two ends' rows would overlap.
Index shortest_split(const Filter& filter) { return 3 * static_cast<Index>(filter.length()); }

Split lay_out(const Filter& filter, IntervalTransform::Range range, bool shifted) {
  Split split;
  split.offset = range.offset;
  split.size = range.size;
  split.moments = filter.moments();
  split.left_margin = split.moments + (shifted ? 1 : 0);
  split.pairs = (range.size - split.left_margin - split.moments - filter.length()) / 2 + 1;
  split.right_margin = range.size - split.left_margin - 2 * (split.pairs - 1) - filter.length();
  return split;
}

Filter reversed(Filter filter) {
  std::reverse(filter.low.begin(), filter.low.end());
  std::reverse(filter.high.begin(), filter.high.end());
  return filter;
}

OrthonormalRows left_rows(EdgeBuilder& edge, Index margin) {
  return OrthonormalRows(edge.next_level(static_cast<int>(margin)));
}

OrthonormalRows right_rows(EdgeBuilder& edge, Index margin) {
  return OrthonormalRows(edge.next_level(static_cast<int>(margin)).rowwise().reverse().eval());
}

template <class Scalar>
LONGWAVE_INLINE void rotate(const SmallMatrix<Scalar>& matrix, Scalar* data, Scalar* scratch) {
  matrix.multiply(data, scratch);
  std::copy_n(scratch, matrix.rows(), data);
}

}  // namespace

int IntervalTransform::max_levels(Index n, const Filter& filter) {
  int levels = 0;
  // A shifted split leaves the fewest scaling coefficients.
  for (; n >= shortest_split(filter); ++levels) n = lay_out(filter, {0, n}, true).low_size();
  return levels;
}

IntervalTransform::IntervalTransform(Index n, Filter filter, const IntervalOptions& options)
    : size_(n), coarse_size_(n), filter_(std::move(filter)) {
  if (n < 1) throw std::invalid_argument("A wavelet transform needs at least one value.");
  const int most = max_levels(n, filter_);
  if (options.levels > most) {
    throw std::invalid_argument("With this wavelet, " + std::to_string(n) + " values allow " +
                                std::to_string(most) + " levels at most, not " +
                                std::to_string(options.levels) + ".");
  }
  EdgeBuilder left(filter_);
  EdgeBuilder right(reversed(filter_));
  for (int level = 0; level < (options.levels < 0 ? most : options.levels); ++level) {
    Split split = lay_out(filter_, {0, coarse_size_}, ((options.shifts >> level) & 1U) != 0);
    split.left = left_rows(left, split.left_margin);
    split.right = right_rows(right, split.right_margin);
    coarse_size_ = split.low_size();
    levels_.push_back({coarse_size_, split.high_size()});
    splits_.push_back(std::move(split));
  }
  if (options.polynomials) build_rotation();
  if (!options.packet_depths.empty()) add_packets(options.packet_depths, options.shifts);
}

void IntervalTransform::add_packets(const std::vector<int>& depths, std::uint32_t shifts) {
  // No polynomial survives in a level's details, so all packets can share first-level edges.
  std::array<OrthonormalRows, 2> lefts, rights;
  for (int extra = 0; extra < 2; ++extra) {
    EdgeBuilder left(filter_);
    EdgeBuilder right(reversed(filter_));
    lefts[extra] = left_rows(left, filter_.moments() + extra);
    rights[extra] = right_rows(right, filter_.moments() + extra);
  }
  for (std::size_t level = 0; level < std::min(depths.size(), levels_.size()); ++level) {
    std::vector<Range> packets{levels_[level]};
    for (int depth = 0; depth < depths[level]; ++depth) {
      std::vector<Range> halves;
      for (const Range& packet : packets) {
        if (packet.size < shortest_split(filter_)) continue;
        Split split = lay_out(filter_, packet, ((shifts >> (level + depth + 1)) & 1U) != 0);
        split.left = lefts[split.left_margin - split.moments];
        split.right = rights[split.right_margin - split.moments];
        halves.push_back({packet.offset, split.low_size()});
        halves.push_back({packet.offset + split.low_size(), split.high_size()});
        splits_.push_back(std::move(split));
      }
      packets = std::move(halves);
    }
  }
}

// The level and the slope are exact. To spare a full transform for each higher degree, those are
// sampled at the centres of the scaling functions of a level with about a thousand of them.
void IntervalTransform::build_rotation() {
  if (coarse_size_ > kMaxRotated) {
    throw std::invalid_argument("Too many scaling coefficients remain to rotate; use more levels.");
  }
  constexpr Index kSampledSize = 1024;
  std::vector<double> scratch(SplitKernel<double>::scratch_size(size_));
  const SplitKernel<double> kernel(filter_, scratch.data());
  const auto sampled = std::find_if(splits_.begin(), splits_.end(),
                                    [](const Split& split) { return split.size <= kSampledSize; });
  const auto descend = [&](Eigen::ArrayXd values, auto first, auto last) {
    for (auto split = first; split != last; ++split) {
      simd::vectorised([&] { kernel.forward(*split, values.data()); });
    }
    return Eigen::ArrayXd(values.head(last == splits_.end() ? coarse_size_ : last->size));
  };

  Eigen::ArrayXd previous = descend(Eigen::ArrayXd::Ones(size_), splits_.begin(), sampled);
  Eigen::ArrayXd current =
      descend(Eigen::ArrayXd::LinSpaced(size_, -1, 1), splits_.begin(), sampled);
  const Eigen::ArrayXd centres = (current / previous).max(-1.0).min(1.0);
  const auto few = std::find_if(sampled, splits_.end(),
                                [](const Split& split) { return split.size <= Samples::kMost; });
  const Eigen::ArrayXd weights = descend(previous, sampled, few);
  const Eigen::ArrayXd places = (descend(current, sampled, few) / weights).max(-1.0).min(1.0);
  samples_.size = weights.size();
  for (Index i = 0; i < samples_.size; ++i) {
    samples_.weights[i] = static_cast<float>(weights[i]);
    samples_.positions[i] =
        static_cast<float>((places[i] + 1) / 2 * static_cast<double>(size_ - 1));
  }

  Eigen::MatrixXd basis(coarse_size_, coarse_size_);
  for (Index degree = 0; degree < coarse_size_; ++degree) {
    if (degree >= 2) {
      // With no level above them, only a recurrence on orthogonalised columns stays accurate.
      if (splits_.empty()) current = basis.col(degree - 1).array();
      const auto k = static_cast<double>(degree);
      previous = splits_.empty() ? (centres * current).eval()
                                 : (((2 * k - 1) * centres * current - (k - 1) * previous) / k);
      std::swap(previous, current);
    }
    Eigen::VectorXd column = descend(degree == 0 ? previous : current, sampled, splits_.end());
    for (int pass = 0; pass < 3; ++pass) {
      column -= basis.leftCols(degree) * (basis.leftCols(degree).transpose() * column);
      column.normalize();
    }
    basis.col(degree) = column;
  }
  rotation_ = OrthonormalRows(basis.transpose());
}

void IntervalTransform::forward_samples(float* data) const {
  std::array<float, SplitKernel<float>::scratch_size(Samples::kMost)> scratch{};
  const SplitKernel<float> kernel(filter_, scratch.data());
  simd::vectorised([&] {
    for (const Split& split : splits_) {
      if (split.offset + split.size <= samples_.size) kernel.forward(split, data);
    }
    rotate(rotation_.forward<float>(), data, scratch.data());
  });
}

template <class Scalar>
void IntervalTransform::forward(Scalar* data, std::vector<Scalar>& scratch) const {
  scratch.resize(SplitKernel<Scalar>::scratch_size(size_));
  const SplitKernel<Scalar> kernel(filter_, scratch.data());
  simd::vectorised([&] {
    for (const Split& split : splits_) kernel.forward(split, data);
    rotate(rotation_.forward<Scalar>(), data, scratch.data());
  });
}

template <class Scalar>
void IntervalTransform::inverse(Scalar* data, std::vector<Scalar>& scratch) const {
  scratch.resize(SplitKernel<Scalar>::scratch_size(size_));
  const SplitKernel<Scalar> kernel(filter_, scratch.data());
  simd::vectorised([&] {
    rotate(rotation_.backward<Scalar>(), data, scratch.data());
    for (auto split = splits_.rbegin(); split != splits_.rend(); ++split) {
      kernel.inverse(*split, data);
    }
  });
}

template void IntervalTransform::forward(float*, std::vector<float>&) const;
template void IntervalTransform::forward(double*, std::vector<double>&) const;
template void IntervalTransform::inverse(float*, std::vector<float>&) const;
template void IntervalTransform::inverse(double*, std::vector<double>&) const;

}  // namespace longwave
