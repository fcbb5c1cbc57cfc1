// The one step of Ko's sweep that passes over the coefficients.
#include <algorithm>
#include <array>
#include <cmath>

#include "engine/published/ko_chain.hpp"
#include "support/simd.hpp"

namespace longwave::published {
namespace {

using simd::Floats;
using simd::kLanes;

// Blocks stay in the first-level cache, and keep single-precision sums short.
constexpr Index kSignalBlock = 512;

/// Given a residual r, the odds of the slab are slab e^(gain r^2) : spike, and in the slab the
/// error is N(kept r, sd^2).
struct Conditional {
  LONGWAVE_INLINE Conditional(const Floats& noise, const Floats& share, const Floats& slab_variance)
      : kept(noise / (noise + slab_variance)),
        spike(1.0F - share),
        slab(share * simd::sqrt(kept)),
        gain(0.5F * slab_variance / (noise + slab_variance) / noise),
        sd(simd::sqrt(kept * slab_variance)) {}
  Floats kept, spike, slab, gain, sd;
};

/// Splits blocks of residuals into signal and error.
class Splitter {
 public:
  LONGWAVE_INLINE Splitter(const KoModel& model, const Eigen::VectorXd& beta, Rng& rng)
      : model_(model), change_((beta - model.first_beta).cast<float>()), rng_(rng), lanes_(rng) {}

  /// The errors of the packed coefficients [first, first + count), whose signal is written too.
  /// `conditional_at(k)` describes the vector that starts k into the block.
  template <class ConditionalAt>
  LONGWAVE_INLINE const float* split(Index first, Index count, float* signal,
                                     ConditionalAt conditional_at) {
    const float* residuals = find_residuals(first, count);
    if (model_.prior.share_constant == 0) return residuals;

    LaneRng lanes = lanes_;
    for (Index k = 0; k < count; k += kLanes) {
      const Conditional& given = conditional_at(k);
      const Floats r = simd::load(residuals + k);
      const Floats total = given.spike + given.slab * simd::exp(given.gain * r * r);
      simd::store(&in_slab_[k], lanes.uniform() * total > given.spike);
    }
    lanes_ = lanes;

    // Normal draws are the dearest part, so a vector with nothing in the slab uses up none.
    Index wanted = 0;
    for (Index k = 0; k < count; k += kLanes) {
      normals_at_[k / kLanes] = wanted;
      wanted += simd::any(simd::load(&in_slab_[k])) ? kLanes : 0;
    }
    if (wanted > 0) fill_normal(rng_, normals_.data(), wanted);

    for (Index k = 0; k < count; k += kLanes) {
      const Conditional& given = conditional_at(k);
      const Floats r = simd::load(residuals + k);
      const Floats drawn =
          given.kept * r + given.sd * simd::load(&normals_[normals_at_[k / kLanes]]);
      const Floats error = simd::select(simd::load(&in_slab_[k]) != 0, drawn, r);
      simd::store(&errors_[k], error);
      simd::store(signal + k, r - error);
    }
    return errors_.data();
  }

 private:
  LONGWAVE_INLINE const float* find_residuals(Index first, Index count) {
    const float* source = &model_.first_residuals[first];
    for (Index i = 0; i < change_.size(); ++i) {
      const float* column = &model_.columns(first, i);
      const float change = change_[i];
      for (Index k = 0; k < count; k += kLanes) {
        simd::store(&errors_[k], simd::load(source + k) - change * simd::load(column + k));
      }
      source = errors_.data();
    }
    return source;
  }

  const KoModel& model_;
  Eigen::VectorXf change_;
  Rng& rng_;
  LaneRng lanes_;
  alignas(32) std::array<float, kSignalBlock> errors_{};
  alignas(32) std::array<float, kSignalBlock> normals_{};
  alignas(32) std::array<std::int32_t, kSignalBlock> in_slab_{};
  std::array<Index, kSignalBlock / kLanes> normals_at_{};
};

}  // namespace

void KoChain::draw_signal(Rng& rng) {
  const KoPrior& prior = model_.prior;
  const double inverse_sigma2 = 1 / state_.sigma2;
  run_squares_.setZero();
  run_products_.setZero();
  signal_slope_ = 0;

  simd::vectorised([&] {
    Splitter splitter(model_, state_.beta, rng);
    for (Index r = 0; r < run_squares_.size(); ++r) {
      const KoModel::Run& run = model_.runs[r];
      const Conditional given(
          simd::splat(static_cast<float>(state_.sigma2 / precisions_[run.group])),
          simd::splat(static_cast<float>(prior.slab_share(run.level_size))),
          simd::splat(static_cast<float>(prior.slab_variance(run.level_size))));
      for (Index first = run.first; first < run.first + run.count; first += kSignalBlock) {
        const Index count = std::min(kSignalBlock, run.first + run.count - first);
        float* signal = &state_.signal[first];
        const float* errors =
            splitter.split(first, count, signal, [given](Index) { return given; });
        run_squares_[r] += simd::dot(errors, errors, count);
        for (Index i = 0; i < run_products_.rows(); ++i) {
          run_products_(i, r) += simd::dot(errors, &model_.columns(first, i), count);
        }
        if (run.tilts) signal_slope_ += simd::dot(signal, &model_.slope_weights[first], count);
      }
    }

    for (Index done = 0; done < loose_errors_.size(); done += kSignalBlock) {
      const Index count = std::min(kSignalBlock, loose_errors_.size() - done);
      std::array<float, kSignalBlock> precision;
      for (Index k = 0; k < simd::padded(count); ++k) {
        const Index group = model_.loose[done + std::min(k, count - 1)].group;
        precision[k] = static_cast<float>(precisions_[group] * inverse_sigma2);
      }
      const Index first = model_.loose_first + done;
      float* signal = &state_.signal[first];
      const float* errors = splitter.split(first, count, signal, [&](Index k) {
        return Conditional(1.0F / simd::load(&precision[k]), simd::load(&loose_shares_[done + k]),
                           simd::load(&loose_slab_variances_[done + k]));
      });
      std::copy_n(errors, count, &loose_errors_[done]);
      signal_slope_ += simd::dot(signal, &model_.slope_weights[first], count);
    }
  });
}

}  // namespace longwave::published
