#pragma once
#include <optional>
#include <string>
#include <vector>

#include "noise/spec.hpp"
#include "random/rng.hpp"

namespace longwave {

/// The noise's free parameters as a point, and their prior. In order, where the model has them:
///
/// - d, uniform on its range;
/// - the partial autocorrelations of the AR and then the MA part, uniform on (-1, 1), which keeps
///   any order stationary and invertible;
/// - the log ratio of the white variance to sigma2, with a half-Cauchy prior on its square root;
/// - the log ratio of the known variance to the unknown, with the same prior.
///
/// The scale is the sum of sigma2, the white variance and the known variance.
class NoisePrior {
 public:
  /// `known_variance` is white noise that every point is known to carry; it may be zero.
  NoisePrior(const NoiseSpec& spec, double known_variance);

  [[nodiscard]] Index dimension() const { return bounded_ + ratios_; }
  /// The point for white noise, or for the fixed d.
  [[nodiscard]] std::vector<double> centre() const { return std::vector<double>(dimension()); }
  [[nodiscard]] bool contains(const std::vector<double>& point) const;
  [[nodiscard]] double log_density(const std::vector<double>& point) const;
  [[nodiscard]] std::vector<double> draw(Rng& rng) const;

  /// An AR or MA root near 1 can stand in for a whole unit of d, which gives the posterior distant
  /// modes. Proposes a leap between them for a series of n points, and returns its log Hastings
  /// ratio; or returns nothing if the model has no such leap.
  std::optional<double> propose_leap(Rng& rng, Index n, std::vector<double>& point) const;

  /// `white_ratio` counts the known variance too.
  void write_shape(const std::vector<double>& point, NoiseShape& shape) const;
  /// A known variance ties the scale to the point. Otherwise it is free, with density 1 / scale.
  [[nodiscard]] std::optional<double> implied_scale(const std::vector<double>& point) const;

  [[nodiscard]] std::vector<std::string> names() const;
  /// Writes a value for each name and returns the end of them.
  double* record(const std::vector<double>& point, double scale, double* out) const;

 private:
  [[nodiscard]] double lower(Index i) const;
  [[nodiscard]] double upper(Index i) const;
  [[nodiscard]] double white_ratio(const std::vector<double>& point) const;

  NoiseSpec spec_;
  double known_variance_;
  Index first_ar_;
  Index bounded_;
  Index ratios_;
};

}  // namespace longwave
