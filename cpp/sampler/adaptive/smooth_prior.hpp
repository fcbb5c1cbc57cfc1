#pragma once
#include <vector>

#include "random/rng.hpp"

namespace longwave {

/// The prior on the trend's polynomial coefficients of degree 2 and up. Either all are zero, or
/// they are independent normals whose variance is level up to some degree and then falls as a
/// power of it. Whether they are present, their size, that degree and that power are all learned.
struct SmoothPrior {
  bool present = false;
  /// The log of the quadratic term's variance, in units of the noise's scale.
  double log_size = 0;
  /// Both uniform on (0, 1).
  double corner = 0.5;
  double decay = 0.5;

  /// `noise_variance` is that of the quadratic coefficient, against which the size is judged.
  static SmoothPrior draw(Rng& rng, double noise_variance);
  [[nodiscard]] double log_size_density(double noise_variance) const;

  /// Moves to a proposal and returns the log of its prior ratio times its Hastings ratio.
  double propose(Rng& rng, double noise_variance);

  /// One variance for each degree from 1 to `count`; the first, the slope's, is zero.
  void variances(Index count, std::vector<float>& out) const;
};

}  // namespace longwave
