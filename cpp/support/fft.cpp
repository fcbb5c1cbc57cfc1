#include "support/fft.hpp"

#include <algorithm>
#include <complex>
#include <stdexcept>
#include <unsupported/Eigen/FFT>

#include "support/factored_fft.hpp"

namespace longwave {
namespace {

/// What the other methods take for a point, in multiplications of a matrix product.
constexpr Index kCostOfEigen = 100, kCostOfChirp = 800;

/// Eigen's cost grows with the largest prime factor, and it cannot take a single point.
bool has_small_factors(Index n) {
  if (n == 1) return false;
  for (const Index prime : {2, 3, 5, 7, 11, 13}) {
    while (n % prime == 0) n /= prime;
  }
  return n == 1;
}

}  // namespace

Index fast_fft_length(Index least) {
  Index best = 4;
  while (best < least) best *= 2;
  for (Index fives = 4; fives < best; fives *= 5) {
    for (Index threes = fives; threes < best; threes *= 3) {
      Index length = threes;
      while (length < least) length *= 2;
      best = std::min(best, length);
    }
  }
  return best;
}

class RealFft::Plan {
 public:
  explicit Plan(Index n)
      : factored(FactoredFft::within(n, has_small_factors(n) ? kCostOfEigen : kCostOfChirp)) {
    engine.SetFlag(Eigen::FFT<double>::HalfSpectrum);
    if (factored || has_small_factors(n)) return;
    chirp_.resize(n);
    Eigen::VectorXcd kernel = Eigen::VectorXcd::Zero(fast_fft_length(2 * n - 1));
    for (Index k = 0; k < n; ++k) {
      // Reducing k^2 as an integer keeps the angle exact.
      chirp_[k] =
          std::polar(1.0, -kPi * static_cast<double>(k * k % (2 * n)) / static_cast<double>(n));
      kernel[k] = kernel[(kernel.size() - k) % kernel.size()] = std::conj(chirp_[k]);
    }
    kernel_terms_ = transform(kernel) / static_cast<double>(kernel.size());
  }

  [[nodiscard]] bool is_chirped() const { return chirp_.size() > 0; }

  /// Bluestein's method: the transform as a convolution of a convenient length.
  Eigen::VectorXcd by_convolution(const Eigen::VectorXcd& values) {
    Eigen::VectorXcd work = Eigen::VectorXcd::Zero(kernel_terms_.size());
    work.head(values.size()) = values.cwiseProduct(chirp_.head(values.size()));
    work = transform(work).cwiseProduct(kernel_terms_).conjugate();
    return transform(work).head(chirp_.size()).conjugate().cwiseProduct(chirp_);
  }

  std::optional<FactoredFft> factored;
  Eigen::FFT<double> engine;

 private:
  Eigen::VectorXcd transform(const Eigen::VectorXcd& values) {
    Eigen::VectorXcd terms(values.size());
    engine.fwd(terms.data(), values.data(), values.size());
    return terms;
  }

  Eigen::VectorXcd chirp_;
  Eigen::VectorXcd kernel_terms_;
};

RealFft::RealFft(Index n) : n_(n) {
  if (n < 1) throw std::invalid_argument("A Fourier transform needs at least one point.");
  plan_ = std::make_unique<Plan>(n);
}
RealFft::RealFft(RealFft&&) noexcept = default;
RealFft& RealFft::operator=(RealFft&&) noexcept = default;
RealFft::~RealFft() = default;

Eigen::VectorXcd RealFft::forward(const Eigen::Ref<const Eigen::VectorXd>& series) {
  if (series.size() > n_) throw std::invalid_argument("The series outruns its Fourier transform.");
  if (plan_->is_chirped()) {
    return plan_->by_convolution(series.cast<std::complex<double>>()).head(n_ / 2 + 1);
  }
  Eigen::VectorXd padded;
  if (series.size() < n_) {
    padded.setZero(n_);
    padded.head(series.size()) = series;
  }
  Eigen::VectorXcd terms(n_ / 2 + 1);
  const double* whole = series.size() < n_ ? padded.data() : series.data();
  plan_->factored ? plan_->factored->forward(whole, terms.data())
                  : plan_->engine.fwd(terms.data(), whole, n_);
  return terms;
}

Eigen::VectorXd RealFft::inverse(const Eigen::Ref<const Eigen::VectorXcd>& terms) {
  if (terms.size() != n_ / 2 + 1) {
    throw std::invalid_argument("The terms do not match their Fourier transform.");
  }
  Eigen::VectorXd series(n_);
  if (!plan_->factored && !plan_->is_chirped()) {
    plan_->engine.inv(series.data(), terms.data(), n_);
    return series;
  }
  // The real less the imaginary parts are Hartley's transform, which is its own inverse.
  const auto write_hartley = [&](const Eigen::Ref<const Eigen::VectorXcd>& half, double factor) {
    for (Index k = 0; k <= n_ / 2; ++k) series[k] = factor * half[k].real();
    for (Index k = 1; 2 * k < n_; ++k) {
      series[n_ - k] = series[k] + factor * half[k].imag();
      series[k] -= factor * half[k].imag();
    }
  };
  write_hartley(terms, 1);
  write_hartley(forward(series), 1 / static_cast<double>(n_));
  return series;
}

}  // namespace longwave
