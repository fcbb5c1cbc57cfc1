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

std::vector<Index> plain_coordinates(const NoisePrior& prior) {
  std::vector<Index> places;
  for (Index i = 0; i < prior.dimension(); ++i) {
    if (!prior.model().parameters()[i].hidden) places.push_back(i);
  }
  return places;
}

/// Typical frequencies of the levels, finest first, and then of the block's polynomials.
std::vector<double> band_angles(const AdaptiveDesign& design) {
  std::vector<double> angles(design.level_count());
  for (int level = 0; level < design.level_count(); ++level)
    angles[level] = std::ldexp(0.66 * kPi, -level);
  Index block = 0;
  for (Index i = 0; i < design.grid_count(); ++i)
    block = std::max(block, design.grid(i).table.block_size);
  for (Index degree = 1; degree <= block; ++degree) {
    angles.push_back(
        std::min(kPi, 2.4 * static_cast<double>(degree) / static_cast<double>(design.size())));
  }
  return angles;
}

}  // namespace

NoiseBlock::NoiseBlock(const AdaptiveDesign& design, const NoisePrior& prior)
    : design_(design),
      prior_(prior),
      grid_(&design.grid(0)),
      frees_slope_(design.has_slope() && !grid_->line_has_details()),
      plain_(plain_coordinates(prior)),
      plain_now_(plain_.size()),
      proposal_(static_cast<Index>(plain_.size()),
                2 / std::sqrt(static_cast<double>(design.size()))) {
  if (prior.model().is_flexible()) {
    const std::vector<double> angles = band_angles(design);
    bends_ = std::make_unique<SpectrumMoves>(angles, design.size(), prior.model().swings());
    now_.bands.score.resize(simd::padded(static_cast<Index>(angles.size())));
    next_.bands = now_.bands = {now_.bands.score, now_.bands.score};
  }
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
  write_curve_variances(smooth_, smooth_variances_);
  return evaluate(now_);
}

// A curve with as many terms as the record has points could leave it no noise.
void NoiseBlock::write_curve_variances(const CoarsePrior& curve, std::vector<float>& out) const {
  curve.variances(grid_->table.block_size, out);
  std::fill(out.begin() + std::min(design_.size() / 4, static_cast<Index>(out.size())), out.end(),
            0);
}

bool NoiseBlock::evaluate(Evaluation& at) const {
  if (!prior_.contains(at.point)) return false;
  const VarianceTable& table = grid_->table;
  at.table.resize(simd::padded(table.weights.rows()));
  const NoisePrior::Shares shares = prior_.write_values(at.point, at.values);
  design_.rule().write_spectrum(prior_.model(), at.values.data(), shares.known, at.spectrum);
  at.known = shares.known / shares.total;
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

// Follows `block_energy`.
double NoiseBlock::block_energy_without_slope(const BlockFactor& factor) {
  const Index size = factor.size();
  line_.assign(size, 0);
  line_[0] = 1;
  factor.whiten(line_.data());
  slope_precision_ = simd::dot(line_.data(), line_.data(), size);
  const double slope = simd::dot(line_.data(), whitened_.data(), size) / slope_precision_;
  for (Index i = 0; i < size; ++i) whitened_[i] -= slope * line_[i];
  return simd::dot(whitened_.data(), whitened_.data(), size);
}

double NoiseBlock::total_count(const NoiseEvidence& evidence) const {
  return static_cast<double>(design_.size() - (frees_slope_ ? 2 : 1)) + evidence.other_count;
}

double NoiseBlock::total_energy(const Evaluation& at, const NoiseEvidence& evidence) {
  const Index count = grid_->table.class_count();
  ratios_.resize(count);
  const double details = simd::vectorised([&] {
    simd::Doubles totals{};
    Index c = 0;
    for (; c + simd::kDoubleLanes <= count; c += simd::kDoubleLanes) {
      const simd::Doubles ratios = simd::load(&evidence.energy[c]) / simd::widened(&at.table[c]);
      simd::store(&ratios_[c], ratios);
      totals += ratios;
    }
    for (; c < count; ++c) totals += {ratios_[c] = evidence.energy[c] / at.table[c], 0, 0, 0};
    return simd::sum(totals);
  });
  const double block = block_energy(at.factor, evidence);
  return details + (frees_slope_ ? block_energy_without_slope(at.factor) : block) +
         evidence.other_energy + kLeastVariance * total_count(evidence);
}

std::pair<double, double> NoiseBlock::beyond_details(const NoiseEvidence& evidence) {
  return {static_cast<double>(grid_->table.block_size) + evidence.other_count,
          block_energy(now_.factor, evidence) + evidence.other_energy +
              kLeastVariance * total_count(evidence)};
}

// Follows `total_energy`, which leaves the block whitened and each class's ratio.
void NoiseBlock::write_band_scores(Evaluation& at, double scale) const {
  const VarianceTable& table = grid_->table;
  std::vector<float>&score = at.bands.score, &information = at.bands.information;
  std::fill(score.begin(), score.end(), 0.0F);
  std::fill(information.begin(), information.end(), 0.0F);
  // A band that is far too loud would send the step much too far.
  const auto add = [&](Index band, double count, double squares, double share) {
    score[band] += static_cast<float>(share * (std::min(squares, 3 * count + 6) - count) / 2);
    information[band] += static_cast<float>(share * share * count / 2);
  };
  for (Index c = 0; c < table.class_count();) {
    const int level = table.classes[c].level;
    const double share = 1 - at.known / at.table[c];
    Index count = 0;
    double squares = 0;
    for (; c < table.class_count() && table.classes[c].level == level; ++c) {
      count += table.classes[c].size;
      squares += ratios_[c];
    }
    add(level, static_cast<double>(count), squares / scale, share);
  }
  for (Index i = frees_slope_ ? 1 : 0; i < table.block_size; ++i) {
    const double variance = block_variance(at, i);
    add(design_.level_count() + i, 1, whitened_[i] * whitened_[i] / scale,
        (variance - at.known) / (variance + smooth_variances_[i]));
  }
}

double NoiseBlock::log_posterior(Evaluation& at, const NoiseEvidence& evidence) {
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
      totals += simd::log(simd::select(inside, simd::load(&at.table[c]), simd::splat(1.0F)));
    }
    return simd::sum(totals);
  });
  const double energy = total_energy(at, evidence);
  if (frees_slope_) log_determinant += std::log(slope_precision_);
  const double count = total_count(evidence);
  const std::optional<double> scale = prior_.implied_scale(at.point);
  if (bends_) write_band_scores(at, scale.value_or(energy / count));
  const double fit = scale ? count * std::log(*scale) + energy / *scale : count * std::log(energy);
  return prior_.log_density(at.point) + smooth_.log_size_density(block_variance(at, 1)) -
         (log_determinant + fit) / 2;
}

void NoiseBlock::search(Rng& rng, const NoiseEvidence& evidence) {
  double best = log_posterior(now_, evidence);
  const auto dimension = static_cast<Index>(plain_.size());
  const Index tries = 24 * dimension * std::min<Index>(dimension, 4);
  for (Index attempt = 0; attempt < tries; ++attempt) {
    // Candidates come from the prior, and from the half-way point on close in on the best so far.
    const double progress = 2 * static_cast<double>(attempt) / static_cast<double>(tries) - 1;
    const double reach = std::pow(0.02, std::max(progress, 0.0));
    const std::vector<double> drawn = prior_.draw(rng);
    next_.point = now_.point;
    for (const Index i : plain_) next_.point[i] += reach * (drawn[i] - now_.point[i]);
    if (!evaluate(next_)) continue;
    if (const double found = log_posterior(next_, evidence); found > best) {
      best = found;
      std::swap(now_, next_);
    }
  }
  if (bends_) move_bends(rng, evidence, best, 60, true);
}

double NoiseBlock::move_bends(Rng& rng, const NoiseEvidence& evidence, double current, Index steps,
                              bool climbing) {
  for (Index step = 0; step < steps; ++step) {
    next_.point = now_.point;
    if (!bends_->propose(rng, now_.bands, now_.point.data(), next_.point.data()) ||
        !evaluate(next_))
      continue;
    const double proposed = log_posterior(next_, evidence);
    // From far below a mode the way back is so unlikely that a true sampler would never leave.
    const bool leaps = climbing && proposed > current + 4;
    if (leaps || proposed - current +
                         bends_->log_hastings(next_.bands, now_.point.data(), next_.point.data()) >
                     -rng.exponential()) {
      current = proposed;
      std::swap(now_, next_);
    }
  }
  return current;
}

void NoiseBlock::draw_shape(Rng& rng, const NoiseEvidence& evidence, bool warming_up) {
  const auto dimension = static_cast<Index>(plain_.size());
  if (dimension == 0) return;
  if (!warming_up) proposal_.freeze();
  // Beside the passes over a long series, more steps cost nothing.
  const Index effort = std::clamp<Index>(design_.size() / 4096, 1, 4);
  const Index steps = (dimension > 1 ? 3 * dimension : bends_ ? 1 : 2) * effort;
  double current = log_posterior(now_, evidence);
  if (bends_) current = move_bends(rng, evidence, current, bends_->steps(), warming_up);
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
    for (Index i = 0; i < dimension; ++i) plain_now_[i] = now_.point[plain_[i]];
    const double hastings = proposal_.propose(rng, plain_now_, plain_next_);
    next_.point = now_.point;
    for (Index i = 0; i < dimension; ++i) next_.point[plain_[i]] = plain_next_[i];
    const bool accepted = try_next(hastings);
    if (warming_up) proposal_.learn(accepted ? plain_next_ : plain_now_, accepted);
  }
  for (int attempt = 0; dimension > 1 && attempt < 4; ++attempt) {
    for (const NoiseModel::Part& part : prior_.model().parts()) {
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
                                   const std::function<double(const StateArray&)>& roots, int steps,
                                   double odds_share) {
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
    double hastings = candidate.propose(rng, block_variance(now_, 1));
    if (!candidate.present && !smooth_.present) continue;
    if (candidate.present != smooth_.present)
      hastings += (candidate.present ? 1 : -1) * std::log(odds_share);
    write_curve_variances(candidate, proposed_variances_);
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
