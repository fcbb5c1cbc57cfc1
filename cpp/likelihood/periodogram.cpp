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
  std::vector<double> middles(bands);
  for (Index b = 0; b < bands; ++b) {
    const Index width = edges[b + 1] - edges[b];
    middles[b] = kPi * static_cast<double>(edges[b] + 1 + edges[b + 1]) / n;
    band_power_[b] = power_.segment(edges[b], width).mean();
    band_size_[b] = static_cast<double>(width);
  }
  frequencies_ = Frequencies<double>(middles);
}

PowerLaw Periodogram::fit_fractional() const {
  const Eigen::Map<const Eigen::ArrayXd> gains(frequencies_.log_gain.data(), band_size_.size());
  return fit_power_law(band_power_, Eigen::ArrayXd(-gains), 2 * band_size_);
}

WhittleTerms Periodogram::whittle(const NoiseModel& model, std::vector<double> point) const {
  constexpr double kStep = 1e-6;
  std::vector<double> values;
  const auto at = [&](const std::vector<double>& where) {
    Eigen::ArrayXd spectrum(frequencies_.size());
    model.write_values(where.data(), values);
    model.spectrum(values.data(), frequencies_, spectrum.data());
    return Eigen::ArrayXd(spectrum.head(band_size_.size()));
  };
  const Eigen::ArrayXd spectrum = at(point);
  // The derivatives of the log spectrum, one in each column.
  Eigen::MatrixXd scores(spectrum.size(), model.dimension());
  for (Index i = 0; i < scores.cols(); ++i) {
    const double middle = std::exchange(point[i], point[i] + kStep);
    scores.col(i) = at(point);
    point[i] = middle - kStep;
    scores.col(i) = (scores.col(i).array() - at(point)) / (2 * kStep * spectrum);
    point[i] = middle;
  }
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
