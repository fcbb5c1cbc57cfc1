#include "wavelet/evaluation.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "support/index.hpp"

namespace longwave {
namespace {

// The roughest function, db2's, gains 0.55 bits with each binary digit of the argument.
constexpr int kDigits = 128;

/// The two-scale relation: sqrt(2) sum_k taps[k] phi(2x - k), where 2x = whole + fraction.
double two_scale(const std::vector<double>& taps, const Eigen::VectorXd& translates, Index whole) {
  double sum = 0;
  const Index last = std::min(whole, translates.size() - 1);
  for (Index j = std::max<Index>(0, whole - translates.size()); j <= last; ++j) {
    sum += taps[whole - j] * translates[j];
  }
  return std::sqrt(2.0) * sum;
}

}  // namespace

WaveletFunctions::WaveletFunctions(Filter filter)
    : filter_(std::move(filter)),
      at_integers_(Eigen::VectorXd::Unit(filter_.length() - 1, filter_.length() > 2 ? 1 : 0)) {
  Eigen::VectorXd next(at_integers_.size());
  for (int step = 0; step < kDigits; ++step) {
    refine(at_integers_, 0, next);
    at_integers_ = next / next.sum();
  }
}

void WaveletFunctions::refine(const Eigen::VectorXd& from, int digit, Eigen::VectorXd& to) const {
  for (Index i = 0; i < to.size(); ++i) to[i] = two_scale(filter_.low, from, 2 * i + digit);
}

Eigen::VectorXd WaveletFunctions::translates(double fraction) const {
  std::array<int, kDigits> digits{};
  int count = 0;
  for (; fraction > 0 && count < kDigits; ++count) {
    digits[count] = fraction >= 0.5 ? 1 : 0;
    fraction = 2 * fraction - digits[count];
  }
  Eigen::VectorXd values = at_integers_, next(values.size());
  while (count-- > 0) {
    refine(values, digits[count], next);
    values.swap(next);
  }
  // The translates sum to one, which undoes the drift from rounding sqrt(2).
  return values / values.sum();
}

double WaveletFunctions::phi(double x) const {
  if (std::isnan(x) || x < 0 || x >= filter_.length() - 1) return 0;
  return translates(x - std::floor(x))[static_cast<Index>(x)];
}

double WaveletFunctions::psi(double x) const {
  if (std::isnan(x) || x < 0 || x >= filter_.length() - 1) return 0;
  return two_scale(filter_.high, translates(2 * x - std::floor(2 * x)), static_cast<Index>(2 * x));
}

}  // namespace longwave
