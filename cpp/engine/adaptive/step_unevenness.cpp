// The moves of a chain that concern the noise's size along the record.
#include <algorithm>
#include <cmath>

#include "engine/adaptive/step.hpp"

namespace longwave {

void AdaptiveStep::draw_unevenness(Rng& rng, bool trying, bool warming_up) {
  if (!trying && loudness_->is_steady()) return;
  const Index first = grid_->coarse_size(), n = design_.size();
  standardised_.resize(n + simd::kLanes);
  const auto square = [&](Index i, double share, double variance) {
    standardised_[i] = static_cast<float>(share * residual_[i] * residual_[i] / variance);
  };
  simd::vectorised([&] {
    for (Index c = 0; c < grid_->table.class_count(); ++c) {
      const auto [offset, size, level] = grid_->table.classes[c];
      const double variance = noise_.variance(c);
      for (Index i = offset; i < offset + size; ++i) square(i, 1, variance);
    }
  });
  for (const ActiveDetail& detail : tree_.active()) {
    square(detail.index, tree_prior_.inverse_multiplier(detail.level, detail.state),
           noise_.variance(grid_->table.class_of[detail.index]));
  }
  const std::vector<std::uint8_t>& stretches = design_.stretches(grid_index_);
  for (Index i = first; i < n; ++i) standardised_[i] *= widening_.weights()[stretches[i]];
  const std::vector<std::int32_t>& nodes = design_.nodes(grid_index_);
  if (season_ && trying) {
    trend_.resize(n);
    const auto unit = static_cast<float>(1 / noise_.scale());
    for (Index i = first; i < n; ++i) {
      trend_[i] =
          standardised_[i] * unit * (loudness_->is_steady() ? 1 : loudness_->weights()[nodes[i]]);
    }
    season_->draw(rng, design_.slots(grid_index_), trend_.data(), first);
  }
  for (Index i = first; season_ && !season_->is_steady() && i < n; ++i) {
    standardised_[i] *= season_->weights()[design_.slots(grid_index_)[i]];
  }
  const std::optional<double> implied = sampler_.noise_prior().implied_scale(noise_.point());
  const auto gather = [&] {
    const auto [count, energy] = noise_.beyond_details(evidence_);
    loudness_->gather(nodes, standardised_.data(), first, {count, energy, implied});
  };
  gather();
  const bool trades = !loudness_->is_steady() && !implied && !sampler_.has_tree() &&
                      sampler_.feature_kinds().spikes;
  const double attempts = trades ? 2 + 3 * std::min(features_.back().usual_count(), 30.0) : 0;
  for (int attempt = 0; attempt < attempts; ++attempt) {
    if (!trade_wild_point(rng)) continue;
    gather_rest(rng);
    gather();
  }
  std::size_t shocks = noise_.coarse_prior().present ? 1 : 0;
  for (const FeatureSampler& kind : features_)
    shocks += is_like_a_shock(kind) ? kind.features().size() : 0;
  if (trying) loudness_->draw_presence(rng, std::pow(kPrior.uneven_odds_share, shocks));
  loudness_->draw_path(rng, warming_up);
  write_weights();
}

// A far value may be a wild point or lie in a loud cell, and either account rules out a step
// towards the other. So this adds or removes a wild point together with a new loudness around it.
// Its height is proposed as if the noise were steady. Keeps `standardised_` in step.
bool AdaptiveStep::trade_wild_point(Rng& rng) {
  FeatureSampler& sampler = features_.back();
  const FeatureKind& kind = sampler.kind();
  std::vector<Feature>& points = sampler.features();
  const bool adds = rng.uniform() < 0.5;
  if (points.size() == (adds ? kind.prior.most : 0)) return false;
  if (adds) {
    kind.propose(rng, traded_);
    kind.transform(*grid_, traded_);
  } else {
    std::swap(points[rng.below(static_cast<Index>(points.size()))], points.back());
    traded_ = points.back();
  }
  const Index coarse = grid_->coarse_size();
  const SparseCoefficients& column = traded_.column;
  const auto for_each_detail = [&](auto visit) {
    const auto at = [&](Index i, double value) {
      const double seasonal =
          season_ && !season_->is_steady() ? season_->weights()[design_.slots(grid_index_)[i]] : 1;
      visit(i, value,
            seasonal * widening_.weights()[design_.stretches(grid_index_)[i]] /
                noise_.variance(grid_->table.class_of[i]));
    };
    for (Index i = coarse; i < static_cast<Index>(column.leading.size()); ++i)
      at(i, column.leading[i]);
    for (std::size_t k = 0; k < column.indices.size(); ++k) at(column.indices[k], column.values[k]);
  };
  double precision = 1e-12, score = 0;
  for_each_detail([&](Index i, double value, double weight) {
    precision += value * value * weight;
    score += value * residual_[i] * weight;
  });
  const double scale = noise_.scale(), centre = score / precision + (adds ? 0 : traded_.height);
  if (adds) traded_.height = centre + std::sqrt(scale / precision) * rng.normal();
  const double height = traded_.height, added = adds ? -height : height;

  trade_.point = traded_.position;
  trade_.squares.clear();
  for_each_detail([&](Index i, double value, double weight) {
    trade_.squares.emplace_back(design_.nodes(grid_index_)[i],
                                weight * added * value * (2 * residual_[i] + added * value));
  });
  // All that depends on the scale but the details, with the block's residual moved by `moved`.
  const auto beyond = [&](double own_scale, double moved) {
    Eigen::VectorXd block(coarse - 1);
    for (Index i = 1; i < coarse; ++i) block[i - 1] = residual_[i] + moved * column.leading[i];
    noise_.block_factor().whiten(block.data());
    return log_prior_of_sizes(own_scale) -
           (static_cast<double>(coarse - 1) * std::log(own_scale) +
            (block.squaredNorm() + sampler_.least_energy()) / own_scale) /
               2;
  };
  trade_.rest = [&](double ratio) {
    const double next = ratio * scale, without = adds ? scale : next;
    const double odds =
        points.size() == (adds ? 0 : 1) ? kind.prior.first_odds : kind.prior.further_odds;
    // The point's own prior is judged at the new scale, where `beyond` is wrong about it.
    const double typical = kind.typical_height(traded_) * std::sqrt(next);
    const double prior = odds * typical / (kPi * (typical * typical + height * height));
    const double proposal =
        kind.proposal_ratio(traded_) * std::sqrt(precision / (2 * kPi * without));
    return beyond(next, added) - beyond(scale, 0) +
           (adds ? 1 : -1) * (std::log(prior / proposal) +
                              std::pow(height - centre, 2) * precision / (2 * without));
  };
  const std::optional<double> ratio = loudness_->try_change(rng, trade_, scale);
  if (!ratio) return false;
  noise_.rescale(*ratio);
  column.add_to(residual_.data(), added);
  for_each_detail([&](Index i, double /*value*/, double weight) {
    standardised_[i] = static_cast<float>(weight * residual_[i] * residual_[i]);
  });
  adds ? points.push_back(traded_) : points.pop_back();
  return true;
}

double AdaptiveStep::mean_unevenness() const {
  if (!loudness_ || loudness_->is_steady()) return 1;
  const auto [offset, size] = grid_->basis.levels()[0];
  const std::vector<std::int32_t>& cells = design_.nodes(grid_index_);
  double total = 0, count = 0;
  for (Index i = offset; i < offset + size; ++i) {
    if (!loudness_->is_seen(cells[i])) continue;
    total += 1 / weights_[i];
    count += 1;
  }
  return total / count;
}

// Follows `draw_mean`, which leaves the precisions.
void AdaptiveStep::draw_widening(Rng& rng) {
  if (design_.level_count() == 0) return;
  widening_.draw(rng, design_.stretches(grid_index_), residual_, precisions_, grid_->coarse_size(),
                 noise_.scale());
  write_weights();
}

}  // namespace longwave
