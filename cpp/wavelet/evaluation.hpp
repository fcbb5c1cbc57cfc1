#pragma once
#include <Eigen/Core>

#include "wavelet/filters.hpp"

namespace longwave {

/// The scaling function phi and the wavelet psi of a filter with L taps, at any point, by the
/// matrix products of Daubechies and Lagarias (1992). Both vanish outside [0, L - 1).
class WaveletFunctions {
 public:
  explicit WaveletFunctions(Filter filter);

  [[nodiscard]] double phi(double x) const;
  [[nodiscard]] double psi(double x) const;

 private:
  /// phi at fraction + 0, ..., fraction + L - 2.
  [[nodiscard]] Eigen::VectorXd translates(double fraction) const;
  /// From the translates of some u to those of (u + digit) / 2.
  void refine(const Eigen::VectorXd& from, int digit, Eigen::VectorXd& to) const;

  Filter filter_;
  Eigen::VectorXd at_integers_;
};

}  // namespace longwave
