// Noise that is held through each step, against its own spectrum and against its definition.
#include "noise/held.hpp"

#include <Eigen/Cholesky>

#include "noise/simulation.hpp"
#include "tests/check.hpp"
#include "tests/random_problem.hpp"

namespace longwave {
namespace {

constexpr double kOwnLeft = 0.15, kOwnVariance = 0.4;

/// With one bend, and a variance of 1.
std::vector<double> held_values(double d) {
  std::vector<double> values(Held::kOwn + 2);
  values[0] = d;
  values[1] = std::log(0.5);
  values[2] = -0.2;
  values[Held::kLeft] = kOwnLeft;
  values[Held::kOwn] = kOwnVariance;
  values.back() = 1;
  return values;
}

/// Of the noise by steps, without what is left of the rows' errors.
Eigen::VectorXd step_autocovariance(std::vector<double> values, Index count) {
  values[Held::kLeft] = 1;  // where flexible noise has its variance
  Eigen::VectorXd covariances = noise_autocovariance(NoiseModel("flexible"), values.data(), count);
  covariances[0] -= kOwnLeft;
  return covariances;
}

LONGWAVE_TEST(held_noise_has_the_variogram_of_its_spectrum) {
  constexpr Index kNodes = 60'060;
  std::vector<double> angles(kNodes);
  for (Index i = 0; i < kNodes; ++i) angles[i] = kPi * (static_cast<double>(i) + 0.5) / kNodes;
  const Frequencies<double> at(angles);
  const Frequencies<float> roughly_at(angles);
  for (const Index stride : {2, 7, 30}) {
    for (const double d : {0.0, 0.3, 0.9}) {
      const Held held(stride);
      const std::vector<double> values = held_values(d),
                                halves = held.variogram(values.data(), 100);
      std::vector<double> spectrum(at.size());
      std::vector<float> rough(at.size());
      held.add_spectrum(values.data(), 1, at, spectrum.data());
      held.add_spectrum(values.data(), 1, roughly_at, rough.data());
      for (Index i = 0; i < kNodes; i += 997) CHECK_NEAR(rough[i] / spectrum[i], 1, 1e-3);
      for (const Index lag : {0, 1, 2, 6, 7, 31, 99}) {
        double total = 0;
        for (Index i = 0; i < kNodes; ++i)
          total += spectrum[i] * (1 - std::cos(angles[i] * static_cast<double>(lag))) / kNodes;
        CHECK_NEAR(halves[lag], total, 1e-3 * total);
      }
    }
  }
}

LONGWAVE_TEST(held_noise_has_the_variance_of_its_steps_and_its_errors) {
  for (const Index stride : {2, 7, 30, 365}) {
    for (const double d : {0.0, 0.3}) {
      const std::vector<double> values = held_values(d);
      CHECK_NEAR(noise_autocovariance(NoiseModel("flexible", stride), values.data(), 1)[0],
                 step_autocovariance(values, 1)[0] + kOwnVariance, 1e-3);
    }
  }
}

LONGWAVE_TEST(held_noise_is_steps_that_start_anywhere_and_errors_of_its_own) {
  constexpr Index kStride = 5, kSteps = 12, kLength = kStride * (kSteps - 1), kRecords = 20'000;
  const std::vector<double> values = held_values(0.3);
  const Eigen::VectorXd covariances = step_autocovariance(values, kSteps);
  const Eigen::MatrixXd covariance = Eigen::MatrixXd::NullaryExpr(
      kSteps, kSteps, [&](Index i, Index j) { return covariances[std::abs(i - j)]; });
  const Eigen::MatrixXd root = covariance.llt().matrixL();
  Rng rng(1);
  Eigen::ArrayXd found = Eigen::ArrayXd::Zero(kLength);
  for (Index record = 0; record < kRecords; ++record) {
    const Eigen::VectorXd steps = root * testing::normal_vector(rng, kSteps);
    Eigen::ArrayXd series = std::sqrt(kOwnVariance) * testing::normal_vector(rng, kLength);
    for (Index t = 0; t < kLength; ++t) series[t] += steps[(t + record % kStride) / kStride];
    for (Index lag = 1; lag < kLength / 2; ++lag)
      found[lag] += (series.tail(kLength - lag) - series.head(kLength - lag)).square().mean() / 2;
  }
  const std::vector<double> halves = Held(kStride).variogram(values.data(), kLength);
  for (Index lag = 1; lag < kLength / 2; ++lag)
    CHECK_NEAR(found[lag] / kRecords / halves[lag], 1, 0.012);
}

}  // namespace
}  // namespace longwave
