#pragma once
// From the model's Gaussian, latent values to those that are measured.
#include <algorithm>
#include <cmath>
#include <limits>

namespace longwave {

inline constexpr double kUnbounded = std::numeric_limits<double>::infinity();

/// A rising curve with one long tail: Box and Cox's power of the distance from an origin, which
/// lies `reach` beyond `centre` on the short side.
///
/// A power of 1 is straight, and 0 gives a lognormal tail. Below 0 Box and Cox's curve would reach
/// infinity, so past the centre the logarithm grows as the square instead. That is Pareto's tail.
/// Past `top`, far beyond all that was seen, it grows only as a power, so every mean is finite.
struct Skew {
  struct Latent {
    double value, log_slope;
  };

  /// Also the log of its slope against y. Infinite at the origin and beyond.
  [[nodiscard]] Latent latent(double y) const {
    if (side == 0 || std::isinf(y)) return {y, 0};
    const double distance = side * (y - centre) / reach;
    if (distance <= -1) return {-side * kUnbounded, 0};
    const double seen = std::log1p(distance), beyond = std::max(seen - top, 0.0);
    const double w = beyond > 0 ? top + std::expm1(beyond) : seen;
    if (power < 0 && w > 0) {
      const double root = std::sqrt(1 - 2 * power * w);
      return {shift + side * gain * reach * 2 * w / (1 + root), beyond - std::log(root) - seen};
    }
    return {shift + side * gain * reach * (power == 0 ? w : std::expm1(power * w) / power),
            power * w + beyond - seen};
  }

  [[nodiscard]] double value(double z) const {
    if (side == 0) return z;
    const double b = side * (z - shift) / (gain * reach);
    double w = b - power * b * b / 2;
    if (power > 0 || (power < 0 && b < 0))
      w = power * b > -1 ? std::log1p(power * b) / power : -kUnbounded;
    return centre + side * reach * std::expm1(w > top ? top + std::log1p(w - top) : w);
  }

  /// 1 if the long tail is the upper one, -1 if the lower, and 0 for a straight line.
  double side = 0;
  double centre = 0, reach = 1, power = 1;
  /// The latent value at the centre, and its slope there. `log_slope` leaves the gain out.
  double shift = 0, gain = 1;
  /// The log of a distance from the origin, in units of the reach.
  double top = kUnbounded;
};

/// What a series can hold.
struct Range {
  [[nodiscard]] bool is_free() const { return std::isinf(low) && std::isinf(high); }

  /// Whatever would pass a bound is seen at it.
  double low = -kUnbounded, high = kUnbounded;
  /// For counts, the size of one, from `low` up. Otherwise zero.
  double unit = 0;
};

struct Family {
  /// Before any rounding to a whole count.
  [[nodiscard]] double value(double z) const {
    return std::clamp(skew.value(z), range.low, range.high);
  }
  [[nodiscard]] double count_at(double z) const {
    return std::round((value(z) - range.low) / range.unit);
  }
  [[nodiscard]] double seen(double z) const {
    return range.unit > 0 ? range.low + range.unit * count_at(z) : value(z);
  }
  /// The latent value above which more than y is seen.
  [[nodiscard]] double threshold(double y) const {
    if (y < range.low) return -kUnbounded;
    if (y >= range.high) return kUnbounded;
    if (range.unit > 0)
      y = range.low + range.unit * (std::floor((y - range.low) / range.unit + 1e-9) + 0.5);
    return skew.latent(y).value;
  }
  /// The mean of `seen` over a short stretch of latent values.
  [[nodiscard]] double average(double from, double to) const {
    constexpr double kMostSteps = 8;
    const double middle = value((from + to) / 2);
    if (range.unit == 0) return middle;
    const double first = count_at(from), steps = count_at(to) - first;
    if (steps > kMostSteps) return middle;
    double count = first;
    for (int step = 0; step < static_cast<int>(steps); ++step) {
      const double edge = skew.latent(range.low + range.unit * (first + step + 0.5)).value;
      count += (to - std::clamp(edge, from, to)) / (to - from);
    }
    return range.low + range.unit * count;
  }

  Skew skew;
  Range range;
};

}  // namespace longwave
