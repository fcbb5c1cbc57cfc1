#include "support/cosine_transform.hpp"

#include <cmath>
#include <complex>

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
  for (Index t = 0; t < n; t += 2) reordered_[t / 2] = values[t];
  for (Index t = 1; t < n; t += 2) reordered_[n - 1 - t / 2] = values[t];
  Eigen::VectorXcd terms = fft_.forward(reordered_);
  terms.array() *= turns_.array();
  for (Index k = 1; k <= n / 2; ++k) values[n - k] = -terms[k].imag();
  for (Index k = 0; k <= n / 2; ++k) values[k] = terms[k].real();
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
