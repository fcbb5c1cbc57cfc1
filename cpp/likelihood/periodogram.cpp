#include "likelihood/periodogram.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <vector>

#include "support/fft.hpp"

namespace longwave {
namespace {

constexpr Index kBands = 16384;
/// A band is at most this many times narrower than its distance from frequency zero.
constexpr Index kLeastSharpness = 256;

/// Returns |p(z)|^2 for p(z) = 1 + sign sum_k terms_k z^k, and fills `scores` with 2 Re(z^k / p).
Eigen::ArrayXd squared_gain(const std::vector<double>& terms, double sign, const Eigen::ArrayXcd& z,
                            Eigen::Ref<Eigen::MatrixXd> scores) {
  Eigen::ArrayXcd polynomial = Eigen::ArrayXcd::Zero(z.size());
  for (auto term = terms.rbegin(); term != terms.rend(); ++term) {
    polynomial = (polynomial + sign * *term) * z;
  }
  polynomial += 1;
  Eigen::ArrayXd gain = polynomial.abs2();
  Eigen::ArrayXcd ratio = polynomial.conjugate() * (2 / gain);
  for (Index k = 0; k < scores.cols(); ++k) {
    ratio *= z;
    scores.col(k) = ratio.real();
  }
  return gain;
}

}  // namespace

Periodogram::Periodogram(const Eigen::Ref<const Eigen::VectorXd>& series) {
  const Index count = (series.size() - 1) / 2;
  if (count < 2) throw std::invalid_argument("A periodogram needs at least five points.");
  const auto n = static_cast<double>(series.size());
  power_ = RealFft(series.size()).forward(series).segment(1, count).cwiseAbs2() / n;

  const Index widest = (count + kBands - 1) / kBands;
  std::vector<Index> edges{0};
  while (edges.back() < count) {
    const Index width = std::clamp<Index>(edges.back() / kLeastSharpness, 1, widest);
    edges.push_back(std::min(count, edges.back() + width));
  }
  const auto bands = static_cast<Index>(edges.size()) - 1;
  band_power_.resize(bands);
  band_size_.resize(bands);
  exponent_.resize(bands);
  lag_.resize(bands);
  for (Index b = 0; b < bands; ++b) {
    const Index width = edges[b + 1] - edges[b];
    const double frequency = kPi * static_cast<double>(edges[b] + 1 + edges[b + 1]) / n;
    band_power_[b] = power_.segment(edges[b], width).mean();
    band_size_[b] = static_cast<double>(width);
    exponent_[b] = -2 * std::log(2 * std::sin(frequency / 2));
    lag_[b] = std::polar(1.0, -frequency);
  }
}

PowerLaw Periodogram::fit_fractional() const {
  return fit_power_law(band_power_, exponent_, 2 * band_size_);
}

WhittleTerms Periodogram::whittle(const NoiseShape& shape) const {
  const auto p = static_cast<Index>(shape.ar.size()), q = static_cast<Index>(shape.ma.size());
  // The derivatives of the log spectrum, one in each column.
  Eigen::MatrixXd scores(lag_.size(), 1 + p + q);
  scores.col(0) = exponent_;
  const Eigen::ArrayXd spectrum = (shape.d * exponent_).exp() *
                                  squared_gain(shape.ma, 1, lag_, scores.rightCols(q)) /
                                  squared_gain(shape.ar, -1, lag_, scores.middleCols(1, p));
  const double count = band_size_.sum();
  const Eigen::ArrayXd ratios = band_size_ * band_power_ / spectrum;

  WhittleTerms terms;
  terms.sigma2 = ratios.sum() / count;
  terms.value = count * std::log(terms.sigma2) + (band_size_ * spectrum.log()).sum();
  terms.gradient.resize(scores.cols());
  terms.information.resize(scores.cols(), scores.cols());
  for (Index i = 0; i < scores.cols(); ++i) {
    auto score = scores.col(i).array();
    score -= (band_size_ * score).sum() / count;
    terms.gradient[i] = -(ratios * score).sum() / terms.sigma2;
    for (Index j = 0; j <= i; ++j) {
      terms.information(i, j) = terms.information(j, i) =
          (band_size_ * score * scores.col(j).array()).sum();
    }
  }
  return terms;
}

}  // namespace longwave
