#pragma once
#include <Eigen/Core>
#include <array>
#include <vector>

#include "likelihood/frequency_rule.hpp"
#include "likelihood/panel_factor.hpp"
#include "support/small_matrix.hpp"

namespace longwave {

/// The Gaussian likelihood of n values with an unknown level, at a cost that does not grow with n.
///
/// Cosine coefficients w would be independent, with the spectrum as their variances D, if the
/// record were mirrored at its ends. That it is not changes the precision almost only along a few
/// *edge functions* T: exponentials that decay from both ends, at rates from one step to the whole
/// record. So T'w gets its exact covariance, and the rest is drawn from D given T'w. The precision
/// is
///
///     D^-1 + T N T',  with  N = (T'CT)^-1 - (T'DT)^-1.
///
/// The product of two series under it is the dot product of their `features`, which do not depend
/// on the noise, with a `form`, which does not depend on the series.
class CosineLikelihood {
 public:
  CosineLikelihood(Index n, const NoiseModel& noise);

  [[nodiscard]] Index size() const { return n_; }
  /// Of a projected series: its n cosine coefficients, padded with zeros; then T'w; and then the
  /// coefficients again, with four bands side by side.
  [[nodiscard]] Index projected_size() const {
    return simd::padded(n_) + edge_function_count() + static_cast<Index>(banded_.size());
  }
  [[nodiscard]] Index edge_function_count() const { return 2 * edge_count_; }
  /// Of features and of forms.
  [[nodiscard]] Index feature_count() const {
    return simd::padded(band_count() + 2 * pair_count());
  }
  [[nodiscard]] Index band_count() const { return static_cast<Index>(starts_.size()) - 1; }
  /// The first coefficient of each band of equal variance, and then n.
  [[nodiscard]] const std::vector<Index>& band_starts() const { return starts_; }
  /// Where octaves part, falling from n to 2. No band lies across two.
  [[nodiscard]] const std::vector<Index>& octave_edges() const { return octave_edges_; }

  /// Completes a projected series whose cosine coefficients are in place.
  void project(double* series) const;
  void write_features(const double* a, const double* b, double* out) const;
  /// The sum in each band of the squares of n cosine coefficients, of which the level's is zero.
  [[nodiscard]] std::vector<double> band_squares(const double* cosines) const;

  /// The variance in each band, for a noise model's values with white noise added.
  [[nodiscard]] std::vector<float> band_variances(const double* values, double white) const;
  /// Writes the form, and returns the covariance's log determinant, or NaN if it has none.
  double write_form(const double* values, double white, double* form) const;
  /// t(h) for h in [0, 2 n), where the bands' precision at (i, j) is t(i - j) + t(i + j + 1).
  [[nodiscard]] std::vector<double> band_kernel(const double* form) const;
  /// Writes the precision's rows and columns at increasing times. `edges` holds each edge
  /// function at those times, padded to whole vectors.
  void write_precision(const double* form, const double* kernel, const std::vector<Index>& times,
                       const std::vector<double>& edges, PanelFactor& out) const;

 private:
  [[nodiscard]] Index pair_count() const { return edge_count_ * (edge_count_ + 1) / 2; }
  void lay_bands();
  void interleave_bands();
  /// Returns the weights of the exponentials in each orthonormal function of one parity.
  Eigen::MatrixXd make_edge_functions(const std::vector<double>& decays, int parity);
  [[nodiscard]] Eigen::MatrixXcd responses(const std::vector<double>& decays, int parity) const;

  Index n_;
  NoiseModel noise_;
  FrequencyRule rule_;
  std::vector<Index> starts_, octave_edges_;
  /// The coefficient in each place of the bands side by side, and where each four bands end there.
  /// Shorter bands are padded with the level's, which is made zero.
  std::vector<std::int32_t> banded_, banded_ends_;
  Frequencies<float> at_bands_{{}};
  /// For each parity. Symmetric functions have only even cosines and the others only odd ones, so
  /// one column holds a function of each kind.
  Index edge_count_ = 0;
  Eigen::MatrixXd edges_;
  /// From spectra at the rule's nodes to T'CT, and at the bands to T'DT: each parity's triangle.
  SmallMatrix<double> exact_weights_, mirrored_weights_;
};

}  // namespace longwave
