#include "likelihood/chunked.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "likelihood/kriging.hpp"
#include "support/parallel.hpp"

namespace longwave {
namespace {

constexpr Index kChunk = 24;
constexpr Index kSingles = 8;
constexpr Index kLongestHistory = 2048;

bool same_block(const PointRun& a, const PointRun& b) {
  return a.span.first == b.span.first && a.span.last == b.span.last &&
         a.error_variance == b.error_variance && a.unevenness == b.unevenness;
}

/// Whole blocks only, so that most chunks of a series without gaps have the same pattern.
Index history_length(Index available) {
  Index length = kSingles;
  while (2 * length <= std::min(available, kLongestHistory)) length *= 2;
  return std::min(length, available);
}

}  // namespace

ChunkedRoute::ChunkedRoute(const Measured& measured,
                           const Eigen::Ref<const Eigen::MatrixXd>& series, Index most_points)
    : series_count_(series.cols()) {
  std::vector<Index> observed;
  for (Index time = 0; time < series.rows(); ++time) {
    if (!std::isnan(measured.values[time])) observed.push_back(time);
  }
  const auto total = static_cast<Index>(observed.size());
  const Index stride = std::max(kChunk, kChunk * total / most_points);
  for (Index start = 1; start < total; start += stride) {
    const Span past{observed[start - history_length(start)], observed[start - 1]};
    add_chunk(measured, series, History(measured, past, kSingles, 1.0),
              {observed.begin() + start, observed.begin() + std::min(start + kChunk, total)});
  }
}

void ChunkedRoute::add_chunk(const Measured& measured,
                             const Eigen::Ref<const Eigen::MatrixXd>& series,
                             const History& history, const std::vector<Index>& times) {
  Pattern pattern{history.blocks(), static_cast<Index>(times.size()), {}};
  for (const Index time : times) pattern.blocks.push_back(measured.point(time));
  const Index origin = pattern.blocks[0].span.first;
  for (PointRun& block : pattern.blocks) {
    block.span = {block.span.first - origin, block.span.last - origin};
  }
  count_ += pattern.points;
  if (patterns_.empty() ||
      !std::equal(pattern.blocks.begin(), pattern.blocks.end(), patterns_.back().blocks.begin(),
                  patterns_.back().blocks.end(), same_block)) {
    patterns_.push_back(std::move(pattern));
  }
  for (Index column = 0; column < series_count_; ++column) {
    std::vector<double> means(history.blocks().size());
    history.average(series.col(column).data(), means.data());
    for (const Index time : times) means.push_back(series(time, column));
    for (std::size_t i = 1; i < means.size(); ++i) {
      patterns_.back().contrasts.push_back(means[i] - means[0]);
    }
  }
}

Products ChunkedRoute::products(const AveragedVariogram& variogram) const {
  Products found{Eigen::MatrixXd::Zero(series_count_, series_count_), count_, 0};
  for (const Pattern& pattern : patterns_) {
    throw_if_stopped();
    const Eigen::MatrixXd factor = contrast_factor(variogram, pattern.blocks);
    const auto rows = static_cast<Index>(pattern.blocks.size()) - 1;
    if (factor.rows() < rows) {
      found.log_determinant = std::numeric_limits<double>::quiet_NaN();
      break;
    }
    const Index columns = static_cast<Index>(pattern.contrasts.size()) / rows;
    const Index chunks = columns / series_count_;
    Eigen::MatrixXd innovations =
        Eigen::Map<const Eigen::MatrixXd>(pattern.contrasts.data(), rows, columns);
    factor.triangularView<Eigen::Lower>().solveInPlace(innovations);
    found.log_determinant += 2 * static_cast<double>(chunks) *
                             factor.diagonal().tail(pattern.points).array().log().sum();
    for (Index first = 0; first < columns; first += series_count_) {
      const auto own =
          innovations.block(rows - pattern.points, first, pattern.points, series_count_);
      found.matrix.triangularView<Eigen::Lower>() += own.transpose().lazyProduct(own);
    }
  }
  return found;
}

}  // namespace longwave
