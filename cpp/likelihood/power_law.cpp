#include "likelihood/power_law.hpp"

#include <cmath>
#include <stdexcept>

namespace longwave {

PowerLaw fit_power_law(const Eigen::ArrayXd& mean_squares, const Eigen::ArrayXd& exponents,
                       const Eigen::ArrayXd& freedom) {
  if (exponents.size() < 2 || exponents.size() != mean_squares.size() ||
      exponents.size() != freedom.size()) {
    throw std::invalid_argument("A power law needs two or more mean squares.");
  }
  const Eigen::ArrayXd centred = exponents - (freedom * exponents).sum() / freedom.sum();
  double low = -4, high = 6, d = 0;
  // Newton's method, with bisection wherever it would leave the bracket.
  for (int step = 0; step < 100; ++step) {
    Eigen::ArrayXd shares = freedom * mean_squares * (-d * centred).exp();
    shares /= shares.sum();
    const double mean = (shares * centred).sum();
    const double move = mean / (shares * (centred - mean).square()).sum();
    if (std::abs(move) < 1e-12) break;
    (mean > 0 ? low : high) = d;
    d = d + move > low && d + move < high ? d + move : (low + high) / 2;
  }
  return {d, std::sqrt(2 / (freedom * centred.square()).sum()),
          (freedom * mean_squares * (-d * exponents).exp()).sum() / freedom.sum()};
}

}  // namespace longwave
