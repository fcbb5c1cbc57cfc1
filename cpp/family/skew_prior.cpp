#include "family/skew_prior.hpp"

#include <Eigen/Core>

#include "support/prior.hpp"

namespace longwave {
namespace {

double nearness_of(const SkewPrior::Point& point) { return 1 / (1 + std::exp(-point[1])); }
double power_of(const SkewPrior::Point& point) {
  return 1 - std::exp(point[0]) / nearness_of(point);
}

std::array<double, 2> mean_and_spread(const std::vector<double>& values) {
  const Eigen::Map<const Eigen::ArrayXd> all(values.data(), static_cast<Index>(values.size()));
  return {all.mean(), std::sqrt((all - all.mean()).square().mean())};
}

}  // namespace

SkewPrior::SkewPrior(std::vector<double> typical, std::vector<double> ends) {
  constexpr std::size_t kMarks = 32;
  std::sort(ends.begin(), ends.end());
  ends.erase(std::unique(ends.begin(), ends.end()), ends.end());
  std::sort(typical.begin(), typical.end());
  for (std::size_t k = 0; k < kMarks && !typical.empty(); ++k)
    marks_.push_back(typical[(2 * k + 1) * typical.size() / (2 * kMarks)]);
  if (marks_.empty() || marks_.front() == marks_.back()) marks_ = ends;
  const auto [centre, spread] = mean_and_spread(marks_);
  centre_ = centre;
  spread_ = spread;
  // An origin that could come up to a repeated value would give it an infinite density.
  const std::size_t last = ends.size() - 1, inner = std::min<std::size_t>(last, 1);
  extents_ = {centre - ends[0] + (ends[inner] - ends[0]) / 2,
              ends[last] - centre + (ends[last] - ends[last - inner]) / 2};
}

SkewPrior::Point SkewPrior::point(double nearness, double power) {
  return {std::log((1 - power) * nearness), std::log(nearness / (1 - nearness))};
}

SkewPrior::Point SkewPrior::draw(Rng& rng) {
  const double nearness = rng.uniform();
  return point(nearness, 1 - rng.uniform() * (1 - kPrior.skew.least_power));
}

std::optional<double> SkewPrior::log_density(const Point& point) {
  constexpr double kFurthest = 25;  // Beyond this, rounding would put a value at the origin.
  if (!(power_of(point) > kPrior.skew.least_power && std::abs(point[1]) < kFurthest))
    return std::nullopt;
  return point[0] - std::log1p(std::exp(point[1]));
}

Skew SkewPrior::at(double side, const Point& point) const {
  return normalised(
      {side, centre_, extents_[side > 0 ? 0 : 1] / nearness_of(point), power_of(point)});
}

Skew SkewPrior::slight(double side) const {
  return normalised({side, centre_, 4 * std::max(extents_[0], extents_[1]), 0});
}

Skew SkewPrior::normalised(Skew skew) const {
  constexpr double kTrusted = 3;  // times the furthest value's distance from the origin
  skew.top = std::log(kTrusted * (1 + extents_[skew.side > 0 ? 1 : 0] / skew.reach));
  std::vector<double> latent = marks_;
  for (double& mark : latent) mark = skew.latent(mark).value;
  const auto [mean, spread] = mean_and_spread(latent);
  skew.gain = spread_ / spread;
  skew.shift = centre_ - skew.gain * mean;
  return skew;
}

}  // namespace longwave
