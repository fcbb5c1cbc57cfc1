#include "engine/published/remenyi_chain.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "random/gig.hpp"
#include "random/truncated_normal.hpp"
#include "support/dot.hpp"
#include "support/simd.hpp"

namespace longwave::published {
namespace {

using simd::Floats;

constexpr Index kBlock = 256;

/// Phi(-x) / phi(x) for x >= 0, by a polynomial in 3 / (3 + x) fitted to a relative 1e-7.
LONGWAVE_INLINE Floats mills_ratio(const Floats& x) {
  const Floats t = 3.0F / (3.0F + x);
  Floats series = simd::splat(-0.0526941794F);
  for (const float term : {0.209811522F, -0.255081593F, 0.0273262523F, 0.0170658259F, 0.120924531F,
                           0.223086104F, 0.296205793F, 0.333336445F, 0.333333317F}) {
    series = series * t + term;
  }
  return series * t;
}

/// Replaces each residual z by the sign of its signal coefficient, or by zero for the spike. Both z
/// and the Laplace `rate` are in units of the noise. Against the spike, the side with sign s has
/// the likelihood ratio (rate / 2) mills_ratio(rate - s z). Far out the exponential saturates,
/// which leaves the choice as certain as it should be.
void draw_signs(Rng& rng, double share, double rate, float* values, Index count) {
  const auto spike = static_cast<float>(1 - share);
  const auto slab = static_cast<float>(0.5 * share * rate);
  const auto shift = static_cast<float>(rate);
  simd::vectorised([&] {
    LaneRng lanes(rng);
    for (Index k = 0; k < count; k += simd::kLanes) {
      const Floats z = simd::load(values + k);
      const Floats sign = simd::select(z < 0, simd::splat(-1.0F), simd::splat(1.0F));
      const Floats x = shift - sign * z;
      const Floats folded = mills_ratio(simd::select(x < 0, -x, x));
      const Floats same =
          simd::select(x < 0, 2.50662827F * simd::exp(0.5F * x * x) - folded, folded);
      const Floats not_same = spike + slab * mills_ratio(shift + sign * z);
      const Floats place = lanes.uniform() * (not_same + slab * same);
      simd::store(values + k,
                  simd::select(place < spike, {}, simd::select(place < not_same, -sign, sign)));
    }
  });
}

}  // namespace

RemenyiChain::RemenyiChain(const RemenyiModel& model, RemenyiState state)
    : model_(model),
      state_(std::move(state)),
      errors_(model.regression.response - model.regression.columns * state_.beta - state_.signal) {}

void RemenyiChain::advance(Rng& rng, bool /*warming_up*/) {
  draw_selectable(rng);
  draw_forced(rng);
  draw_beta_prior(rng);
  draw_signal(rng);
  draw_signal_prior(rng);
  draw_sigma2(rng);
  draw_scaling(rng);
}

void RemenyiChain::record(Scalars& scalars) const {
  const Regression& regression = model_.regression;
  scalars.noise.push_back(state_.sigma2);
  const double slope = dot(state_.signal.data(), regression.slope_weights.data(), errors_.size());
  regression.record(state_.beta, slope, scalars);
}

void RemenyiChain::draw_trend(Rng& /*rng*/, float* draw, double* mean) {
  model_.regression.write_trend(state_.signal, draw, mean);
}

double RemenyiChain::error_product(Index column) const {
  const Index first = model_.regression.basis.scaling_count();
  return dot(&model_.regression.columns(first, column), &errors_[first], errors_.size() - first);
}

void RemenyiChain::set_beta(Index column, double value) {
  const double change = value - state_.beta[column];
  if (change != 0) errors_ -= change * model_.regression.columns.col(column);
  state_.beta[column] = value;
}

void RemenyiChain::draw_selectable(Rng& rng) {
  const double share = state_.included_share;
  for (const Index i : model_.selectable) {
    const double slab = state_.mixing[i] * state_.eta2;
    const double kept = 1 / (1 + slab * model_.squares[i] / state_.sigma2);
    const double variance = slab * kept;
    const double score = (error_product(i) + model_.squares[i] * state_.beta[i]) / state_.sigma2;
    // The evidence against a covariate can only underflow, however large its coefficient.
    const double out = (1 - share) * std::exp(-0.5 * variance * score * score);
    const bool included = rng.uniform() * (out + share * std::sqrt(kept)) > out;
    set_beta(i, included ? variance * score + std::sqrt(variance) * rng.normal() : 0);
  }
}

void RemenyiChain::draw_forced(Rng& rng) {
  const auto count = static_cast<Index>(model_.forced.size());
  if (count == 0) return;
  Eigen::MatrixXd precision = model_.forced_gram / state_.sigma2;
  precision.diagonal().array() += model_.prior.forced_precision;
  Eigen::VectorXd shift(count);
  for (Index k = 0; k < count; ++k) {
    const Index i = model_.forced[k];
    shift[k] = error_product(i) / state_.sigma2 - model_.prior.forced_precision * state_.beta[i];
  }
  const Eigen::VectorXd change = draw_gaussian(rng, std::move(precision), std::move(shift));
  for (Index k = 0; k < count; ++k) {
    set_beta(model_.forced[k], state_.beta[model_.forced[k]] + change[k]);
  }
}

void RemenyiChain::draw_beta_prior(Rng& rng) {
  double included = 0;
  double squares = 0;
  for (const Index i : model_.selectable) {
    const double square = state_.beta[i] * state_.beta[i];
    state_.mixing[i] = square > 0 ? gig(rng, 0.5, 2, square / state_.eta2) : rng.exponential();
    included += square > 0 ? 1 : 0;
    squares += square / state_.mixing[i];
  }
  const double excluded = static_cast<double>(model_.selectable.size()) - included;
  state_.eta2 = (model_.prior.eta2_scale + 0.5 * squares) / rng.gamma(2 + 0.5 * included);
  state_.included_share = rng.beta(1 + included, 1 + excluded);
}

void RemenyiChain::draw_signal(Rng& rng) {
  if (!model_.regression.has_signal()) return;
  const double sd = std::sqrt(state_.sigma2);
  const double per_sd = 1 / sd;
  const double rate = state_.tau * sd;
  const auto& levels = model_.regression.basis.levels();
  std::array<float, kBlock> signs{};
  for (std::size_t j = 0; j < levels.size(); ++j) {
    const Index end = levels[j].first + levels[j].count;
    for (Index first = levels[j].first; first < end; first += kBlock) {
      const Index count = std::min(kBlock, end - first);
      double* errors = &errors_[first];
      double* signal = &state_.signal[first];
      for (Index k = 0; k < count; ++k) {
        errors[k] += signal[k];
        signal[k] = 0;
        signs[k] = static_cast<float>(errors[k] * per_sd);
      }
      draw_signs(rng, state_.slab_shares[j], rate, signs.data(), count);
      for (Index k = 0; k < count; ++k) {
        if (signs[k] == 0) continue;
        signal[k] = signs[k] * sd * normal_excess(rng, rate - signs[k] * errors[k] * per_sd);
        errors[k] -= signal[k];
      }
    }
  }
}

void RemenyiChain::draw_signal_prior(Rng& rng) {
  if (!model_.regression.has_signal()) return;
  const auto& levels = model_.regression.basis.levels();
  double shape = 1;
  double rate = 1 / model_.prior.tau_scale;
  for (std::size_t j = 0; j < levels.size(); ++j) {
    const auto signal = state_.signal.segment(levels[j].first, levels[j].count).array();
    const auto in_slab = static_cast<double>((signal != 0).count());
    state_.slab_shares[j] = rng.beta(1 + in_slab, 1 + static_cast<double>(signal.size()) - in_slab);
    shape += in_slab;
    rate += signal.abs().sum();
  }
  state_.tau = rng.gamma(shape) / rate;
}

void RemenyiChain::draw_sigma2(Rng& rng) {
  const Index count = model_.regression.basis.detail_count();
  state_.sigma2 = (model_.prior.sigma2_scale + 0.5 * errors_.tail(count).squaredNorm()) /
                  rng.gamma(2 + 0.5 * static_cast<double>(count));
}

void RemenyiChain::draw_scaling(Rng& rng) {
  const double sd = std::sqrt(state_.sigma2);
  for (Index k = 0; k < model_.regression.basis.scaling_count(); ++k) {
    const double error = sd * rng.normal();
    state_.signal[k] += errors_[k] - error;
    errors_[k] = error;
  }
}

}  // namespace longwave::published
