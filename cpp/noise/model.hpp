#pragma once
// What a noise model gives the rest of the core: a spectrum and a variogram. To add a family,
// add its case to these two functions.
#include <vector>

#include "noise/spec.hpp"
#include "support/index.hpp"

namespace longwave {

/// The open interval that d may take.
struct MemoryRange {
  double lower;
  double upper;
};
MemoryRange memory_range(NoiseFamily family);

/// Evaluates spectra many times at fixed frequencies in (0, pi].
class SpectrumEvaluator {
 public:
  SpectrumEvaluator() = default;
  SpectrumEvaluator(const std::vector<double>& frequencies, NoiseFamily family);

  /// Writes simd::padded(frequencies) values, scaled so that white noise of unit variance gives 1.
  void operator()(const NoiseShape& shape, float* out) const;

 private:
  NoiseFamily family_ = NoiseFamily::arfima;
  std::vector<float> frequency_, sine_, versine_, log_gain_;
};

/// (n,) half the variance of x[t + h] - x[t] for h = 0..n-1, at sigma2 = 1, added white noise
/// included. Finite for every d in `memory_range`; minus this serves as the covariance in any sum
/// whose weights add up to zero.
std::vector<double> variogram(NoiseFamily family, const NoiseShape& shape, Index n);

}  // namespace longwave
