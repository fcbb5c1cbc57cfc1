#include "likelihood/cosine_likelihood.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <limits>

#include "likelihood/orthonormal.hpp"
#include "support/parallel.hpp"

namespace longwave {
namespace {

constexpr Index kMostEdges = 24;
constexpr Index kMostPairs = simd::padded(kMostEdges * (kMostEdges + 1));

/// Each exponential's ratio from one step to the next, slowest first.
std::vector<double> edge_decays(Index n, const NoiseModel& noise) {
  // The slope needs the end points almost on their own when d nears 1.5.
  constexpr double kRatio = 3, kFastest = 6;
  const double span = std::log(kFastest * static_cast<double>(n) / 3);
  const double steps = std::ceil(span / std::log(kRatio));
  std::vector<double> decays;
  for (int i = static_cast<int>(steps); i >= 0; --i) {
    decays.push_back(std::exp(-kFastest * std::exp(-span * i / steps)));
  }
  // AR and MA terms can leave a mark at the ends that alternates in sign.
  for (const double decay : {-0.5, -0.85, -0.96}) {
    const bool dies_out = std::pow(-decay, static_cast<double>(n)) < 1e-4;
    if (noise.order() > 0 && dies_out) decays.push_back(decay);
  }
  decays.resize(std::min<Index>(static_cast<Index>(decays.size()), (n - 1) / 2));
  return decays;
}

/// Fills a square matrix from its upper triangle, by rows.
void unpack(const double* triangle, Index size, double* square) {
  const Index stride = simd::padded(size);
  std::fill_n(square, size * stride, 0);
  for (Index i = 0; i < size; ++i) {
    for (Index j = i; j < size; ++j) square[i * stride + j] = square[j * stride + i] = *triangle++;
  }
}

}  // namespace

CosineLikelihood::CosineLikelihood(Index n, const NoiseModel& noise)
    : n_(n), noise_(noise), rule_(n, noise, true) {
  lay_bands();
  interleave_bands();
  const std::vector<double> decays = edge_decays(n, noise);
  edge_count_ = static_cast<Index>(decays.size());
  edges_.setZero(simd::padded(n), edge_count_);
  Eigen::MatrixXd exact(rule_.nodes().size(), 2 * pair_count());
  Eigen::MatrixXd mirrored = Eigen::MatrixXd::Zero(band_count(), 2 * pair_count());
  Index pair = 0;
  for (const int parity : {0, 1}) {
    const Eigen::MatrixXd weights = make_edge_functions(decays, parity);
    const Eigen::MatrixXcd response = responses(decays, parity).lazyProduct(weights);
    for (Index i = 0; i < edge_count_; ++i) {
      throw_if_stopped();
      for (Index j = i; j < edge_count_; ++j, ++pair) {
        rule_.write_weights(&response(0, i), &response(0, j), &exact(0, pair));
        // The last node stands for what a slope catches below it. Symmetric functions catch none.
        if (parity == 0) exact(exact.rows() - 1, pair) = 0;
        for (Index band = 0; band < band_count(); ++band) {
          double total = 0;
          for (Index k = starts_[band] + (starts_[band] + parity) % 2; k < starts_[band + 1];
               k += 2) {
            total += edges_(k, i) * edges_(k, j);
          }
          mirrored(band, pair) = total;
        }
      }
    }
  }
  exact_weights_ = SmallMatrix<double>(exact.transpose());
  mirrored_weights_ = SmallMatrix<double>(mirrored.transpose());
}

void CosineLikelihood::lay_bands() {
  for (Index edge = n_; edge > 3; edge = (edge + 1) / 2) octave_edges_.push_back(edge);
  octave_edges_.push_back(2);
  // The steps between bands blur the slope's weights. Flexible noise needs a great many forms, and
  // has a larger Monte Carlo error anyway.
  const Index per_octave = noise_.is_flexible() ? 12 : noise_.dimension() > 1 ? 24 : 40;
  const Index over_all = noise_.has_peaks() ? 400 : noise_.order() > 0 ? 150 : 0;
  starts_ = {1};
  for (std::size_t octave = octave_edges_.size() - 1; octave > 0; --octave) {
    const Index first = octave_edges_[octave], size = octave_edges_[octave - 1] - first;
    // The more coefficients an octave has, the smaller the error that they would notice.
    const auto needed = static_cast<Index>(std::sqrt(static_cast<double>(size)));
    const Index bands = std::min(size, std::max<Index>({per_octave, needed, over_all * size / n_}));
    for (Index band = 0; band < bands; ++band) starts_.push_back(first + size * band / bands);
  }
  starts_.push_back(n_);
  std::vector<double> middles(band_count());
  for (Index band = 0; band < band_count(); ++band) {
    middles[band] = kPi * static_cast<double>(starts_[band] + starts_[band + 1] - 1) /
                    static_cast<double>(2 * n_);
  }
  at_bands_ = Frequencies<float>(middles);
}

void CosineLikelihood::interleave_bands() {
  for (Index first = 0; first < band_count(); first += simd::kDoubleLanes) {
    const Index end = std::min(first + simd::kDoubleLanes, band_count());
    Index longest = 0;
    for (Index band = first; band < end; ++band)
      longest = std::max(longest, starts_[band + 1] - starts_[band]);
    for (Index i = 0; i < longest; ++i) {
      for (Index band = first; band < first + simd::kDoubleLanes; ++band) {
        const bool has_one = band < end && starts_[band] + i < starts_[band + 1];
        banded_.push_back(static_cast<std::int32_t>(has_one ? starts_[band] + i : 0));
      }
    }
    banded_ends_.push_back(static_cast<std::int32_t>(banded_.size()));
  }
}

Eigen::MatrixXd CosineLikelihood::make_edge_functions(const std::vector<double>& decays,
                                                      int parity) {
  const auto n = static_cast<double>(n_);
  const Index first = 2 - parity, count = (n_ - first + 1) / 2;
  const Eigen::ArrayXd halves =
      (Eigen::ArrayXd::LinSpaced(count, 0, static_cast<double>(count - 1)) * 2 +
       static_cast<double>(first)) *
      (kPi / (2 * n));
  const Eigen::ArrayXd cosines = halves.cos(), gains = 4 * halves.sin().square();
  Eigen::MatrixXd functions(count, edge_count_);
  for (Index j = 0; j < edge_count_; ++j) {
    const double decay = decays[j], far_end = std::pow(decay, n) * (parity == 0 ? 1 : -1);
    functions.col(j) = std::sqrt(2 / n) * (1 - far_end) * (1 - decay) * cosines /
                       ((1 - decay) * (1 - decay) + decay * gains);
  }
  // Slowest first, so that the quick ones lose their long periods, whose variance may be vast.
  const Eigen::MatrixXd weights = orthonormalise(functions);
  for (Index j = 0; j < edge_count_; ++j) {
    for (Index i = 0; i < count; ++i) edges_(first + 2 * i, j) = functions(i, j);
  }
  return weights;
}

// About the middle of the record a response is real: a cos(w n / 2) + b sin(w n / 2), with a and b
// smooth. Where that turns too fast for the rule, its square is averaged with that a quarter turn
// on, which the imaginary part holds.
Eigen::MatrixXcd CosineLikelihood::responses(const std::vector<double>& decays, int parity) const {
  constexpr double kResolvedTurns = 6, kAveragedTurns = 24;
  const auto n = static_cast<double>(n_);
  const std::vector<double>& frequencies = rule_.frequencies();
  Eigen::MatrixXcd found(frequencies.size(), edge_count_);
  std::vector<double> far_ends(edge_count_);
  for (Index j = 0; j < edge_count_; ++j) far_ends[j] = std::pow(decays[j], n);
  for (Index i = 0; i < found.rows(); ++i) {
    const double w = frequencies[i];
    const double fading = (w * n / (2 * kPi) - kResolvedTurns) / (kAveragedTurns - kResolvedTurns);
    const double resolved = (1 + std::cos(kPi * std::clamp(fading, 0.0, 1.0))) / 2;
    const std::complex<double> half = std::polar(1.0, w / 2), turn = std::polar(1.0, w * n / 2);
    for (Index j = 0; j < edge_count_; ++j) {
      const std::complex<double> divisor = std::conj(half) - decays[j] * half;
      const auto at = [&](std::complex<double> phase) {
        const std::complex<double> sum =
            (std::conj(phase) - far_ends[j] * phase) * std::conj(divisor) / std::norm(divisor);
        const double mean = (1 - far_ends[j]) / ((1 - decays[j]) * n);
        return parity == 1 ? sum.imag() : sum.real() - mean * phase.imag() / half.imag();
      };
      found(i, j) = {std::sqrt((1 + resolved) / 2) * at(turn),
                     std::sqrt((1 - resolved) / 2) * at({-turn.imag(), turn.real()})};
    }
  }
  return found;
}

void CosineLikelihood::project(double* series) const {
  const Index length = simd::padded(n_);
  series[0] = 0;
  double* banded = series + length + edge_function_count();
  for (const std::int32_t k : banded_) *banded++ = series[k];
  simd::vectorised([&] {
    const auto write = [&](Index j, const simd::Doubles& sums) LONGWAVE_LAMBDA {
      series[length + j] = sums[0] + sums[2];
      series[length + edge_count_ + j] = sums[1] + sums[3];
    };
    // Two at a time, which share their loads of the series.
    for (Index j = 0; j < edge_count_; j += 2) {
      const Index next = std::min(j + 1, edge_count_ - 1);
      const double *a = &edges_(0, j), *b = &edges_(0, next);
      std::array<simd::Doubles, 4> sums{};
      for (Index k = 0; k < length; k += simd::kLanes) {
        const simd::Doubles lower = simd::load(series + k), upper = simd::load(series + k + 4);
        sums[0] += lower * simd::load(a + k);
        sums[1] += upper * simd::load(a + k + 4);
        sums[2] += lower * simd::load(b + k);
        sums[3] += upper * simd::load(b + k + 4);
      }
      write(j, sums[0] + sums[1]);
      write(next, sums[2] + sums[3]);
    }
  });
}

void CosineLikelihood::write_features(const double* a, const double* b, double* out) const {
  double* const end = out + feature_count();
  const Index offset = simd::padded(n_) + edge_function_count();
  simd::vectorised([&, a = a + offset, b = b + offset, sums = out]() mutable {
    Index k = 0;
    for (const Index stop : banded_ends_) {
      simd::Doubles totals{};
      for (; k < stop; k += simd::kDoubleLanes) totals += simd::load(a + k) * simd::load(b + k);
      simd::store(sums, totals);
      sums += simd::kDoubleLanes;
    }
  });
  out += band_count();
  for (const Index first : {simd::padded(n_), simd::padded(n_) + edge_count_}) {
    for (Index i = first; i < first + edge_count_; ++i) {
      *out++ = a[i] * b[i];
      for (Index j = i + 1; j < first + edge_count_; ++j) *out++ = a[i] * b[j] + a[j] * b[i];
    }
  }
  std::fill(out, end, 0);
}

std::vector<double> CosineLikelihood::band_squares(const double* cosines) const {
  std::vector<double> sums(simd::kDoubleLanes * banded_ends_.size());
  simd::vectorised([&, out = sums.data(), at = banded_.data()]() mutable {
    for (const Index stop : banded_ends_) {
      simd::Doubles totals{};
      for (; at < banded_.data() + stop; at += simd::kDoubleLanes) {
        const simd::Doubles own{cosines[at[0]], cosines[at[1]], cosines[at[2]], cosines[at[3]]};
        totals += own * own;
      }
      simd::store(out, totals);
      out += simd::kDoubleLanes;
    }
  });
  return sums;
}

std::vector<float> CosineLikelihood::band_variances(const double* values, double white) const {
  std::vector<float> variances(at_bands_.size());
  noise_.spectrum(values, at_bands_, variances.data());
  for (float& variance : variances) variance += static_cast<float>(white);
  return variances;
}

double CosineLikelihood::write_form(const double* values, double white, double* form) const {
  const std::vector<float> bands = band_variances(values, white);
  std::vector<float> at_nodes;
  rule_.write_spectrum(noise_, values, white, at_nodes);
  const std::vector<double> spectrum(at_nodes.begin(), at_nodes.end());
  const std::vector<double> variances(bands.begin(), bands.end());
  std::array<double, kMostPairs> exact, mirrored;
  simd::vectorised([&] {
    exact_weights_.multiply(spectrum.data(), exact.data());
    mirrored_weights_.multiply(variances.data(), mirrored.data());
  });
  std::fill_n(form, feature_count(), 0);
  // A band's logarithm is multiplied by its size, so it needs double precision.
  double log_determinant = 0;
  for (Index band = 0; band < band_count(); ++band) {
    *form++ = 1 / variances[band];
    log_determinant +=
        static_cast<double>(starts_[band + 1] - starts_[band]) * std::log(variances[band]);
  }
  std::array<double, kMostEdges * kMostEdges> gained, lost;
  const Index stride = simd::padded(edge_count_);
  for (const Index first : {Index{0}, pair_count()}) {
    unpack(&exact[first], edge_count_, gained.data());
    unpack(&mirrored[first], edge_count_, lost.data());
    log_determinant +=
        invert_positive(gained.data(), edge_count_) - invert_positive(lost.data(), edge_count_);
    for (Index i = 0; i < edge_count_; ++i) {
      for (Index j = i; j < edge_count_; ++j)
        *form++ = gained[i * stride + j] - lost[i * stride + j];
    }
  }
  return log_determinant;
}

// The cosines of a band sum to a difference of two sines, and those follow a recurrence in h.
std::vector<double> CosineLikelihood::band_kernel(const double* form) const {
  const auto n = static_cast<double>(n_);
  const Index count = simd::padded(band_count() + 1);
  std::vector<double> now(count), before(count), doubled(count), kernel(2 * n_);
  for (Index b = 0; b <= band_count(); ++b) {
    const double drop = (b > 0 ? form[b - 1] : 0) - (b < band_count() ? form[b] : 0);
    const double edge = static_cast<double>(starts_[b]) - 0.5;
    kernel[0] += drop * edge / n;
    now[b] = drop * std::sin(kPi * edge / n);
    doubled[b] = 2 * std::cos(kPi * edge / n);
  }
  simd::vectorised([&] {
    double *sines = now.data(), *earlier = before.data();
    const std::complex<double> step = std::polar(1.0, kPi / (2 * n));
    std::complex<double> turn = step;
    for (Index h = 1; h <= n_; ++h, turn *= step, std::swap(sines, earlier)) {
      simd::Doubles totals{};
      for (Index b = 0; b < count; b += simd::kDoubleLanes) {
        const simd::Doubles sine = simd::load(sines + b);
        totals += sine;
        simd::store(earlier + b, simd::load(&doubled[b]) * sine - simd::load(earlier + b));
      }
      kernel[h] = simd::sum(totals) / (2 * n * turn.imag());
    }
  });
  std::reverse_copy(kernel.begin() + 1, kernel.begin() + n_, kernel.begin() + n_ + 1);
  return kernel;
}

void CosineLikelihood::write_precision(const double* form, const double* kernel,
                                       const std::vector<Index>& times,
                                       const std::vector<double>& edges, PanelFactor& out) const {
  const auto count = static_cast<Index>(times.size());
  for (Index i = 0; i < count; ++i) {
    double* row = &out(i, 0);
    for (Index j = 0; j <= i; ++j) {
      row[j * PanelFactor::kRows] = kernel[times[i] - times[j]] + kernel[times[i] + times[j] + 1];
    }
  }
  std::vector<double> weighted(edges.size());
  const Eigen::Map<const Eigen::MatrixXd> given(edges.data(), simd::padded(count), 2 * edge_count_);
  Eigen::Map<Eigen::MatrixXd> negated(weighted.data(), given.rows(), given.cols());
  form += band_count();
  for (const Index first : {Index{0}, edge_count_}) {
    for (Index i = first; i < first + edge_count_; ++i) {
      for (Index j = i; j < first + edge_count_; ++j, ++form) {
        negated.col(i) -= *form * given.col(j);
        if (j > i) negated.col(j) -= *form * given.col(i);
      }
    }
  }
  out.subtract_product(weighted.data(), edges.data(), 2 * edge_count_);
}

}  // namespace longwave
