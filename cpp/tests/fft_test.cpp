#include "support/fft.hpp"

#include <cmath>
#include <complex>

#include "support/cosine_transform.hpp"
#include "tests/check.hpp"

namespace longwave {
namespace {

LONGWAVE_TEST(fft_is_the_direct_sum_and_inverts_at_every_length) {
  for (Index n = 1; n <= 70; ++n) {
    const Eigen::VectorXd series = Eigen::ArrayXd::LinSpaced(n, 1, 9).square().sin();
    RealFft fft(n);
    const Eigen::VectorXcd terms = fft.forward(series);
    for (Index k = 0; k <= n / 2; ++k) {
      std::complex<double> sum = 0;
      for (Index t = 0; t < n; ++t) {
        sum += series[t] *
               std::polar(1.0, -2 * kPi * static_cast<double>(k * t % n) / static_cast<double>(n));
      }
      CHECK_NEAR(std::abs(terms[k] - sum), 0, 1e-13);
    }
    CHECK_NEAR((fft.inverse(terms) - series).norm(), 0, 1e-13);
  }
}

LONGWAVE_TEST(each_method_of_fft_is_the_direct_sum_and_inverts) {
  for (const Index n : {480, 564, 1009, 2 * 1013, 16384, 14610}) {
    const Eigen::VectorXd series = Eigen::ArrayXd::LinSpaced(n, 1, 90).square().sin();
    RealFft fft(n);
    const Eigen::VectorXcd terms = fft.forward(series);
    for (Index k = n / 2; k >= 0; k -= 1 + n / 600 * 7) {
      std::complex<double> sum = 0;
      for (Index t = 0; t < n; ++t) {
        sum += series[t] *
               std::polar(1.0, -2 * kPi * static_cast<double>(k * t % n) / static_cast<double>(n));
      }
      CHECK_NEAR(std::abs(terms[k] - sum), 0, 1e-10);
    }
    CHECK_NEAR((fft.inverse(terms) - series).norm(), 0, 1e-11);
  }
}

LONGWAVE_TEST(cosine_transform_is_the_direct_sum_and_inverts_at_every_length) {
  for (Index n = 1; n <= 70; ++n) {
    const auto length = static_cast<double>(n);
    const Eigen::ArrayXd series = Eigen::ArrayXd::LinSpaced(n, 1, 9).square().sin();
    const Eigen::ArrayXd angles =
        (Eigen::ArrayXd::LinSpaced(n, 0, length - 1) + 0.5) * kPi / length;
    Eigen::ArrayXd terms = series;
    CosineTransform transform(n);
    transform.forward(terms.data());
    for (Index k = 0; k < n; ++k) {
      const double sum = (series * (static_cast<double>(k) * angles).cos()).sum();
      CHECK_NEAR(terms[k], sum * std::sqrt((k == 0 ? 1 : 2) / length), 1e-12);
    }
    transform.inverse(terms.data());
    CHECK_NEAR((terms - series).abs().maxCoeff(), 0, 1e-12);
  }
}

}  // namespace
}  // namespace longwave
