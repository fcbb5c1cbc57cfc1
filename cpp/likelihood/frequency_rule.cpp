#include "likelihood/frequency_rule.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "support/simd.hpp"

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
int panels_in(int octave, const NoiseModel& noise, bool fine) {
  if (noise.order() == 0) return 1;
  return std::max(1, (fine || noise.has_peaks() ? 12 : 3) / (1 + octave));
}

}  // namespace

FrequencyRule::FrequencyRule(Index n, const NoiseModel& noise, bool fine) {
  const double octave_width = std::log(2.0);
  double upper = std::log(kPi);
  for (int octave = 0; std::exp(upper) * static_cast<double>(n) > 4; ++octave) {
    const double scale = noise.swings().finest_scale(upper - octave_width, upper);
    const int panels = std::max(panels_in(octave, noise, fine),
                                static_cast<int>(std::ceil(octave_width / (2 * scale))));
    const double turns = std::exp(upper) * static_cast<double>(n) / (2 * kPi);
    const int pieces = std::min(kPiecesPerOctave, 1 + static_cast<int>(turns));
    for (int panel = 0; panel < panels; ++panel) {
      add_panel(upper - octave_width / panels, upper, (pieces + panels - 1) / panels);
      upper -= octave_width / panels;
    }
  }
  // Below one cycle a record every response is smooth, so wide panels do.
  for (const int octaves : fine ? std::vector(6, 1) : std::vector{2, 4}) {
    add_panel(upper - octaves * octave_width, upper, 1);
    upper -= octaves * octave_width;
  }
  nodes_.push_back(std::exp(upper));
  frequencies_.push_back(nodes_.back());
  at_nodes_ = Frequencies<float>(nodes_);
}

// Below the last node a response falls like the squared frequency and a component's spectrum rises
// like its power -2 d, so the integral has closed form.
void FrequencyRule::write_spectrum(const NoiseModel& model, const double* values, double white,
                                   std::vector<float>& out) const {
  out.assign(at_nodes_.size(), static_cast<float>(white));
  float& last = out[nodes_.size() - 1];
  double tail = white / 3;
  for (const NoiseModel::Part& part : model.parts()) {
    last = 0;
    part.component->add_spectrum(values + part.shape, values[part.variance], at_nodes_, out.data());
    tail += last / (3 - 2 * part.component->memory(values + part.shape));
  }
  last = static_cast<float>(tail);
}

void FrequencyRule::add_panel(double log_lower, double log_upper, int pieces) {
  const double width = log_upper - log_lower;
  for (const double point : kPoints) nodes_.push_back(std::exp(log_lower + width * point));
  Eigen::MatrixX4d panel(8 * pieces, 4);
  for (int i = 0; i < 4 * pieces; ++i) {
    const int piece = i / 4;
    const double x = (piece + kPoints[i % 4]) / pieces;
    frequencies_.push_back(std::exp(log_lower + width * x));
    const double weight = kWeights[i % 4] * width / pieces * frequencies_.back() / kPi;
    for (int node = 0; node < 4; ++node) {
      panel(2 * i, node) = panel(2 * i + 1, node) = weight * lagrange(node, x);
    }
  }
  panels_.push_back(std::move(panel));
}

void FrequencyRule::write_interpolation(double frequency, double* out) const {
  std::fill_n(out, nodes_.size(), 0);
  // Panels run downwards, each with its four nodes in rising order.
  for (std::size_t first = 0; first + 4 < nodes_.size(); first += 4) {
    const double width = std::log(nodes_[first + 3] / nodes_[first]) / (kPoints[3] - kPoints[0]);
    const double x = kPoints[0] + std::log(frequency / nodes_[first]) / width;
    if (x < 0) continue;
    for (int node = 0; node < 4; ++node) out[first + node] = lagrange(node, x);
    return;
  }
}

void FrequencyRule::write_weights(const std::complex<double>* a, const std::complex<double>* b,
                                  double* out) const {
  simd::vectorised([&] {
    for (const auto& panel : panels_) {
      std::array<simd::Doubles, 4> totals{};
      for (Index i = 0; i < panel.rows(); i += simd::kDoubleLanes, a += 2, b += 2) {
        const simd::Doubles product = simd::load(reinterpret_cast<const double*>(a)) *
                                      simd::load(reinterpret_cast<const double*>(b));
        for (Index node = 0; node < 4; ++node) {
          totals[node] += product * simd::load(&panel(i, node));
        }
      }
      for (const simd::Doubles& total : totals) *out++ = simd::sum(total);
    }
  });
  *out = (*a * std::conj(*b)).real() * nodes_.back() / kPi;
}

}  // namespace longwave
