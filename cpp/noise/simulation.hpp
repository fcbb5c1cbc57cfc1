#pragma once
#include <Eigen/Core>

#include "noise/model.hpp"
#include "random/rng.hpp"

namespace longwave {

/// Autocovariances (n,) at lags 0..n-1. Throws std::domain_error unless every part has d < 1/2.
Eigen::VectorXd noise_autocovariance(const NoiseModel& model, const double* values, Index n);

/// A draw (n,) with the model's covariance, for -0.5 <= d <= 1.5. From d = 0.5 on, a part is the
/// running sum of its increments. O(n log n), except for a few models with an AR root within 1e-5
/// of the unit circle, which take O(n^2).
Eigen::VectorXd simulate_noise(const NoiseModel& model, const double* values, Index n, Rng& rng);

}  // namespace longwave
