#include "forecast/moving_weights.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace longwave {
namespace {

constexpr Index kFewestFrequencies = 1024, kOversampling = 4;

std::vector<double> midpoint_angles(Index count) {
  std::vector<double> angles(count);
  for (Index k = 0; k < count; ++k)
    angles[k] = kPi * (static_cast<double>(k) + 0.5) / static_cast<double>(count);
  return angles;
}

}  // namespace

MovingWeights::MovingWeights(const NoiseModel& model, Index count)
    : model_(model),
      fft_(fast_fft_length(kOversampling * count)),
      frequency_count_(std::max(fft_.size(), kFewestFrequencies)),
      frequencies_(midpoint_angles(frequency_count_)),
      cosines_(frequency_count_),
      damping_(count) {
  for (Index lag = 0; lag < count; ++lag)
    damping_[lag] = std::pow(1e-12, static_cast<double>(lag) / static_cast<double>(fft_.size()));
}

// Kolmogorov's factorisation of the spectrum. The pole at frequency zero is beyond any grid, so it
// is divided out and its own cepstrum, d / lag, is added back.
Eigen::VectorXd MovingWeights::operator()(const double* values) {
  const Index count = damping_.size();
  Eigen::ArrayXd logs(frequencies_.size());
  model_.spectrum(values, frequencies_, logs.data());
  logs = logs.log();
  const Eigen::Map<const Eigen::ArrayXd> gains(frequencies_.log_gain.data(), logs.size());
  const double d = std::clamp((logs[0] - logs[1]) / (gains[1] - gains[0]), -0.5, 1.5);
  logs += d * gains;
  cosines_.forward(logs.data());
  Eigen::ArrayXd cepstrum = logs.head(count) / std::sqrt(2 * static_cast<double>(frequency_count_));
  cepstrum[0] /= std::sqrt(2.0);
  for (Index lag = 1; lag < count; ++lag) cepstrum[lag] += d / static_cast<double>(lag);
  Eigen::VectorXcd terms = fft_.forward((cepstrum * damping_).matrix());
  for (std::complex<double>& term : terms) term = std::exp(term);
  return fft_.inverse(terms).head(count).array() / damping_;
}

}  // namespace longwave
