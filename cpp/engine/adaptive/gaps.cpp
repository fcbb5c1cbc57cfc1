#include "engine/adaptive/gaps.hpp"

#include <algorithm>
#include <cmath>

#include "support/parallel.hpp"

namespace longwave {
namespace {

using simd::Floats;
using simd::kLanes;

constexpr int kMostIterations = 400;

}  // namespace

GapSampler::GapSampler(const AdaptiveDesign& design, const GapPattern& pattern)
    : design_(design), pattern_(pattern) {
  if (pattern.size() == 0) return;
  for (auto* values : {&precisions_, &transformed_, &work_})
    values->resize(simd::padded(design.size()));
  for (auto* values : {&solution_, &remainder_, &direction_, &product_}) {
    values->resize(pattern.size());
  }
  measured_.resize(pattern.precisions.size());
  inverse_diagonal_.resize(pattern.precisions.size());
  eliminated_.resize(pattern.missing_count * kLanes);
  for (int lane = 0; lane < kLanes; ++lane) {
    smoother_weights_[lane] = pattern.corners[lane] * pattern.corners[lane];
  }
}

// Everything below is in units of the noise's scale, which keeps single precision in range.
void GapSampler::draw(Rng& rng, const Covariance& covariance, std::vector<double>& residual,
                      std::vector<double>& series) {
  const double scale = covariance.noise.scale();
  covariance.write_precisions(precisions_.data());
  fit_preconditioner(covariance.noise);
  const auto typical_precision = static_cast<float>(1 / covariance.noise.spectrum()[0]);
  for (std::size_t i = 0; i < measured_.size(); ++i) {
    measured_[i] = static_cast<float>(std::min(pattern_.precisions[i] * scale, 1e20));
    inverse_diagonal_[i] = 1 / (typical_precision + measured_[i]);
  }
  draw_right_side(rng, covariance, residual, series);
  const double spread = std::sqrt(scale);
  if (!solve(covariance, spread, residual)) ++unsolved_;
  for (Index i = 0; i < pattern_.size(); ++i)
    series[pattern_.positions[i]] += spread * solution_[i];
}

// Multiplicative updates that bring the ratio of the two spectra towards 1 at the nodes. They go on
// from the last sweep's weights, and bear only on how soon the solver ends.
void GapSampler::fit_preconditioner(const NoiseBlock& noise) {
  const std::vector<double>& nodes = design_.rule().nodes();
  simd::vectorised([&] {
    const Floats corners = simd::load(pattern_.corners.data());
    Floats weights = simd::load(smoother_weights_.data());
    for (int round = 0; round < 2; ++round) {
      Floats wanted{}, given{};
      float constant_wanted = 0;
      float constant_given = 0;
      for (std::size_t node = 0; node + 1 < nodes.size(); node += 2) {
        const auto frequency = static_cast<float>(nodes[node]);
        if (frequency < corners[kLanes - 1] && node > 0) break;
        const float chord = frequency * (1 - frequency * frequency / 26);
        const Floats gains = 1.0F / (corners * corners + chord * chord);
        const float inverse = 1 / (constant_weight_ + simd::sum(weights * gains));
        const float ratio = noise.spectrum()[node] * inverse;
        wanted += gains * (inverse * ratio);
        given += gains * inverse;
        constant_wanted += inverse * ratio;
        constant_given += inverse;
      }
      // A weight that reached zero could never come back.
      const float least = 1e-3F * noise.spectrum()[0];
      weights *= wanted / given;
      weights = simd::max(weights, least * corners * corners);
      constant_weight_ = std::max(constant_weight_ * constant_wanted / constant_given, least);
    }
    simd::store(smoother_weights_.data(), weights);
  });
}

void GapSampler::draw_right_side(Rng& rng, const Covariance& covariance,
                                 const std::vector<double>& residual,
                                 const std::vector<double>& series) {
  const Index n = design_.size();
  const Index coarse = covariance.grid.coarse_size();
  const double unit = 1 / std::sqrt(covariance.noise.scale());
  fill_normal(rng, work_.data(), n);
  const BlockFactor& factor = covariance.noise.block_factor();
  block_.assign(residual.begin() + 1, residual.begin() + coarse);
  factor.whiten(block_.data());
  for (Index i = 1; i < coarse; ++i) block_[i - 1] = work_[i] - unit * block_[i - 1];
  factor.whiten_transposed(block_.data());
  work_[0] = 0;
  std::copy(block_.begin(), block_.end(), work_.begin() + 1);
  simd::vectorised([&] {
    float* __restrict out = work_.data();
    for (Index i = coarse; i < n; ++i) {
      out[i] = std::sqrt(precisions_[i]) * out[i] -
               precisions_[i] * static_cast<float>(unit * residual[i]);
    }
  });
  gather(covariance.grid, remainder_);

  const auto uncertain = static_cast<Index>(measured_.size());
  fill_normal(rng, work_.data(), uncertain);
  for (Index i = 0; i < uncertain; ++i) {
    const Index unknown = pattern_.missing_count + i;
    const double error = pattern_.measurements[i] - series[pattern_.positions[unknown]];
    remainder_[unknown] +=
        std::sqrt(measured_[i]) * work_[i] + measured_[i] * static_cast<float>(unit * error);
  }
}

bool GapSampler::solve(const Covariance& covariance, double spread, std::vector<double>& residual) {
  const Index count = pattern_.size();
  // The squared error left, in standard deviations, summed over all the unknowns.
  const auto tolerance = static_cast<float>(3e-3 * (1 + static_cast<double>(count) / 1000));
  const auto dot = [&](const std::vector<float>& a, const std::vector<float>& b) {
    return simd::vectorised([&] { return simd::dot(a.data(), b.data(), count); });
  };
  std::fill(solution_.begin(), solution_.end(), 0.0F);
  precondition();
  direction_ = product_;
  float error = dot(remainder_, product_);
  for (int iteration = 0; iteration < kMostIterations && error > 0; ++iteration) {
    throw_if_stopped();
    apply_precision(covariance);
    const float curvature = dot(direction_, product_);
    if (!(curvature > 0)) return false;
    const float length = error / curvature;
    simd::vectorised([&] {
      for (Index i = 0; i < count; ++i) solution_[i] += length * direction_[i];
      for (Index i = 0; i < count; ++i) remainder_[i] -= length * product_[i];
      const double step = spread * length;
      const Index n = design_.size();
      for (Index i = 0; i < n; ++i) residual[i] += step * transformed_[i];
    });
    precondition();
    const float next = dot(remainder_, product_);
    // A long step shows that the preconditioner understates the error by that much.
    if (next * std::max(length, 1.0F) < tolerance) return true;
    const float carried = next / error;
    simd::vectorised([&] {
      for (Index i = 0; i < count; ++i) direction_[i] = product_[i] + carried * direction_[i];
    });
    error = next;
  }
  return error == 0;
}

void GapSampler::apply_precision(const Covariance& covariance) {
  const Grid& grid = covariance.grid;
  std::fill(transformed_.begin(), transformed_.end(), 0.0F);
  for (Index i = 0; i < pattern_.size(); ++i) transformed_[pattern_.positions[i]] = direction_[i];
  grid.transform().forward(transformed_.data(), scratch_);
  block_.assign(transformed_.begin() + 1, transformed_.begin() + grid.coarse_size());
  covariance.noise.block_factor().whiten(block_.data());
  covariance.noise.block_factor().whiten_transposed(block_.data());
  work_[0] = 0;
  std::copy(block_.begin(), block_.end(), work_.begin() + 1);
  simd::vectorised([&] {
    const Index n = design_.size();
    for (Index i = grid.coarse_size(); i < n; ++i) work_[i] = transformed_[i] * precisions_[i];
  });
  gather(grid, product_);
  simd::vectorised([&] {
    const Index first = pattern_.missing_count;
    const Index count = pattern_.size();
    for (Index i = first; i < count; ++i) product_[i] += measured_[i - first] * direction_[i];
  });
}

void GapSampler::precondition() {
  simd::vectorised([&] {
    const Index missing = pattern_.missing_count;
    const std::int32_t* depths = pattern_.depths.data();
    const float* pivots = pattern_.inverse_pivots.data();
    const float* in = remainder_.data();
    float* out = product_.data();
    float* eliminated = eliminated_.data();
    const Floats weights = simd::load(smoother_weights_.data());
    const float constant = constant_weight_;
    // Masks in place of branches, since gaps begin and end unpredictably.
    const auto within_gap = [](const Floats& value, std::int32_t depth) {
      return (Floats)((simd::Ints)value & (depth > 0 ? -1 : 0));
    };
    Floats carried{};
    for (Index i = 0; i < missing; ++i) {
      carried = (in[i] + within_gap(carried, depths[i])) * simd::load(pivots + depths[i] * kLanes);
      simd::store(eliminated + i * kLanes, carried);
    }
    for (Index i = missing - 1; i >= 0; --i) {
      carried = simd::load(eliminated + i * kLanes) +
                within_gap(simd::load(pivots + depths[i] * kLanes), depths[i + 1]) * carried;
      out[i] = constant * in[i] + simd::sum(weights * carried);
    }
    const Index count = pattern_.size();
    for (Index i = missing; i < count; ++i) out[i] = inverse_diagonal_[i - missing] * in[i];
  });
}

void GapSampler::gather(const Grid& grid, std::vector<float>& out) {
  grid.transform().inverse(work_.data(), scratch_);
  for (Index i = 0; i < pattern_.size(); ++i) out[i] = work_[pattern_.positions[i]];
}

}  // namespace longwave
