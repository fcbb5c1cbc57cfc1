#include "estimate/logistic_rule.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <vector>

namespace longwave {
namespace {

constexpr int kTerms = 20;

/// The logistic density is an alternating sum of Laplace densities. These are its weights after
/// the acceleration of Cohen, Rodriguez Villegas and Zagier, signs included.
std::array<double, kTerms> series_weights() {
  const double growth = std::pow(3 + std::sqrt(8.0), kTerms);
  const double total = (growth + 1 / growth) / 2;
  std::array<double, kTerms> weights{};
  double b = -1, c = -total;
  for (int k = 1; k <= kTerms; ++k) {
    c = b - c;
    weights[k - 1] = k * c / total;
    b *= (k - 1.0 + kTerms) * (k - 1.0 - kTerms) / ((k - 0.5) * k);
  }
  return weights;
}

/// The integrals over u > 0 of exp(-x u - u^2 / 2) (Mills's ratio) and of u times that.
struct HalfLine {
  double mass;
  double moment;
};

/// Both integrals times `scale`, where `log_peak` is ln(scale) + x^2 / 2 free of cancellation.
HalfLine half_line(double x, double scale, double log_peak) {
  if (x < 8) {
    const double mass = std::sqrt(kPi / 2) * std::erfc(x / std::sqrt(2.0)) * std::exp(log_peak);
    return {mass, scale - x * mass};
  }
  double tail = 0;  // Laplace's continued fraction.
  for (int k = 16; k >= 1; --k) tail = k / (x + tail);
  const double mass = scale / (x + tail);
  return {mass, tail * mass};
}

/// The rule in units of sigma, for z = |w| / sigma and t = sigma / tau.
double posterior_mean(double z, double t, double alpha) {
  static const std::array<double, kTerms> weights = series_weights();
  // Dividing everything by the first term's exp(excess^2 / 2) keeps it finite for any z.
  const double excess = std::max(z - t, 0.0);
  const double log_scale = -excess * excess / 2;
  const double scale = std::exp(log_scale);
  double mass = scale * alpha / ((1 - alpha) * t), moment = 0;
  for (int k = 1; k <= kTerms; ++k) {
    const double toward = k * t - z, away = k * t + z;
    const double log_peak = z > t ? (k - 1) * t * (toward - excess) / 2 : toward * toward / 2;
    const HalfLine same_sign = half_line(toward, scale, log_peak);
    const HalfLine other_sign = half_line(away, scale, log_scale + away * away / 2);
    mass += weights[k - 1] * (same_sign.mass + other_sign.mass);
    moment += weights[k - 1] * (same_sign.moment - other_sign.moment);
  }
  return moment / mass;
}

/// The rule as a piecewise polynomial in z, a hundred times cheaper than the series. A piece is
/// fitted once the series has cost as much there as fitting does, and is used only if it converged.
class RuleTable {
 public:
  RuleTable(double t, double alpha) : t_(t), alpha_(alpha) {}

  double operator()(double z) {
    // The leading bits of z + 8 number the pieces: 1/8 wide up to z = 8, then ever wider.
    const std::uint64_t key = bits_of(z + kOffset) >> kDroppedBits;
    const std::uint64_t number = key - (bits_of(kOffset) >> kDroppedBits);
    if (number >= kMostPieces) return posterior_mean(z, t_, alpha_);
    if (number >= pieces_.size()) pieces_.resize(number + 1);
    Piece& piece = pieces_[number];
    if (!piece.usable) {
      if (++piece.visits == kNodes) fit(piece, start_of(key), start_of(key + 1));
      return posterior_mean(z, t_, alpha_);
    }
    const double x = (z - piece.centre) * piece.inverse_radius;
    double next = 0, current = 0;  // Clenshaw's recurrence.
    for (int k = kNodes - 1; k >= 1; --k) {
      const double value = (piece.chebyshev[k] - next) + 2 * x * current;
      next = current;
      current = value;
    }
    return (piece.chebyshev[0] / 2 - next) + x * current;
  }

 private:
  static constexpr int kNodes = 12;
  static constexpr int kDroppedBits = 46;
  static constexpr std::uint64_t kMostPieces = 4096;
  static constexpr double kOffset = 8;

  struct Piece {
    std::array<double, kNodes> chebyshev{};
    double centre = 0;
    double inverse_radius = 0;
    Index visits = 0;
    bool usable = false;
  };

  static std::uint64_t bits_of(double value) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    return bits;
  }

  static double start_of(std::uint64_t key) {
    const std::uint64_t bits = key << kDroppedBits;
    double value = 0;
    std::memcpy(&value, &bits, sizeof value);
    return value - kOffset;
  }

  void fit(Piece& piece, double from, double to) const {
    const double radius = (to - from) / 2;
    piece.centre = from + radius;
    piece.inverse_radius = 1 / radius;
    for (int node = 0; node < kNodes; ++node) {
      const double angle = kPi * (node + 0.5) / kNodes;
      const double value = posterior_mean(piece.centre + radius * std::cos(angle), t_, alpha_);
      for (int k = 0; k < kNodes; ++k) {
        piece.chebyshev[k] += 2 * value * std::cos(k * angle) / kNodes;
      }
    }
    const double tail =
        std::abs(piece.chebyshev[kNodes - 1]) + std::abs(piece.chebyshev[kNodes - 2]);
    piece.usable = tail < 1e-11 + 1e-13 * to;
  }

  double t_;
  double alpha_;
  std::vector<Piece> pieces_;
};

}  // namespace

void shrink_logistic(double* coefficients, Index count, double sigma, double alpha, double tau) {
  if (!(sigma >= 0 && alpha >= 0 && alpha < 1 && tau > 0)) {
    throw std::invalid_argument("The logistic rule needs sigma >= 0, 0 <= alpha < 1 and tau > 0.");
  }
  if (sigma == 0) return;
  // Past these bounds the rule no longer changes in double precision, but its terms overflow.
  constexpr double kExtreme = 1e100;
  RuleTable rule(std::clamp(sigma / tau, 1 / kExtreme, kExtreme), alpha);
  for (Index i = 0; i < count; ++i) {
    const double size = std::abs(coefficients[i]);
    if (!(size / sigma < kExtreme)) continue;
    const double shrunk = std::clamp(sigma * rule(size / sigma), 0.0, size);
    coefficients[i] = std::copysign(shrunk, coefficients[i]);
  }
}

}  // namespace longwave
