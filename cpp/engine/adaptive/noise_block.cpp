#include "engine/adaptive/noise_block.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace longwave {
namespace {

constexpr double kImpossible = -std::numeric_limits<double>::infinity();
/// The series has unit variance, so noise below this is rounding, and the scale is kept above it.
constexpr double kLeastVariance = 1e-26;

}  // namespace

NoiseBlock::NoiseBlock(const AdaptiveDesign& design, const NoisePrior& prior)
    : design_(design),
      prior_(prior),
      grid_(&design.grid(0)),
      proposal_(prior.dimension(), 2 / std::sqrt(static_cast<double>(design.size()))) {
  assign(prior.centre(), 1, {});
}

bool NoiseBlock::move_to(const Grid& grid) {
  const Grid* previous = std::exchange(grid_, &grid);
  if (assign(now_.point, scale_, smooth_)) return true;
  grid_ = previous;
  assign(now_.point, scale_, smooth_);
  return false;
}

bool NoiseBlock::assign(const std::vector<double>& point, double scale, const CoarsePrior& smooth) {
  now_.point = point;
  scale_ = scale;
  smooth_ = smooth;
  smooth_.variances(grid_->table.block_size, smooth_variances_);
  return evaluate(now_);
}

bool NoiseBlock::evaluate(Evaluation& at) const {
  if (!prior_.contains(at.point)) return false;
  const VarianceTable& table = grid_->table;
  const Index nodes = table.weights.cols();
  at.spectrum.resize(simd::padded(nodes));
  at.table.resize(simd::padded(table.weights.rows()));
  const NoisePrior::Shares shares = prior_.write_values(at.point, at.values);
  const NoiseModel& model = prior_.model();
  model.spectrum(at.values.data(), design_.nodes(), at.spectrum.data());
  for (float& value : at.spectrum) value += static_cast<float>(shares.known);
  at.spectrum[nodes - 1] *=
      static_cast<float>(FrequencyRule::tail_factor(model.memory(at.values.data())));
  const auto share = static_cast<float>(1 / shares.total);
  // Interpolating a very sharp spectral peak can overshoot below zero.
  const bool positive = simd::vectorised([&] {
    for (float& value : at.spectrum) value *= share;
    table.weights.multiply(at.spectrum.data(), at.table.data());
    int failures = 0;
    for (Index c = 0; c < table.class_count(); ++c) failures += at.table[c] > 1e-30F ? 0 : 1;
    return failures == 0;
  });
  return positive && at.factor.compute(&at.table[table.class_count()], smooth_variances_.data(),
                                       table.block_size);
}

double NoiseBlock::block_variance(const Evaluation& at, Index i) const {
  const VarianceTable& table = grid_->table;
  return at.table[table.class_count() + i * table.block_size - i * (i - 1) / 2];
}

double NoiseBlock::block_energy(const BlockFactor& factor, const NoiseEvidence& evidence) {
  whitened_ = evidence.block;
  factor.whiten(whitened_.data());
  return simd::dot(whitened_.data(), whitened_.data(), factor.size());
}

double NoiseBlock::total_count(const NoiseEvidence& evidence) const {
  return static_cast<double>(design_.size() - 1) + evidence.other_count;
}

double NoiseBlock::total_energy(const Evaluation& at, const NoiseEvidence& evidence) {
  const double details = simd::vectorised([&] {
    const Index count = grid_->table.class_count();
    simd::Doubles totals{};
    Index c = 0;
    for (; c + simd::kDoubleLanes <= count; c += simd::kDoubleLanes) {
      const float* v = &at.table[c];
      totals += simd::load(&evidence.energy[c]) / simd::Doubles{v[0], v[1], v[2], v[3]};
    }
    for (; c < count; ++c) totals[0] += evidence.energy[c] / at.table[c];
    return simd::sum(totals);
  });
  return details + block_energy(at.factor, evidence) + evidence.other_energy +
         kLeastVariance * total_count(evidence);
}

double NoiseBlock::log_posterior(const Evaluation& at, const NoiseEvidence& evidence) {
  const VarianceTable& table = grid_->table;
  double log_determinant = at.factor.log_determinant();
  // A band's logarithm is multiplied by its size, so it needs double precision.
  for (Index c = 0; c < table.band_count; ++c) {
    log_determinant += static_cast<double>(table.classes[c].size) * std::log(double{at.table[c]});
  }
  log_determinant += simd::vectorised([&] {
    simd::Floats totals{};
    for (Index c = table.band_count; c < table.class_count(); c += simd::kLanes) {
      const simd::Ints inside = simd::first_lanes(table.class_count() - c);
      totals += simd::log(inside ? simd::load(&at.table[c]) : simd::splat(1.0F));
    }
    return simd::sum(totals);
  });
  const double energy = total_energy(at, evidence);
  const double count = total_count(evidence);
  const std::optional<double> scale = prior_.implied_scale(at.point);
  const double fit = scale ? count * std::log(*scale) + energy / *scale : count * std::log(energy);
  return prior_.log_density(at.point) + smooth_.log_size_density(block_variance(at, 1)) -
         (log_determinant + fit) / 2;
}

void NoiseBlock::search(Rng& rng, const NoiseEvidence& evidence) {
  double best = log_posterior(now_, evidence);
  const Index dimension = prior_.dimension();
  const Index tries = 24 * dimension * std::min<Index>(dimension, 4);
  for (Index attempt = 0; attempt < tries; ++attempt) {
    // Candidates come from the prior, and from the half-way point on close in on the best so far.
    const double progress = 2 * static_cast<double>(attempt) / static_cast<double>(tries) - 1;
    const double reach = std::pow(0.02, std::max(progress, 0.0));
    next_.point = prior_.draw(rng);
    for (Index i = 0; i < dimension; ++i) {
      next_.point[i] = now_.point[i] + reach * (next_.point[i] - now_.point[i]);
    }
    if (!evaluate(next_)) continue;
    if (const double found = log_posterior(next_, evidence); found > best) {
      best = found;
      std::swap(now_, next_);
    }
  }
}

void NoiseBlock::draw_shape(Rng& rng, const NoiseEvidence& evidence, bool warming_up) {
  const Index dimension = prior_.dimension();
  if (dimension == 0) return;
  if (!warming_up) proposal_.freeze();
  // Beside the passes over a long series, more steps cost nothing.
  const Index steps =
      (dimension == 1 ? 2 : 3 * dimension) * std::clamp<Index>(design_.size() / 4096, 1, 4);
  double current = log_posterior(now_, evidence);
  const auto try_next = [&](double hastings) {
    const double proposed = evaluate(next_) ? log_posterior(next_, evidence) : kImpossible;
    const bool accepted = proposed - current + hastings > -rng.exponential();
    if (accepted) {
      current = proposed;
      std::swap(now_, next_);
    }
    return accepted;
  };
  for (Index step = 0; step < steps; ++step) {
    const bool accepted = try_next(proposal_.propose(rng, now_.point, next_.point));
    if (warming_up) proposal_.learn(now_.point, accepted);
  }
  for (int attempt = 0; dimension > 1 && attempt < 4; ++attempt) {
    for (const NoiseModel::Part& part : prior_.model().parts()) {
      if (&part != &prior_.model().parts().front()) continue;
      next_.point = now_.point;
      const auto hastings =
          part.component->propose_leap(rng, design_.size(), &next_.point[part.shape]);
      if (hastings) try_next(*hastings);
    }
  }
}

void NoiseBlock::draw_scale(Rng& rng, const NoiseEvidence& evidence) {
  const std::optional<double> implied = prior_.implied_scale(now_.point);
  scale_ =
      implied ? *implied : total_energy(now_, evidence) / 2 / rng.gamma(total_count(evidence) / 2);
}

void NoiseBlock::draw_coarse_prior(Rng& rng, const NoiseEvidence& evidence,
                                   const std::function<double(const StateArray&)>& roots,
                                   int steps) {
  const Index size = grid_->table.block_size;
  const auto block_fit = [&](const BlockFactor& factor) {
    return -(factor.log_determinant() + block_energy(factor, evidence) / scale_) / 2;
  };
  double block_now = block_fit(now_.factor);
  double roots_now = roots(smooth_.root_probabilities());
  for (int step = 0; step < steps; ++step) {
    CoarsePrior candidate = smooth_;
    candidate.propose_roots(rng);
    double roots_next = roots(candidate.root_probabilities());
    if (roots_next - roots_now > -rng.exponential()) {
      roots_now = roots_next;
      smooth_ = candidate;
    }

    candidate = smooth_;
    const double hastings = candidate.propose(rng, block_variance(now_, 1));
    if (!candidate.present && !smooth_.present) continue;
    candidate.variances(size, proposed_variances_);
    if (!next_.factor.compute(block_noise(), proposed_variances_.data(), size)) continue;
    const double block_next = block_fit(next_.factor);
    roots_next = roots(candidate.root_probabilities());
    if (block_next + roots_next - block_now - roots_now + hastings > -rng.exponential()) {
      block_now = block_next;
      roots_now = roots_next;
      smooth_ = candidate;
      std::swap(smooth_variances_, proposed_variances_);
      std::swap(now_.factor, next_.factor);
    }
  }
}

}  // namespace longwave
