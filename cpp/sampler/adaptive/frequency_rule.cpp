#include "sampler/adaptive/frequency_rule.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace longwave {
namespace {

// Four-point Gauss-Legendre on (0, 1).
constexpr std::array<double, 4> kPoints{0.0694318442029737, 0.3300094782075719, 0.6699905217924281,
                                        0.9305681557970263};
constexpr std::array<double, 4> kWeights{0.1739274225687269, 0.3260725774312731, 0.3260725774312731,
                                         0.1739274225687269};
constexpr int kPiecesPerOctave = 12;

double lagrange(int node, double x) {
  double value = 1;
  for (int other = 0; other < 4; ++other) {
    if (other != node) value *= (x - kPoints[other]) / (kPoints[node] - kPoints[other]);
  }
  return value;
}

/// ARMA terms bend the spectrum within the top octaves, and complex AR roots give it peaks.
int panels_in(int octave, const NoiseSpec& noise) {
  if (noise.ar_order + noise.ma_order == 0) return 1;
  return std::max(1, (noise.ar_order >= 2 ? 12 : 3) / (1 + octave));
}

}  // namespace

FrequencyRule::FrequencyRule(Index n, const NoiseSpec& noise) {
  const double octave_width = std::log(2.0);
  double upper = std::log(kPi);
  for (int octave = 0; std::exp(upper) * static_cast<double>(n) > 4; ++octave) {
    const int panels = panels_in(octave, noise);
    const double turns = std::exp(upper) * static_cast<double>(n) / (2 * kPi);
    const int pieces = std::min(kPiecesPerOctave, 1 + static_cast<int>(turns));
    for (int panel = 0; panel < panels; ++panel) {
      add_panel(upper - octave_width / panels, upper, (pieces + panels - 1) / panels);
      upper -= octave_width / panels;
    }
  }
  // Below one cycle a record every response is smooth, so wide panels do.
  for (const int octaves : {2, 4}) {
    add_panel(upper - octaves * octave_width, upper, 1);
    upper -= octaves * octave_width;
  }
  nodes_.push_back(std::exp(upper));
  frequencies_.push_back(nodes_.back());
}

void FrequencyRule::add_panel(double log_lower, double log_upper, int pieces) {
  const double width = log_upper - log_lower;
  for (const double point : kPoints) nodes_.push_back(std::exp(log_lower + width * point));
  Eigen::Matrix<double, 4, Eigen::Dynamic> panel(4, 4 * pieces);
  for (int i = 0; i < panel.cols(); ++i) {
    const int piece = i / 4;
    const double x = (piece + kPoints[i % 4]) / pieces;
    frequencies_.push_back(std::exp(log_lower + width * x));
    const double weight = kWeights[i % 4] * width / pieces * frequencies_.back() / kPi;
    for (int node = 0; node < 4; ++node) panel(node, i) = weight * lagrange(node, x);
  }
  panels_.push_back(std::move(panel));
}

Eigen::RowVectorXd FrequencyRule::weights(const Eigen::VectorXd& response) const {
  Eigen::RowVectorXd result(nodes_.size());
  Index node = 0;
  Index frequency = 0;
  for (const auto& panel : panels_) {
    Eigen::Vector4d total = Eigen::Vector4d::Zero();
    for (Index i = 0; i < panel.cols(); ++i) total += panel.col(i) * response[frequency++];
    result.segment<4>(node) = total;
    node += 4;
  }
  result[node] = response[frequency] * nodes_.back() / kPi;
  return result;
}

}  // namespace longwave
