#include "estimate/outliers.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

namespace longwave {
namespace {

constexpr Index kLongestRun = 3;
/// A side's level is the median of this many neighbours.
constexpr Index kNeighbours = 3;
/// The local slope and roughness come from this many steps on each side.
constexpr Index kSlopeSteps = 5;
constexpr Index kLocalScaleReach = 25;
constexpr Index kMostScaleSamples = 1 << 14;
/// Neighbours more than this many times their usual distance away say nothing about a point.
constexpr double kFarthest = 8;
/// How much further out a point must lie when it has neighbours on one side only.
constexpr double kOneSidedMargin = 1.5;
/// A run must stand out by this many of the typical steps around it, which a corner does not.
constexpr double kRoughnessMargin = 3.5;

template <class Iterator>
double quantile(Iterator first, Iterator last, double share) {
  const Iterator place = first + static_cast<Index>(share * static_cast<double>(last - first));
  std::nth_element(first, place, last);
  return *place;
}

double median_of_three(double a, double b, double c) {
  return std::max(std::min(a, b), std::min(std::max(a, b), c));
}

/// The observed points, closed up.
struct Points {
  std::vector<Index> times;
  std::vector<double> values;
  std::vector<double> error_variances;

  [[nodiscard]] Index size() const { return static_cast<Index>(times.size()); }
  [[nodiscard]] double apart(Index from, Index to) const {
    return static_cast<double>(times[to] - times[from]);
  }
};

class Search {
 public:
  /// With `follow_slope`, levels are carried along the local slope. That costs some power in
  /// white noise, and gains much on a steep trend or a smooth process.
  Search(const Points& points, bool follow_slope, double threshold)
      : points_(points), follow_slope_(follow_slope), threshold_(threshold) {
    const Index stride = 1 + points.size() / kMostScaleSamples;
    std::vector<double> distances;
    std::vector<double> variances;
    for (Index i = kNeighbours; i < points.size(); i += stride) {
      distances.push_back(points.apart(i - 2, i));
      if (!points.error_variances.empty()) variances.push_back(points.error_variances[i]);
    }
    usual_distance_ = quantile(distances.begin(), distances.end(), 0.5);
    if (!variances.empty()) usual_variance_ = quantile(variances.begin(), variances.end(), 0.5);
    // The upper quartile of |z| is 1.15. It is steadier than the median, also on rounded values.
    scale_ = size_of_departures(0, points.size(), stride, 0.75) / 1.1503;
  }

  void mark(std::vector<bool>& wild) const {
    if (scale_ == 0) return;
    for (Index first = 0; first < points_.size(); ++first) {
      if (first >= kNeighbours && first + kNeighbours < points_.size() && !may_start_run(first)) {
        continue;
      }
      for (Index last = first; last < std::min(first + kLongestRun, points_.size()); ++last) {
        if (is_wild(first, last)) std::fill(wild.begin() + first, wild.begin() + last + 1, true);
      }
    }
  }

 private:
  /// A cheap necessary condition, which spares most points the full test.
  [[nodiscard]] bool may_start_run(Index i) const {
    return std::abs(departure(i, i - 1, -1, slope_around(i, i))) > 0.5 * threshold_ * scale_ ||
           !has_side(i, -1);
  }

  /// The median of `measure(rise, run)` over the steps on both sides of first..last.
  template <class Measure>
  [[nodiscard]] double median_around(Index first, Index last, Measure measure) const {
    std::array<double, 2 * kSlopeSteps> found{};
    Index count = 0;
    const auto add = [&](Index to) {
      if (to < 1 || to >= points_.size()) return;
      found[count++] =
          measure(points_.values[to] - points_.values[to - 1], points_.apart(to - 1, to));
    };
    for (Index step = 1; step <= kSlopeSteps; ++step) {
      add(first - step);
      add(last + 1 + step);
    }
    std::partial_sort(found.begin(), found.begin() + count / 2 + 1, found.begin() + count);
    return 0.5 * (found[(count - 1) / 2] + found[count / 2]);
  }

  [[nodiscard]] double slope_around(Index first, Index last) const {
    if (!follow_slope_) return 0;
    return median_around(first, last, [](double rise, double run) { return rise / run; });
  }

  [[nodiscard]] bool has_side(Index edge, Index direction) const {
    const Index farthest = edge + kNeighbours * direction;
    return farthest >= 0 && farthest < points_.size() &&
           std::abs(points_.apart(edge, edge + 2 * direction)) <= kFarthest * usual_distance_;
  }

  /// How far point i lies above the level of the neighbours that run from `nearest` outwards.
  [[nodiscard]] double departure(Index i, Index nearest, Index direction, double slope) const {
    const auto carried = [&](Index j) { return points_.values[j] + slope * points_.apart(j, i); };
    return points_.values[i] - median_of_three(carried(nearest), carried(nearest + direction),
                                               carried(nearest + 2 * direction));
  }

  [[nodiscard]] double size_of_departures(Index from, Index to, Index stride, double share) const {
    std::vector<double> sizes;
    for (Index i = std::max(from, kNeighbours); i < std::min(to, points_.size()); i += stride) {
      sizes.push_back(std::abs(departure(i, i - 1, -1, slope_around(i, i))));
    }
    return quantile(sizes.begin(), sizes.end(), share);
  }

  /// The standard deviation of a departure, widened across gaps and for uncertain points.
  [[nodiscard]] double spread(Index i, Index edge, Index direction, double scale) const {
    const Index middle = edge + 2 * direction;
    double variance =
        scale * scale * std::max(1.0, std::abs(points_.apart(edge, middle)) / usual_distance_);
    if (const std::vector<double>& errors = points_.error_variances; !errors.empty()) {
      const double neighbours =
          median_of_three(errors[middle - 1], errors[middle], errors[middle + 1]);
      variance += std::max(0.0, errors[i] + neighbours - 2 * usual_variance_);
    }
    return std::sqrt(variance);
  }

  /// Whether every point of the run stands out from each side that it has, in one direction.
  [[nodiscard]] bool stands_out(Index first, Index last, double slope, double scale,
                                double least) const {
    const bool both_sides = has_side(first, -1) && has_side(last, 1);
    // At an end, two or three far points are as likely to begin a step.
    if (!both_sides && (first != last || !(has_side(first, -1) || has_side(last, 1)))) return false;
    const double threshold = threshold_ * (both_sides ? 1 : kOneSidedMargin);
    for (Index i = first; i <= last; ++i) {
      std::optional<bool> above;
      for (const auto& [edge, direction] : {std::pair{first, -1}, std::pair{last, 1}}) {
        if (!has_side(edge, direction)) continue;
        const double away = departure(i, edge + direction, direction, slope);
        const double needed = std::max(least, threshold * spread(i, edge, direction, scale));
        if (std::abs(away) <= needed || above.value_or(away > 0) != (away > 0)) return false;
        above = away > 0;
      }
    }
    return true;
  }

  /// Whether the run ends where it is said to: each end is far from the point next to it.
  [[nodiscard]] bool is_cut_off(Index first, Index last, double slope) const {
    const auto is_far = [&](Index edge, Index next) {
      if (next < 0 || next >= points_.size()) return true;
      const double rise = points_.values[edge] - points_.values[next];
      return std::abs(rise - slope * points_.apart(next, edge)) > 0.6 * threshold_ * scale_;
    };
    return is_far(first, first - 1) && is_far(last, last + 1);
  }

  /// A turbulent stretch has a scale of its own. It is set low, so that the chance excess of so
  /// small a sample seldom hides a wild point.
  [[nodiscard]] double local_scale(Index first, Index last) const {
    double largest = 0;
    for (const Index start : {first - kLocalScaleReach, last + 1}) {
      const Index from = std::max<Index>(0, std::min(start, points_.size() - kLocalScaleReach));
      largest = std::max(largest, size_of_departures(from, from + kLocalScaleReach, 1, 0.5));
    }
    return std::max(scale_, 0.75 * largest / 0.6745);
  }

  [[nodiscard]] bool is_wild(Index first, Index last) const {
    const double slope = slope_around(first, last);
    if (!is_cut_off(first, last, slope) || !stands_out(first, last, slope, scale_, 0)) return false;
    const double roughness = median_around(
        first, last, [slope](double rise, double run) { return std::abs(rise - slope * run); });
    return stands_out(first, last, slope, local_scale(first, last), kRoughnessMargin * roughness);
  }

  const Points& points_;
  bool follow_slope_;
  double threshold_;
  double usual_distance_ = 0;
  double usual_variance_ = 0;
  double scale_ = 0;
};

}  // namespace

std::vector<Index> find_outliers(const double* values, const double* sigma, Index n,
                                 double threshold) {
  Points points;
  for (Index time = 0; time < n; ++time) {
    if (std::isnan(values[time])) continue;
    points.times.push_back(time);
    points.values.push_back(values[time]);
    if (sigma != nullptr) points.error_variances.push_back(sigma[time] * sigma[time]);
  }
  std::vector<Index> found;
  if (points.size() < 2 * kSlopeSteps + kLongestRun) return found;
  std::vector<bool> wild(points.size());
  for (const bool follow_slope : {false, true}) Search(points, follow_slope, threshold).mark(wild);
  for (Index i = 0; i < points.size(); ++i) {
    if (wild[i]) found.push_back(points.times[i]);
  }
  return found;
}

}  // namespace longwave
