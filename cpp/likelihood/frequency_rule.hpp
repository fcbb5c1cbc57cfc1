#pragma once
#include <Eigen/Core>
#include <complex>
#include <vector>

#include "noise/model.hpp"
#include "support/index.hpp"

namespace longwave {

/// Integrates a spectrum against a row's frequency response. The response is rough and is
/// integrated once, at many frequencies. The spectrum is smooth in log frequency and changes with
/// every proposal, so it is interpolated from four nodes an octave. A variance then costs O(log n).
class FrequencyRule {
 public:
  /// `fine` resolves a single AR or MA root near -1, and the longest periods when d nears 1.5.
  FrequencyRule(Index n, const NoiseModel& noise, bool fine = false);

  /// Where the spectrum is needed. The last node stands for all frequencies below it.
  [[nodiscard]] const std::vector<double>& nodes() const { return nodes_; }
  /// Where the response is needed.
  [[nodiscard]] const std::vector<double>& frequencies() const { return frequencies_; }
  /// Writes each node's weight in the covariance of two rows with the responses `a` and `b`: the
  /// mean over (0, pi) of a spectrum times the real part of a conj(b).
  void write_weights(const std::complex<double>* a, const std::complex<double>* b,
                     double* out) const;
  /// Writes each node's weight in the spectrum at a frequency of at least one cycle a record.
  void write_interpolation(double frequency, double* out) const;

  /// Writes the spectrum at the nodes, padded to whole vectors, with white noise of variance
  /// `white` added. The last value also stands for all frequencies below its node.
  void write_spectrum(const NoiseModel& model, const double* values, double white,
                      std::vector<float>& out) const;

 private:
  void add_panel(double log_lower, double log_upper, int pieces);

  std::vector<double> nodes_, frequencies_;
  Frequencies<float> at_nodes_{{}};
  /// For each panel, (its frequencies, its 4 nodes). Each row is there twice, for the real and the
  /// imaginary part.
  std::vector<Eigen::MatrixX4d> panels_;
};

}  // namespace longwave
