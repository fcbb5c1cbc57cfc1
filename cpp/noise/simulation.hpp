#pragma once
#include <Eigen/Core>

#include "noise/autocovariance.hpp"
#include "random/rng.hpp"

namespace longwave {

enum class NoiseFamily : std::uint8_t { arfima, fgn };

/// An exact draw (n,) of noise with sigma2 = 1, for -0.5 <= d <= 1.5. From
/// d = 0.5 on it is the running sum of the noise with d - 1. O(n log n), except for a few models
/// with an AR root within 1e-5 of the unit circle, which take O(n^2).
Eigen::VectorXd simulate_noise(NoiseFamily family, ArfimaShape shape, Index n, Rng& rng);

}  // namespace longwave
