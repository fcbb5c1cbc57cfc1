#include "support/cosine_transform.hpp"

#include <cmath>
#include <complex>

#include "support/simd.hpp"

namespace longwave {

CosineTransform::CosineTransform(Index n) : fft_(n), turns_(n / 2 + 1), reordered_(n) {
  const auto length = static_cast<double>(n);
  turns_[0] = 1 / std::sqrt(length);
  for (Index k = 1; k <= n / 2; ++k) {
    turns_[k] = std::polar(std::sqrt(2 / length), -kPi * static_cast<double>(k) / (2 * length));
  }
}

// Makhoul's (1980) reordering makes it one Fourier transform of the same length.
void CosineTransform::forward(double* values) {
  const Index n = fft_.size();
  simd::vectorised([=] {
    double* __restrict reordered = reordered_.data();
    for (Index t = 0; t < (n + 1) / 2; ++t) reordered[t] = values[2 * t];
    for (Index t = 0; t < n / 2; ++t) reordered[n - 1 - t] = values[2 * t + 1];
  });
  const Eigen::VectorXcd terms = fft_.forward(reordered_);
  simd::vectorised([&, n] {
    const auto *a = reinterpret_cast<const double*>(terms.data()),
               *b = reinterpret_cast<const double*>(turns_.data());
    double* __restrict out = values;
    for (Index k = 1; k <= n / 2; ++k)
      out[n - k] = -(a[2 * k] * b[2 * k + 1] + a[2 * k + 1] * b[2 * k]);
    for (Index k = 0; k <= n / 2; ++k) out[k] = a[2 * k] * b[2 * k] - a[2 * k + 1] * b[2 * k + 1];
  });
}

void CosineTransform::inverse(double* values) {
  const Index n = fft_.size();
  Eigen::VectorXcd terms(n / 2 + 1);
  terms[0] = values[0] / turns_[0];
  for (Index k = 1; k <= n / 2; ++k) terms[k] = {values[k], -values[n - k]};
  terms.tail(n / 2).array() *= turns_.tail(n / 2).array().conjugate() * static_cast<double>(n) / 2;
  reordered_ = fft_.inverse(terms);
  for (Index t = 0; t < n; ++t) values[t] = reordered_[t % 2 == 0 ? t / 2 : n - 1 - t / 2];
}

}  // namespace longwave
