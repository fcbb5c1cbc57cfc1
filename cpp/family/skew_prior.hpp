#pragma once
#include <array>
#include <optional>
#include <vector>

#include "family/family.hpp"
#include "random/rng.hpp"

namespace longwave {

/// The prior on a `Skew` with a given side, for one series.
///
/// The power is uniform. So is the nearness of the origin: the distance from the centre to the
/// furthest value on the short side, over the reach. A point holds the log of the curvature, which
/// the data fix best, and the log odds of the nearness.
class SkewPrior {
 public:
  using Point = std::vector<double>;

  /// `typical` holds some value for each row. `ends` are all the values that must lie within the
  /// origin.
  SkewPrior(std::vector<double> typical, std::vector<double> ends);

  [[nodiscard]] static Point point(double nearness, double power);
  [[nodiscard]] static Point draw(Rng& rng);
  /// Nothing outside the prior's range.
  [[nodiscard]] static std::optional<double> log_density(const Point& point);
  [[nodiscard]] Skew at(double side, const Point& point) const;
  /// A slight skew, the same on either side.
  [[nodiscard]] Skew slight(double side) const;
  [[nodiscard]] double spread() const { return spread_; }

 private:
  /// The latent values' level and scale are free, so the shift and gain are ours to choose. They
  /// keep the mean and spread of the marks, so that the rest of the model still fits.
  [[nodiscard]] Skew normalised(Skew skew) const;

  /// Quantiles of the typical values.
  std::vector<double> marks_;
  double centre_ = 0, spread_ = 0;
  /// From the centre to just beyond the lowest end, and to just beyond the highest.
  std::array<double, 2> extents_{};
};

}  // namespace longwave
