#pragma once
#include <array>
#include <vector>

#include "trend/tree_prior.hpp"

namespace longwave {

/// The prior on the trend at the coarsest scales, all of it learned.
///
/// The polynomial coefficients of degree 2 and up are either all zero, or independent normals whose
/// variance is level up to a corner degree and then falls as a power. A curve with a high corner is
/// likely to go on into the details, so the corner also bears on the states of the tree's roots.
struct CoarsePrior {
  bool present = false;
  /// The log of the quadratic term's variance, in units of the noise's scale.
  double log_size = 0;
  /// The rest are uniform on (0, 1) a priori.
  double corner = 0.5;
  double decay = 0.5;
  double root_share = 0.5;
  double root_height = 0.5;

  /// `noise_variance` is that of the quadratic coefficient, against which the size is judged.
  static CoarsePrior draw(Rng& rng, double noise_variance);
  [[nodiscard]] double log_size_density(double noise_variance) const;

  /// Moves to a proposal and returns the log of its prior ratio times its Hastings ratio.
  double propose(Rng& rng, double noise_variance);
  /// A proposal, from the prior, that leaves `variances` as they are.
  void propose_roots(Rng& rng);

  /// One variance for each degree from 1 to `count`; the first, the slope's, is zero.
  void variances(Index count, std::vector<float>& out) const;
  [[nodiscard]] StateArray root_probabilities() const;
};

}  // namespace longwave
