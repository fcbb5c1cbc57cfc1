#include "support/fft.hpp"

#include <algorithm>
#include <complex>
#include <stdexcept>
#include <unsupported/Eigen/FFT>

namespace longwave {
namespace {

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
  explicit Plan(Index n) {
    engine.SetFlag(Eigen::FFT<double>::HalfSpectrum);
    if (has_small_factors(n)) return;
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

  [[nodiscard]] bool is_direct() const { return chirp_.size() == 0; }

  /// Bluestein's method: the transform as a convolution of a convenient length.
  Eigen::VectorXcd by_convolution(const Eigen::VectorXcd& values) {
    Eigen::VectorXcd work = Eigen::VectorXcd::Zero(kernel_terms_.size());
    work.head(values.size()) = values.cwiseProduct(chirp_.head(values.size()));
    work = transform(work).cwiseProduct(kernel_terms_).conjugate();
    return transform(work).head(chirp_.size()).conjugate().cwiseProduct(chirp_);
  }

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
  if (!plan_->is_direct()) {
    return plan_->by_convolution(series.cast<std::complex<double>>()).head(n_ / 2 + 1);
  }
  Eigen::VectorXd padded;
  if (series.size() < n_) {
    padded.setZero(n_);
    padded.head(series.size()) = series;
  }
  Eigen::VectorXcd terms(n_ / 2 + 1);
  plan_->engine.fwd(terms.data(), series.size() < n_ ? padded.data() : series.data(), n_);
  return terms;
}

Eigen::VectorXd RealFft::inverse(const Eigen::Ref<const Eigen::VectorXcd>& terms) {
  if (terms.size() != n_ / 2 + 1) {
    throw std::invalid_argument("The terms do not match their Fourier transform.");
  }
  if (!plan_->is_direct()) {
    Eigen::VectorXcd conjugates(n_);
    conjugates.head(terms.size()) = terms.conjugate();
    for (Index k = terms.size(); k < n_; ++k) conjugates[k] = terms[n_ - k];
    return plan_->by_convolution(conjugates).real() / static_cast<double>(n_);
  }
  Eigen::VectorXd series(n_);
  plan_->engine.inv(series.data(), terms.data(), n_);
  return series;
}

}  // namespace longwave
