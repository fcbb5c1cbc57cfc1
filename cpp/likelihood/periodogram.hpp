#pragma once
#include <Eigen/Core>

#include "likelihood/power_law.hpp"
#include "noise/model.hpp"
#include "support/index.hpp"

namespace longwave {

/// Whittle's negative log-likelihood with sigma2 profiled out. Derivatives are in the point.
struct WhittleTerms {
  double value = 0;
  double sigma2 = 0;
  Eigen::VectorXd gradient;
  Eigen::MatrixXd information;
};

/// |sum_t x_t exp(-i t w)|^2 / n at w = 2 pi j / n for 0 < j < n / 2, and Whittle's fits to it.
class Periodogram {
 public:
  explicit Periodogram(const Eigen::Ref<const Eigen::VectorXd>& series);

  [[nodiscard]] const Eigen::VectorXd& power() const { return power_; }
  /// The fit of ARFIMA(0, d, 0).
  [[nodiscard]] PowerLaw fit_fractional() const;
  [[nodiscard]] WhittleTerms whittle(const NoiseModel& model, std::vector<double> point) const;

 private:
  Eigen::VectorXd power_;
  // Past 32,768 points, neighbouring frequencies are pooled into bands too narrow for the spectrum
  // to bend within them, so that a fit costs little beside the Fourier transform.
  Eigen::ArrayXd band_power_, band_size_;
  /// At each band's middle.
  Frequencies<double> frequencies_{{}};
};

}  // namespace longwave
