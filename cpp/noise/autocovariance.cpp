#include "noise/autocovariance.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <complex>
#include <stdexcept>
#include <string>

#include "support/parallel.hpp"

namespace longwave {
namespace {

using Complex = std::complex<double>;

// The root route loses about 1e-16 times the crowding of the roots, relative to the variance.
constexpr double kHarmlessCrowding = 1e3;
constexpr double kFatalCrowding = 1e10;
constexpr double kMaxSettlingSteps = 1 << 23;

void check_arguments(double d, Index n) {
  if (std::isnan(d) || d < -0.5 || d >= 0.5) {
    throw std::domain_error("d must lie in [-0.5, 0.5), not " + std::to_string(d) + ".");
  }
  if (n < 1) throw std::invalid_argument("n must be positive, not " + std::to_string(n) + ".");
}

/// The roots of z^p - ar_1 z^(p-1) - ... - ar_p: the reciprocals of the AR polynomial's.
Eigen::VectorXcd reciprocal_roots(const std::vector<double>& ar) {
  auto order = static_cast<Index>(ar.size());
  while (order > 0 && ar[order - 1] == 0) --order;
  if (order == 0) return {};
  Eigen::MatrixXd companion = Eigen::MatrixXd::Zero(order, order);
  for (Index i = 0; i < order; ++i) companion(0, i) = ar[i];
  for (Index i = 1; i < order; ++i) companion(i, i - 1) = 1;
  const Eigen::EigenSolver<Eigen::MatrixXd> solver(companion, false);
  if (solver.info() != Eigen::Success || !(solver.eigenvalues().array().abs() < 1 - 1e-14).all()) {
    throw std::domain_error(
        "ar must be stationary, with every root of 1 - ar1 z - ar2 z^2 - ... outside the unit "
        "circle; for a unit root, add 1 to d instead.");
  }
  return solver.eigenvalues();
}

double settling_steps(const Eigen::VectorXcd& roots) {
  if (roots.size() == 0) return 0;
  const auto order = static_cast<double>(roots.size());
  return order + std::ceil((40 + 5 * order) / -std::log(roots.cwiseAbs().maxCoeff()));
}

/// prod over m != j of (roots[j] - roots[m]).
Complex separation(const Eigen::VectorXcd& roots, Index j) {
  Complex product = 1;
  for (Index m = 0; m < roots.size(); ++m) {
    if (m != j) product *= roots[j] - roots[m];
  }
  return product;
}

/// Autocovariances of ARFIMA(0, d, 0), by ratios because the gamma functions overflow.
Eigen::VectorXd fractional_part(double d, Index n) {
  Eigen::VectorXd values(n);
  double value = values[0] = std::tgamma(1 - 2 * d) / std::pow(std::tgamma(1 - d), 2);
  for (Index lag = 1; lag < n; ++lag) {
    const auto k = static_cast<double>(lag);
    values[lag] = value *= (k - 1 + d) / (k - d);
  }
  return values;
}

/// Passes autocovariances through the MA filter, which uses up their last q lags.
Eigen::VectorXd with_ma(const std::vector<double>& ma, Eigen::VectorXd input) {
  if (ma.empty()) return input;
  const auto order = static_cast<Index>(ma.size());
  const Index n = input.size() - order;
  Eigen::VectorXd taps(order + 1), two_sided(n + 2 * order);
  taps << 1, Eigen::Map<const Eigen::VectorXd>(ma.data(), order);
  two_sided << input.segment(1, order).reverse(), input;
  Eigen::VectorXd output = Eigen::VectorXd::Zero(n);
  for (Index shift = -order; shift <= order; ++shift) {
    const Index overlap = order + 1 - std::abs(shift);
    output += taps.head(overlap).dot(taps.tail(overlap)) * two_sided.segment(order + shift, n);
  }
  return output;
}

/// 2F1(a, 1; c; z) for |z| < 1 and c > a > 0, by Gauss's continued fraction. It needs about the
/// square root of the number of terms that the power series does, which matters near a unit root.
Complex hypergeometric(double a, double c, Complex z) {
  Complex value = 1;
  for (auto term = static_cast<Index>(12 / std::sqrt(1 - std::abs(z))); term >= 0; --term) {
    const auto m = static_cast<double>(term);
    value = 1.0 - (m + 1) * (c - a + m) / ((c + 2 * m) * (c + 2 * m + 1)) * z / value;
    value = 1.0 - (a + m) * (c - 1 + m) / ((c - 1 + 2 * m) * (c + 2 * m)) * z / value;
    if (term % 65536 == 0) throw_if_stopped();
  }
  return 1.0 / value;
}

/// Doornik and Ooms's sum over roots, for ARFIMA(p, d, 0).
Eigen::VectorXd ar_by_roots(double d, const Eigen::VectorXcd& roots, Index n) {
  const Index order = roots.size();
  const Index top = n + order;
  const Eigen::VectorXd fractional = fractional_part(d, top + 2);
  Eigen::VectorXd output = Eigen::VectorXd::Zero(n);
  for (Index j = 0; j < order; ++j) {
    const Complex root = roots[j];
    if (root.imag() < 0) continue;  // Its conjugate stands for both.
    const Complex weight = (root.imag() > 0 ? 2.0 : 1.0) /
                           ((1.0 - root * roots.array()).prod() * separation(roots, j));
    Complex lagged_weight = weight;
    for (Index i = 1; i < 2 * order; ++i) lagged_weight *= root;

    // tail = sum over i >= 0 of root^i fractional[|lag + 1 + i|], stepped down from the top lag.
    const auto start = static_cast<double>(top + 1);
    Complex tail = fractional[top + 1] * hypergeometric(start + d, start + 1 - d, root);
    for (Index lag = top - 1; lag >= -top; --lag) {
      tail = fractional[std::abs(lag + 1)] + root * tail;
      if (const Index h = order + lag; h >= 0 && h < n) output[h] += (weight * tail).real();
      if (const Index h = order - lag; h >= 0 && h < n) {
        output[h] += (lagged_weight * (root * tail + fractional[std::abs(lag)])).real();
      }
    }
  }
  return output;
}

/// The same without roots: the AR recursion run up the lags and down again, from `margin` beyond.
Eigen::VectorXd ar_by_recursion(double d, const std::vector<double>& ar, Index margin, Index n) {
  const Eigen::VectorXd fractional = fractional_part(d, n + margin);
  Eigen::VectorXd values(n + 2 * margin);
  values << fractional.segment(1, margin).reverse(), fractional;
  for (int pass = 0; pass < 2; ++pass) {
    for (Index t = 0; t < values.size(); ++t) {
      const Index reach = std::min(t, static_cast<Index>(ar.size()));
      for (Index i = 0; i < reach; ++i) values[t] += ar[i] * values[t - 1 - i];
    }
    values.reverseInPlace();
  }
  return values.segment(margin, n);
}

Eigen::VectorXd with_ar(double d, const std::vector<double>& ar, Index n) {
  const Eigen::VectorXcd roots = reciprocal_roots(ar);
  if (roots.size() == 0) return fractional_part(d, n);
  double crowding = 0;
  for (Index j = 0; j < roots.size(); ++j) {
    crowding = std::max(crowding, 1 / std::abs(separation(roots, j)));
  }
  const double margin = settling_steps(roots);
  if (crowding > kHarmlessCrowding && margin <= kMaxSettlingSteps) {
    return ar_by_recursion(d, ar, static_cast<Index>(margin), n);
  }
  if (crowding > kFatalCrowding) {
    throw std::domain_error(
        "ar has a repeated root too near the unit circle to compute with; raise d instead.");
  }
  return ar_by_roots(d, roots, n);
}

}  // namespace

Eigen::VectorXd arfima_autocovariance(const ArfimaShape& shape, Index n) {
  check_arguments(shape.d, n);
  return with_ma(shape.ma, with_ar(shape.d, shape.ar, n + static_cast<Index>(shape.ma.size())));
}

Eigen::VectorXd fgn_autocovariance(double d, Index n) {
  check_arguments(d, n);
  const double power = 2 * d + 1;
  Eigen::VectorXd values(n);
  values[0] = 1;
  if (n > 1) values[1] = std::expm1(2 * d * std::log(2.0));
  // The second difference of lag^power cancels badly, so sum its binomial series instead.
  for (Index lag = 2; lag < n; ++lag) {
    const auto k = static_cast<double>(lag);
    double term = power * d, sum = term;
    for (int j = 2; std::abs(term) > 1e-17 * std::abs(sum); j += 2) {
      term *= (power - j) * (power - j - 1) / ((j + 1) * (j + 2) * k * k);
      sum += term;
    }
    values[lag] = sum * std::pow(k, power - 2);
  }
  return values;
}

double ar_settling_steps(const std::vector<double>& ar) {
  return settling_steps(reciprocal_roots(ar));
}

}  // namespace longwave
