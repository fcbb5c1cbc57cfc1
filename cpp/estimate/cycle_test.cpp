#include "estimate/cycle_test.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "support/dot.hpp"
#include "support/parallel.hpp"

namespace longwave {
namespace {

constexpr double kBinsPerPeriod = 24, kLeastPeriods = 2;
constexpr Index kMostBins = 8192, kTile = 4 * simd::kDoubleLanes;
constexpr std::size_t kNearbyPeriods = 24, kMostLengths = 16;

Index median_step(const std::vector<Index>& times) {
  std::vector<Index> steps(times.size() - 1);
  for (std::size_t i = 0; i < steps.size(); ++i) steps[i] = times[i + 1] - times[i];
  if (2 * std::count(steps.begin(), steps.end(), 1) > static_cast<Index>(steps.size())) return 1;
  std::sort(steps.begin(), steps.end());
  return (steps[(steps.size() - 1) / 2] + steps[steps.size() / 2]) / 2;
}

/// Of the cosines, and of the sines, in a row of waves: whole pairs of vectors.
Index folded_size(Index length) { return 2 * simd::padded((length + 3) / 4); }

}  // namespace

void CycleTest::write_chances(const double* series, double* out) {
  observe(series);
  std::fill_n(out, problem_.waves.size(),
              is_finite_ ? 1 : std::numeric_limits<double>::quiet_NaN());
  if (harmonics_.empty()) return;
  const double energy = regress(series);
  const auto spare = static_cast<double>(static_cast<Index>(adjacent_.size()) - columns_.cols());
  Index absent = 0;
  for (const Harmonic& own : harmonics_) {
    if (absent == problem_.leading) {
      *out++ = problem_.most;
      continue;
    }
    const double a = coefficients_[own.first_column],
                 b = coefficients_[own.first_column + own.width - 1];
    const auto [aa, ab, bb] = own.information;
    // Over the neighbours' power, this follows F(2, 2 freedom) divided by that freedom.
    const double power = (a * a * aa + 2 * a * b * ab + b * b * bb) / energy * spare *
                         static_cast<double>(own.neighbours.size()) / (2 * own.freedom);
    // By Parseval's theorem, all frequencies together have this much.
    double background = static_cast<double>(length_) / 2;
    if (power < own.least_ratio * background) {
      background = 0;
      for (const Index frequency : own.neighbours) {
        background += power_at(frequency);
        if (power <= own.most_ratio * background) break;
      }
    }
    const bool is_absent = power <= own.most_ratio * background;
    if (is_absent && absent == &own - harmonics_.data()) ++absent;
    *out++ = is_absent ? problem_.most
             : power >= own.least_ratio * background
                 ? problem_.least
                 : std::pow(1 + power / background, -own.freedom);
  }
}

void CycleTest::observe(const double* series) {
  const Index n = problem_.others.rows();
  if (static_cast<Index>(observed_.size()) == n && !std::isnan(dot(series, series, n))) return;
  next_observed_.clear();
  for (Index t = 0; t < n; ++t) {
    if (!std::isnan(series[t])) next_observed_.push_back(t);
  }
  if (next_observed_ == observed_) return;
  std::swap(observed_, next_observed_);
  harmonics_.clear();
  const Index count = observed_.size() > 1 ? lay_bins() : 0;
  is_finite_ = count == 0 || lay_columns(count);
  if (count > 0 && is_finite_) add_harmonics(count);
}

Index CycleTest::lay_bins() {
  width_ = std::max(static_cast<Index>(problem_.period / kBinsPerPeriod), median_step(observed_));
  const Index first =
      std::upper_bound(observed_.begin(), observed_.end(), observed_.back() - kMostBins * width_) -
      observed_.begin();
  for (auto* list : {&bins_, &starts_, &adjacent_}) list->clear();
  for (Index i = first; i < static_cast<Index>(observed_.size()); ++i) {
    const Index bin = (observed_[i] - observed_[first]) / width_;
    if (i > first && bin == bins_.back()) continue;
    if (i > first && bin - bins_.back() <= 2)
      adjacent_.push_back(static_cast<Index>(bins_.size()) - 1);
    bins_.push_back(bin);
    starts_.push_back(i);
  }
  starts_.push_back(static_cast<Index>(observed_.size()));
  length_ = bins_.back();
  const double bins_per_period = problem_.period / static_cast<double>(width_);
  if (static_cast<double>(length_ + 2) < kLeastPeriods * bins_per_period) return 0;
  const Index room = (static_cast<Index>(adjacent_.size()) - problem_.others.cols() - 4) / 4;
  return std::clamp<Index>(std::min(room, static_cast<Index>(bins_per_period / 2 + 1e-6)), 0,
                           static_cast<Index>(problem_.waves.size()));
}

void CycleTest::write_changes(const double* series, double* out) {
  if (length_ + 1 == problem_.others.rows() && static_cast<Index>(adjacent_.size()) == length_ &&
      width_ == 1) {
    simd::vectorised([=, length = length_] {
      for (Index t = 0; t < length; ++t) out[t] = series[t + 1] - series[t];
    });
    return;
  }
  means_.resize(bins_.size());
  for (std::size_t bin = 0; bin < means_.size(); ++bin) {
    double total = series[observed_[starts_[bin]]];
    for (Index i = starts_[bin] + 1; i < starts_[bin + 1]; ++i) total += series[observed_[i]];
    means_[bin] = width_ > 1 ? total / static_cast<double>(starts_[bin + 1] - starts_[bin]) : total;
  }
  std::fill_n(out, length_, 0);
  for (const Index bin : adjacent_) out[bins_[bin]] = means_[bin + 1] - means_[bin];
}

bool CycleTest::lay_columns(Index harmonics) {
  constexpr Index kRowsAtOnce = 64;
  constexpr double kRidge = 1e-9;
  const Index n = problem_.others.rows();
  const Eigen::VectorXd line = Eigen::VectorXd::LinSpaced(n, 0, static_cast<double>(n - 1));
  std::vector<const double*> sources;
  const auto add = [&](const Eigen::MatrixXd& columns) {
    for (Index j = 0; j < columns.cols(); ++j) sources.push_back(&columns(0, j));
  };
  std::for_each_n(problem_.waves.begin(), harmonics, add);
  add(problem_.others);
  sources.push_back(line.data());
  const auto count = static_cast<Index>(sources.size());
  columns_.setZero((length_ + kTile - 1) / kTile * kTile, count);
  factor_ = PanelFactor(count);
  for (Index j = 0; j < count; ++j) {
    write_changes(sources[j], &columns_(0, j));
    columns_.col(j) *= 1 / (columns_.col(j).norm() + 1e-300);
    factor_(j, j) = kRidge;
  }
  Eigen::MatrixXd rows = Eigen::MatrixXd::Zero(simd::padded(count), kRowsAtOnce), negated;
  for (Index first = 0; first < length_; first += kRowsAtOnce) {
    throw_if_stopped();
    const Index size = std::min(kRowsAtOnce, length_ - first);
    rows.topLeftCorner(count, size) = columns_.middleRows(first, size).transpose();
    negated = -rows;
    factor_.subtract_product(negated.data(), rows.data(), size);
  }
  return factor_.factor();
}

void CycleTest::add_harmonics(Index count) {
  const auto spare = static_cast<double>(static_cast<Index>(adjacent_.size()) - columns_.cols());
  for (Index h = 0, first = 0; h < count; first += problem_.waves[h++].cols()) {
    Harmonic own{first, problem_.waves[h].cols(), {}, neighbours_of(h, count), 0, 0, 0};
    // Gaps leave fewer independent frequencies.
    own.freedom = std::min(static_cast<double>(own.neighbours.size()), spare / 2);
    if (own.freedom < 2) break;
    own.least_ratio = std::pow(problem_.least, -1 / own.freedom) - 1;
    own.most_ratio = std::pow(problem_.most, -1 / own.freedom) - 1;
    Eigen::MatrixX2d units = Eigen::MatrixX2d::Zero(simd::padded(columns_.cols()), 2);
    for (Index j = 0; j < own.width; ++j) {
      units(first + j, j) = 1;
      factor_.whiten(&units(0, j));
    }
    const double aa = units.col(0).squaredNorm(), ab = units.col(0).dot(units.col(1)),
                 bb = units.col(1).squaredNorm(), determinant = aa * bb - ab * ab;
    own.information = {1 / aa, 0, 0};
    if (own.width == 2) own.information = {bb / determinant, -ab / determinant, aa / determinant};
    harmonics_.push_back(std::move(own));
  }
  if (waves_by_length_.size() == kMostLengths) waves_by_length_.clear();
  waves_ = &waves_by_length_[length_];
  waves_->rows.resize(length_ / 2 + 1);
  folded_.assign(2 * folded_size(length_), 0);
}

std::vector<Index> CycleTest::neighbours_of(Index harmonic, Index count) const {
  const double base = static_cast<double>(length_ * width_) / problem_.period;
  const double centre = static_cast<double>(harmonic + 1) * base;
  const Index end = (length_ + 1) / 2;
  Index below = std::min(static_cast<Index>(centre), end - 1), above = below + 1;
  std::vector<Index> found;
  found.reserve(kNearbyPeriods);
  while (found.size() < kNearbyPeriods && (below > 0 || above < end)) {
    const bool falls = above >= end || (below > 0 && centre - static_cast<double>(below) <=
                                                         static_cast<double>(above) - centre);
    const Index frequency = falls ? below-- : above++;
    const auto place = static_cast<double>(frequency);
    const double order = std::clamp(std::round(place / base), 1.0, static_cast<double>(count));
    if (std::abs(place - base * order) >= 0.5) found.push_back(frequency);
  }
  return found;
}

double CycleTest::regress(const double* series) {
  const Index count = columns_.cols(), rows = columns_.rows(), length = length_;
  rest_.resize(rows);
  std::fill(rest_.begin() + length, rest_.end(), 0);
  coefficients_.assign(simd::padded(count), 0);
  write_changes(series, rest_.data());
  simd::vectorised([&] {
    // Four at a time, which share their loads of the changes.
    for (Index j = 0; j < count; j += 4) {
      std::array<const double*, 4> own{};
      for (Index i = 0; i < 4; ++i) own[i] = &columns_(0, std::min(j + i, count - 1));
      std::array<simd::Doubles, 4> sums{};
      for (Index t = 0; t < rows; t += simd::kDoubleLanes) {
        const simd::Doubles changes = simd::load(&rest_[t]);
#pragma GCC unroll 4
        for (Index i = 0; i < 4; ++i) sums[i] += changes * simd::load(own[i] + t);
      }
      for (Index i = 0; i < 4 && j + i < count; ++i) coefficients_[j + i] = simd::sum(sums[i]);
    }
  });
  factor_.whiten(coefficients_.data());
  factor_.whiten_transposed(coefficients_.data());
  simd::vectorised([&] {
    double* __restrict rest = rest_.data();
    for (Index t = 0; t < rows; t += kTile) {
      std::array<simd::Doubles, kTile / simd::kDoubleLanes> fitted{};
      for (Index j = 0; j < count; ++j) {
#pragma GCC unroll 4
        for (Index i = 0; i < kTile; i += simd::kDoubleLanes)
          fitted[i / simd::kDoubleLanes] += simd::load(&columns_(t + i, j)) * coefficients_[j];
      }
#pragma GCC unroll 4
      for (Index i = 0; i < kTile; i += simd::kDoubleLanes)
        simd::store(rest + t + i, simd::load(rest + t + i) - fitted[i / simd::kDoubleLanes]);
    }
  });
  const double energy = dot(rest_.data(), rest_.data(), rows) + 1e-300;
  simd::vectorised([&] {
    const double *rest = rest_.data(), unit = 1 / std::sqrt(energy);
    float* __restrict even = folded_.data();
    float* __restrict odd = even + folded_size(length);
    for (Index t = 0; t < length / 2; ++t) {
      even[t] = static_cast<float>(unit * (rest[t] + rest[length - 1 - t]));
      odd[t] = static_cast<float>(unit * (rest[t] - rest[length - 1 - t]));
    }
    if (length % 2 == 1) even[length / 2] = static_cast<float>(unit * rest[length / 2]);
  });
  return energy;
}

// About the middle of the bins, cosines see only the even part and sines only the odd.
double CycleTest::power_at(Index frequency) {
  const Index half = folded_size(length_), turn = 4 * length_;
  std::vector<float>&circle = waves_->circle, &row = waves_->rows[frequency];
  if (circle.empty()) {
    circle.resize(turn);
    for (Index i = 0; i <= length_; ++i) {
      const auto value = static_cast<float>(
          std::cos(2 * kPi * static_cast<double>(i) / static_cast<double>(turn)));
      circle[i] = circle[(turn - i) % turn] = value;
      circle[turn / 2 - i] = circle[turn / 2 + i] = -value;
    }
  }
  if (row.empty()) {
    row.resize(2 * half);
    for (Index t = 0, angle = 2 * frequency * (length_ - 1) % turn; t < half; ++t) {
      row[t] = circle[angle];
      row[half + t] = circle[angle + (angle < length_ ? turn : 0) - length_];
      angle += (angle < 4 * frequency ? turn : 0) - 4 * frequency;
    }
  }
  return simd::vectorised([&] {
    const double even = simd::dot(row.data(), folded_.data(), half),
                 odd = simd::dot(&row[half], &folded_[half], half);
    return even * even + odd * odd;
  });
}

}  // namespace longwave
