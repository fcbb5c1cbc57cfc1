#include "sampler/adaptive/jumps.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "sampler/adaptive/tune.hpp"

namespace longwave {
namespace {

constexpr std::size_t kMostJumps = 64;
/// The heights' Cauchy scale, in standard deviations of the noise's innovations.
#define kTypicalHeight TUNE(HEIGHT, 3)

/// The prior odds of one more jump.
double odds_of_another(std::size_t count) {
  if (count == kMostJumps) return 0;
  return count == 0 ? TUNE(JUMP0, 0.5) : TUNE(JUMP1, 0.6);
}

}  // namespace

JumpSampler::JumpSampler(const AdaptiveDesign& design, const JumpSites& sites)
    : design_(design), sites_(sites), detrended_(design.grid(0).transform.filter().moments() > 1) {}

void JumpSampler::transform(const Grid& grid, Jump& jump) const {
  grid.steps(jump.position, jump.column);
  std::fill_n(jump.column.coarse.begin(), detrended_ ? 2 : 1, 0);
}

void JumpSampler::subtract_fit(const Grid& grid, std::vector<double>& residual) {
  for (Jump& jump : jumps_) {
    transform(grid, jump);
    jump.column.add_to(residual.data(), -jump.height);
  }
}

void JumpSampler::add_fit(std::vector<float>& coefficients) const {
  for (const Jump& jump : jumps_) jump.column.add_to(coefficients.data(), jump.height);
}

void JumpSampler::draw(Rng& rng, const Covariance& covariance, std::vector<double>& residual) {
  shares_.resize(design_.size(), 1);
  for (const ActiveDetail& detail : covariance.active) {
    shares_[detail.index] =
        static_cast<float>(covariance.prior.inverse_multiplier(detail.level, detail.state));
  }
  whitened_residual_.clear();
  for (std::size_t i = 0; i < std::min<std::size_t>(jumps_.size(), static_cast<std::size_t>(TUNE(MOVES, 3))); ++i) {
    try_move(rng, covariance, residual);
  }
  // Beside the passes over a long series, more tries cost nothing.
  const Index tries = static_cast<Index>(TUNE(TRIES, 3)) + std::min<Index>(design_.size() / 2048, 30);
  for (Index i = 0; i < tries; ++i) {
    if (rng.uniform() < 0.5) {
      try_birth(rng, covariance, residual);
    } else if (!jumps_.empty()) {
      try_death(rng, covariance, residual);
    }
  }
  for (const ActiveDetail& detail : covariance.active) shares_[detail.index] = 1;
}

JumpSampler::HeightFit JumpSampler::fit_height(const Covariance& covariance,
                                               const std::vector<double>& residual,
                                               const Jump& jump, double in_residual) {
  const StepCoefficients& column = jump.column;
  const BlockFactor& factor = covariance.noise.block_factor();
  if (whitened_residual_.empty()) {
    whitened_residual_.assign(residual.begin() + 1, residual.begin() + 1 + factor.size());
    factor.whiten(whitened_residual_.data());
  }
  whitened_column_.assign(column.coarse.begin() + 1, column.coarse.end());
  factor.whiten(whitened_column_.data());
  double precision = simd::dot(whitened_column_.data(), whitened_column_.data(), factor.size());
  double score = simd::dot(whitened_column_.data(), whitened_residual_.data(), factor.size());
  for (std::size_t i = 0; i < column.indices.size(); ++i) {
    const Index index = column.indices[i];
    const double weighted = column.details[i] * shares_[index] /
                            covariance.noise.variance(covariance.grid.table.class_of[index]);
    precision += weighted * column.details[i];
    score += weighted * residual[index];
  }
  return {score / precision + in_residual, std::sqrt(covariance.noise.scale() / precision)};
}

void JumpSampler::shift(const Jump& jump, double height, std::vector<double>& residual) {
  jump.column.add_to(residual.data(), height);
  whitened_residual_.clear();
}

// Heights are always proposed from their likelihood, which leaves this of the acceptance ratio.
double JumpSampler::log_evidence(double height, HeightFit fit, double scale) {
  const double typical = kTypicalHeight * std::sqrt(scale);
  const double z = fit.mean / fit.spread;
  return z * z / 2 +
         std::log(std::sqrt(2 / kPi) * fit.spread * typical / (typical * typical + height * height));
}

double JumpSampler::log_birth_ratio(const Jump& jump, HeightFit fit, double scale,
                                    std::size_t others) const {
  const auto places = static_cast<double>(design_.size() - 1);
  return log_evidence(jump.height, fit, scale) +
         std::log(odds_of_another(others) / (places * sites_.probability(jump.position)));
}

void JumpSampler::try_move(Rng& rng, const Covariance& covariance, std::vector<double>& residual) {
  Jump& jump = jumps_[rng.below(static_cast<Index>(jumps_.size()))];
  const double u = rng.uniform();
  const double reach = std::pow(static_cast<double>(design_.size()), u * u * u);
  candidate_.position = jump.position + std::lround(reach * rng.normal());
  if (candidate_.position < 1 || candidate_.position >= design_.size()) return;
  shift(jump, jump.height, residual);
  const HeightFit before = fit_height(covariance, residual, jump, 0);
  HeightFit after = before;
  const bool moved = candidate_.position != jump.position;
  if (moved) {
    transform(covariance.grid, candidate_);
    after = fit_height(covariance, residual, candidate_, 0);
  }
  const double scale = covariance.noise.scale();
  const auto accepts = [&](double height, HeightFit fit) {
    return log_evidence(height, fit, scale) - log_evidence(jump.height, before, scale) >
           -rng.exponential();
  };
  // The height alone first, so that it mixes even where the place is certain.
  if (const double height = before.mean + before.spread * rng.normal(); accepts(height, before)) {
    jump.height = height;
  }
  candidate_.height = after.mean + after.spread * rng.normal();
  if (moved && accepts(candidate_.height, after)) std::swap(jump, candidate_);
  shift(jump, -jump.height, residual);
}

void JumpSampler::try_birth(Rng& rng, const Covariance& covariance, std::vector<double>& residual) {
  candidate_.position = sites_.draw(rng);
  transform(covariance.grid, candidate_);
  const HeightFit fit = fit_height(covariance, residual, candidate_, 0);
  candidate_.height = fit.mean + fit.spread * rng.normal();
  if (log_birth_ratio(candidate_, fit, covariance.noise.scale(), jumps_.size()) > -rng.exponential()) {
    shift(candidate_, -candidate_.height, residual);
    jumps_.push_back(candidate_);
  }
}

void JumpSampler::try_death(Rng& rng, const Covariance& covariance, std::vector<double>& residual) {
  Jump& jump = jumps_[rng.below(static_cast<Index>(jumps_.size()))];
  const HeightFit fit = fit_height(covariance, residual, jump, jump.height);
  if (log_birth_ratio(jump, fit, covariance.noise.scale(), jumps_.size() - 1) < rng.exponential()) {
    shift(jump, jump.height, residual);
    std::swap(jump, jumps_.back());
    jumps_.pop_back();
  }
}

double JumpSampler::slide_within_gaps(Rng& rng, const GapPattern& gaps,
                                      std::vector<double>& series) {
  double slope_change = 0;
  for (Jump& jump : jumps_) {
    const auto [start, end] = gaps.gap_touching(jump.position);
    if (start == end) continue;
    const Index lowest = std::max<Index>(start, 1);
    const Index position = lowest + rng.below(std::min(end, design_.size() - 1) - lowest + 1);
    for (Index i = position; i < jump.position; ++i) series[i] += jump.height;
    for (Index i = jump.position; i < position; ++i) series[i] -= jump.height;
    slope_change += jump.height * (unit_slope(position) - unit_slope(jump.position));
    jump.position = position;
  }
  return detrended_ ? slope_change : 0;
}

void JumpSampler::add_evidence(Rng& rng, double scale, NoiseEvidence& evidence) const {
  for (const Jump& jump : jumps_) {
    const double square = jump.height * jump.height;
    const double precision = 2 * rng.exponential() / (kTypicalHeight * kTypicalHeight + square / scale);
    evidence.other_count += 1;
    evidence.other_energy += square * precision;
  }
}

double JumpSampler::slope() const {
  double total = 0;
  for (const Jump& jump : jumps_) total += jump.height * unit_slope(jump.position);
  return detrended_ ? 0 : total;
}

double JumpSampler::unit_slope(Index position) const {
  const auto n = static_cast<double>(design_.size());
  const auto before = static_cast<double>(position);
  return 6 * before * (n - before) / (n * (n * n - 1));
}

}  // namespace longwave
