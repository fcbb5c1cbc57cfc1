#include "engine/adaptive/features.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "trend/turns.hpp"

namespace longwave {

void FeatureSampler::subtract_fit(const Grid& grid, std::vector<double>& residual) {
  for (Feature& feature : features_) {
    kind_.transform(grid, feature);
    feature.column.add_to(residual.data(), -feature.height);
  }
}

void FeatureSampler::draw_heights(const Context& context) {
  whitened_residual_.clear();
  for (Feature& feature : features_) {
    HeightFit fit = fit_height(context, feature);
    fit.mean += feature.height;
    const double height = fit.mean + fit.spread * context.rng.normal();
    const double typical = kind_.typical_height(feature);
    const double floor = typical * typical * context.covariance.noise.scale();
    if (context.rng.uniform() * (floor + height * height) <
        floor + feature.height * feature.height) {
      const double change = std::exchange(feature.height, height) - height;
      feature.column.add_to(context.residual.data(), change);
      for (std::size_t i = 0; i < whitened_residual_.size(); ++i) {
        whitened_residual_[i] += change * whitened_column_[i];
      }
    }
  }
}

void FeatureSampler::draw(const Context& context, bool warming_up) {
  draw_heights(context);
  if (warming_up) usual_count_ += (static_cast<double>(features_.size()) - usual_count_) / 32;
  const double effort = static_cast<double>(kind_.tries) * (1 + std::min(usual_count_, 1.0)) / 2 +
                        2 * std::min(usual_count_, 20.0);
  if (warming_up && dynamic_cast<const Bends*>(&kind_) != nullptr) try_merge(context);
  // Beside the passes over a long series, more tries cost nothing.
  const std::size_t tries = static_cast<std::size_t>(effort + context.rng.uniform()) +
                            std::min<std::size_t>(context.residual.size() / 8192, 20);
  for (std::size_t i = 0; i < std::min(features_.size(), (tries + 1) / 2); ++i) try_move(context);
  for (std::size_t i = 0; i < tries; ++i) {
    if (context.rng.uniform() < 0.5) {
      try_birth(context);
    } else if (!features_.empty()) {
      try_death(context);
    }
  }
}

FeatureSampler::HeightFit FeatureSampler::fit_height(const Context& context,
                                                     const Feature& feature) {
  const SparseCoefficients& column = feature.column;
  const BlockFactor& factor = context.covariance.noise.block_factor();
  const Index block = factor.size();
  if (whitened_residual_.empty()) {
    whitened_residual_.assign(context.residual.begin() + 1, context.residual.begin() + 1 + block);
    factor.whiten(whitened_residual_.data());
  }
  whitened_column_.assign(column.leading.begin() + 1, column.leading.end());
  factor.whiten(whitened_column_.data());
  return simd::vectorised([&] {
    double* values = whitened_column_.data();
    double precision = simd::dot(values, values, block);
    double score = simd::dot(values, whitened_residual_.data(), block);
    const Index details = static_cast<Index>(whitened_column_.size()) - block;
    for (Index i = block; i < block + details; ++i) values[i] *= context.precisions[i + 1];
    precision += simd::dot(values + block, column.leading.data() + 1 + block, details);
    score += simd::dot(values + block, context.residual.data() + 1 + block, details);
    for (std::size_t i = 0; i < column.indices.size(); ++i) {
      const double weighted = column.values[i] * context.precisions[column.indices[i]];
      precision += weighted * column.values[i];
      score += weighted * context.residual[column.indices[i]];
    }
    return HeightFit{score / precision, std::sqrt(context.covariance.noise.scale() / precision)};
  });
}

void FeatureSampler::add_to_residual(const Context& context, const Feature& feature,
                                     double height) {
  feature.column.add_to(context.residual.data(), height);
  whitened_residual_.clear();
}

// Heights are always proposed from their likelihood, which leaves this of the acceptance ratio.
double FeatureSampler::log_evidence(const Context& context, const Feature& feature,
                                    HeightFit fit) const {
  const double typical =
      kind_.typical_height(feature) * std::sqrt(context.covariance.noise.scale());
  const double z = fit.mean / fit.spread;
  return z * z / 2 + std::log(kind_.weight(feature) * std::sqrt(2 / kPi) * fit.spread * typical /
                              (typical * typical + feature.height * feature.height));
}

double FeatureSampler::log_birth_ratio(const Context& context, const Feature& feature,
                                       HeightFit fit, std::size_t others) const {
  const double odds =
      learned_odds.value_or(others == 0 ? kind_.prior.first_odds : kind_.prior.further_odds);
  return log_evidence(context, feature, fit) +
         std::log(odds * context.odds_share / kind_.proposal_ratio(feature));
}

void FeatureSampler::try_move(const Context& context) {
  Rng& rng = context.rng;
  Feature& feature = features_[rng.below(static_cast<Index>(features_.size()))];
  if (!kind_.nudge(rng, feature, candidate_)) return;
  kind_.transform(context.covariance.grid, candidate_);
  add_to_residual(context, feature, feature.height);
  const HeightFit here = fit_height(context, feature);
  const HeightFit there = fit_height(context, candidate_);
  candidate_.height = there.mean + there.spread * rng.normal();
  if (log_evidence(context, candidate_, there) - log_evidence(context, feature, here) >
      -rng.exponential()) {
    std::swap(feature, candidate_);
  }
  add_to_residual(context, feature, -feature.height);
}

// A sharp bend is often born in two parts, and neither can die while the other stays where it is.
// This move has no reverse, so it is for the warm-up alone.
void FeatureSampler::try_merge(const Context& context) {
  constexpr double kWorthOfOne = 4;  // in log likelihood
  const auto count = static_cast<Index>(features_.size());
  if (count < 2) return;
  std::swap(features_[context.rng.below(count)], features_[count - 1]);
  std::swap(features_[context.rng.below(count - 1)], features_[count - 2]);
  const Feature &one = features_[count - 2], &other = features_[count - 1];
  if (one.height * other.height <= 0) return;
  const double share = other.height / (one.height + other.height);
  candidate_.position =
      one.position + std::lround(share * static_cast<double>(other.position - one.position));
  if (kind_.proposal_ratio(candidate_) == 0) return;
  kind_.transform(context.covariance.grid, candidate_);
  double apart = 0;
  for (const Feature* part : {&one, &other}) {
    add_to_residual(context, *part, part->height);
    const HeightFit fit = fit_height(context, *part);
    apart += part->height * (fit.mean - part->height / 2) / (fit.spread * fit.spread);
  }
  const HeightFit fit = fit_height(context, candidate_);
  if (fit.mean * fit.mean / (2 * fit.spread * fit.spread) > apart - kWorthOfOne) {
    candidate_.height = fit.mean;
    features_.pop_back();
    features_.back() = candidate_;
  } else {
    add_to_residual(context, one, -one.height);
  }
  add_to_residual(context, features_.back(), -features_.back().height);
}

void FeatureSampler::try_birth(const Context& context) {
  if (features_.size() == kind_.prior.most) return;
  kind_.propose(context.rng, candidate_);
  if (kind_.proposal_ratio(candidate_) == 0) return;
  kind_.transform(context.covariance.grid, candidate_);
  const HeightFit fit = fit_height(context, candidate_);
  candidate_.height = fit.mean + fit.spread * context.rng.normal();
  if (log_birth_ratio(context, candidate_, fit, features_.size()) > -context.rng.exponential()) {
    add_to_residual(context, candidate_, -candidate_.height);
    features_.push_back(candidate_);
  }
}

void FeatureSampler::try_death(const Context& context) {
  Feature& feature = features_[context.rng.below(static_cast<Index>(features_.size()))];
  HeightFit fit = fit_height(context, feature);
  fit.mean += feature.height;
  if (log_birth_ratio(context, feature, fit, features_.size() - 1) < context.rng.exponential()) {
    add_to_residual(context, feature, feature.height);
    std::swap(feature, features_.back());
    features_.pop_back();
  }
}

void FeatureSampler::follow(const Context& context) {
  whitened_residual_.clear();
  for (Feature& feature : features_) {
    const double change = fit_height(context, feature).mean;
    feature.height += change;
    add_to_residual(context, feature, -change);
  }
}

double FeatureSampler::log_prior_of_heights(double scale) const {
  double total = 0;
  for (const Feature& feature : features_) {
    const double typical = kind_.typical_height(feature) * std::sqrt(scale);
    total += std::log(typical / (typical * typical + feature.height * feature.height));
  }
  return total;
}

void FeatureSampler::add_evidence(Rng& rng, double scale, NoiseEvidence& evidence) const {
  for (const Feature& feature : features_) {
    const double typical = kind_.typical_height(feature);
    const double square = feature.height * feature.height;
    evidence.other_count += 1;
    evidence.other_energy += square * 2 * rng.exponential() / (typical * typical + square / scale);
  }
}

}  // namespace longwave
