#include "wavelet/interval_sparse.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace longwave {

void SparseCoefficients::combine(double own, double factor, const SparseCoefficients& other) {
  for (std::size_t i = 0; i < leading.size(); ++i)
    leading[i] = own * leading[i] + factor * other.leading[i];
  std::vector<std::pair<std::int32_t, double>> entries;
  entries.reserve(values.size() + other.values.size());
  for (std::size_t i = 0; i < values.size(); ++i) entries.emplace_back(indices[i], own * values[i]);
  for (std::size_t i = 0; i < other.values.size(); ++i)
    entries.emplace_back(other.indices[i], factor * other.values[i]);
  std::sort(entries.begin(), entries.end());
  indices.clear();
  values.clear();
  for (const auto& [index, value] : entries) {
    if (indices.empty() || indices.back() != index) {
      indices.push_back(index);
      values.push_back(0);
    }
    values.back() += value;
  }
}

SparseTransform::SparseTransform(const IntervalTransform& transform)
    : transform_(transform), ones_{{1, 0, {}, 0}}, positions_{{0, 1, {}, 0}} {
  const std::vector<double>& taps = transform.filter().low;
  double first_moment = 0;
  for (std::size_t i = 0; i < taps.size(); ++i) first_moment += static_cast<double>(i) * taps[i];
  std::array<double, kMostValues> values{}, edge{};
  for (std::size_t level = 0; level < transform.levels().size(); ++level) {
    const Split& split = transform.splits()[level];
    const SmallMatrix<double>& right = split.right.forward();
    const auto lag = static_cast<double>(split.left_margin - 2 * split.moments);
    for (std::vector<Straight>* series : {&ones_, &positions_}) {
      const Straight above = series->back();
      read({}, above, split.size, split.size - right.cols(), split.size, values.data());
      right.multiply(values.data(), edge.data());
      series->push_back(
          {std::sqrt(2.0) * (above.value + above.slope * lag) + above.slope * first_moment,
           std::sqrt(8.0) * above.slope,
           {},
           split.moments});
      std::reverse_copy(edge.begin(), edge.begin() + split.moments, series->back().tail.begin());
    }
  }
}

void SparseTransform::hinge(Index position, SparseCoefficients& out) const {
  if (transform_.filter().moments() > 1) {
    Window window;
    window.start = window.end = position;
    return transform(window, -static_cast<double>(position), 1, out);
  }
  out = {std::vector<double>(transform_.size()), {}, {}};
  std::iota(out.leading.begin() + position, out.leading.end(), 0.0);
  std::vector<double> scratch;
  transform_.forward(out.leading.data(), scratch);
}

void SparseTransform::step(Index position, SparseCoefficients& out) const {
  Window window;
  window.start = window.end = position;
  transform(window, 1, 0, out);
}

void SparseTransform::spike(Index position, SparseCoefficients& out) const {
  Window window;
  window.start = position;
  window.end = position + 1;
  window.values[0] = 1;
  transform(window, 0, 0, out);
}

void SparseTransform::transform(Window& window, double value, double slope,
                                SparseCoefficients& out) const {
  out.indices.clear();
  out.values.clear();
  const auto after = [&](std::size_t level) {
    const Straight &ones = ones_[level], &positions = positions_[level];
    Straight sum{
        value * ones.value + slope * positions.value, slope * positions.slope, {}, ones.tail_size};
    for (Index i = 0; i < sum.tail_size; ++i)
      sum.tail[i] = value * ones.tail[i] + slope * positions.tail[i];
    return sum;
  };
  Window spare, high;
  Window* low = &window;
  Window* next = &spare;
  const std::size_t levels = transform_.levels().size();
  for (std::size_t level = 0; level < levels; ++level) {
    const Split& split = transform_.splits()[level];
    split_window(split, *low, after(level), *next, high);
    std::swap(low, next);
    emit(split.low_size(), high, levels, out);
  }
  const Index size = transform_.coarse_size();
  read(*low, after(levels), size, 0, size, high.values.data());
  out.leading.resize(simd::padded(size));
  simd::vectorised([&] {
    transform_.coarse_rotation().forward().multiply(high.values.data(), out.leading.data());
  });
  out.leading.resize(size);
}

void SparseTransform::read(const Window& window, const Straight& after, Index size, Index from,
                           Index to, double* out) {
  const Index tail = size - after.tail_size;
  Index i = from;
  for (; i < std::min(to, window.start); ++i) *out++ = 0;
  for (; i < std::min(to, window.end); ++i) *out++ = window.values[i - window.start];
  for (; i < to; ++i)
    *out++ = i < tail ? after.value + after.slope * static_cast<double>(i) : after.tail[i - tail];
}

void SparseTransform::split_window(const Split& split, const Window& window, const Straight& after,
                                   Window& low, Window& high) const {
  const Filter& filter = transform_.filter();
  const Index moments = split.moments;
  const Index length = filter.length();
  const Index right_start = split.left_margin + 2 * split.pairs;
  // The ordinary rows that reach into the window.
  const Index first =
      std::clamp<Index>((window.start - split.left_margin - length + 2) / 2, 0, split.pairs);
  const Index last =
      std::clamp<Index>((window.end - split.left_margin + 1) / 2, first, split.pairs);
  const bool at_left = window.start < split.left.forward().cols();
  const bool at_right = window.end > right_start;
  low.start = at_left ? 0 : moments + first;
  high.start = at_left ? 0 : split.left_margin - 1 + first;
  low.end = at_right ? split.low_size() : moments + last;
  high.end = at_right ? split.high_size() : split.left_margin - 1 + last;

  const Index from = at_left ? 0 : split.left_margin + 2 * first;
  const Index to = at_right ? split.size : split.left_margin + 2 * last + length - 2;
  std::array<double, 2 * kMostValues> values;
  read(window, after, split.size, from, to, values.data());
  double* low_out = low.values.data();
  double* high_out = high.values.data();
  simd::vectorised([&] {
    std::array<double, kMostValues> edge;
    if (at_left) {
      split.left.forward().multiply(values.data(), edge.data());
      low_out = std::copy_n(edge.data(), moments, low_out);
      high_out = std::copy_n(edge.data() + moments, split.left_margin - 1, high_out);
    }
    for (Index k = first; k < last; ++k) {
      const double* x = &values[split.left_margin + 2 * k - from];
      double low_sum = 0;
      double high_sum = 0;
      for (Index i = 0; i < length; i += 2) {
        low_sum += filter.low[i] * x[i] + filter.low[i + 1] * x[i + 1];
        high_sum += filter.high[i] * x[i] + filter.high[i + 1] * x[i + 1];
      }
      *low_out++ = low_sum;
      *high_out++ = high_sum;
    }
    if (at_right) {
      split.right.forward().multiply(&values[right_start - from], edge.data());
      std::reverse_copy(edge.data(), edge.data() + moments, low_out);
      std::reverse_copy(edge.data() + moments, edge.data() + split.right.forward().rows(),
                        high_out);
    }
  });
}

// Appends a window of details, after splitting it further if its run was made into packets.
void SparseTransform::emit(Index offset, const Window& window, std::size_t first_split,
                           SparseCoefficients& out) const {
  if (window.start == window.end) return;
  const std::vector<Split>& splits = transform_.splits();
  for (std::size_t i = first_split; i < splits.size(); ++i) {
    if (splits[i].offset != offset) continue;
    Window low, high;
    split_window(splits[i], window, {}, low, high);
    emit(offset, low, i + 1, out);
    emit(offset + splits[i].low_size(), high, i + 1, out);
    return;
  }
  for (Index i = window.start; i < window.end; ++i) {
    out.indices.push_back(static_cast<std::int32_t>(offset + i));
  }
  out.values.insert(out.values.end(), window.values.begin(),
                    window.values.begin() + (window.end - window.start));
}

}  // namespace longwave
