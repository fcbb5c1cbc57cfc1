#include "random/gig.hpp"

#include <algorithm>
#include <cmath>

namespace longwave {
namespace {

/// The density of log x about its mode is exp(-depth(y)), with a convex depth.
struct LogDensity {
  double alpha;
  double lambda;

  [[nodiscard]] double depth(double y) const {
    const double half = std::sinh(0.5 * y);
    const double bend = std::abs(y) < 1e-5 ? y * y * (0.5 + y / 6) : std::expm1(y) - y;
    return 2 * alpha * half * half + lambda * bend;
  }
  [[nodiscard]] double slope(double y) const {
    return alpha * std::sinh(y) + lambda * std::expm1(y);
  }

  // Points on either side of the mode where the depth is of order one.
  [[nodiscard]] double right_point() const {
    const double at_one = depth(1);
    if (at_one > 2) return std::sqrt(2 / (alpha + lambda));
    return at_one < 0.5 ? std::log(4 / (alpha + 2 * lambda)) : 1;
  }
  [[nodiscard]] double left_point() const {
    const double at_one = depth(-1);
    if (at_one > 2) return -std::sqrt(4 / (alpha * std::cosh(1.0) + lambda));
    return at_one < 0.5 ? -std::min(1 / lambda, std::acosh(1 + 1 / alpha)) : -1;
  }
};

/// The tangent to the depth at a point: it crosses zero at `start` and rises by one per `scale`.
struct Tangent {
  Tangent(const LogDensity& density, double point)
      : scale(1 / density.slope(point)), start(point - scale * density.depth(point)) {}
  double scale;
  double start;
};

double draw_log(Rng& rng, const LogDensity& density) {
  const Tangent left(density, density.left_point());
  const Tangent right(density, density.right_point());
  const double flat = right.start - left.start;
  while (true) {
    const double place = rng.uniform() * (flat + right.scale - left.scale);
    double y = left.start + place;
    double envelope_depth = 0;
    if (place > flat) {
      const Tangent& tail = place - flat < right.scale ? right : left;
      envelope_depth = rng.exponential();
      y = tail.start + tail.scale * envelope_depth;
    }
    if (rng.exponential() >= density.depth(y) - envelope_depth) return y;
  }
}

}  // namespace

double gig(Rng& rng, double p, double a, double b) {
  if (b == 0) return 2 * rng.gamma(p) / a;
  if (a == 0) return 0.5 * b / rng.gamma(-p);
  const double lambda = std::abs(p);
  const double omega = std::sqrt(a) * std::sqrt(b);
  const double mode = lambda + std::hypot(lambda, omega);
  const double draw = mode * std::exp(draw_log(rng, {omega * (omega / mode), lambda}));
  // The reciprocal of a draw for (p, a, b) is one for (-p, b, a).
  return p >= 0 ? draw / a : b / draw;
}

}  // namespace longwave
