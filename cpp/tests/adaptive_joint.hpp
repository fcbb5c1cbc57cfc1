#pragma once
// The adaptive sampler's model, as joint_distribution.hpp needs it.
//
// The forced coefficients and the scale have flat priors, which cannot be simulated from. But the
// whole model is equivariant to them, so the state is put back to zero coefficients and unit scale
// after each sweep, and every statistic is one that does not notice. Known errors fix the unit, so
// with them the scale has a proper prior and is left alone.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/adaptive/step.hpp"
#include "tests/joint_distribution.hpp"

namespace longwave::testing {

inline double cauchy(Rng& rng) { return rng.normal() / rng.normal(); }

inline int categorical(Rng& rng, const StateArray& probabilities) {
  double u = rng.uniform();
  int state = 0;
  while (state + 1 < kStates && (u -= probabilities[state]) > 0) ++state;
  return state;
}

/// Its place and its size, both with light tails.
inline void add_statistic(std::vector<double>& values, double value) {
  values.push_back(std::tanh(value));
  values.push_back(std::tanh(value * value));
}

/// Ways to simulate from another model than the sampler's, which the test must notice.
struct Faults {
  /// These multiply a standard deviation, or its logarithm.
  double noise = 1, tree = 1, errors = 1, loudness = 1, season = 1, widening = 1, learned = 1;
  /// These multiply the log of a jump's weight for its place, and the odds of a learned block.
  double places = 1, block_odds = 1;
  /// The share of swings that are kept.
  double swings = 1;
  /// These multiply the odds of a skew, its curvature, and the chance of a power below zero.
  double skew_odds = 1, curvature = 1, steep_powers = 1;
  /// These multiply a latent value's depth beyond its limit, or its distance from its interval's
  /// middle.
  double depths = 1, off_middle = 1;
  /// This multiplies the chance of the first of some alternatives.
  double first_variant = 1;
};

class AdaptiveJoint : public AdaptiveStep {
 public:
  explicit AdaptiveJoint(const AdaptiveSampler& sampler, Rng rng = Rng(3))
      : AdaptiveStep(sampler, rng) {
    settle(rng);
    for (int i = 0; i < 100; ++i) advance(rng, true);
  }

  void draw_prior(Rng& rng) {
    while (!noise_.assign(sampler_.noise_prior().draw(rng), 1, {}) ||
           (has_swing() && rng.uniform() > faults.swings))
      continue;
    const double scale = sampler_.noise_prior().implied_scale(noise_.point()).value_or(1);
    noise_.assign(noise_.point(), scale, {});
    draw_regression(rng);
    CoarsePrior curve;
    for (double chance = 0; loudness_ && rng.uniform() >= chance;) {
      draw_loudness(rng);
      if (has_wavelet_trend()) curve = CoarsePrior::draw(rng, noise_.block_noise_variance(1));
      chance = curve.present ? shock_odds_share() : 1;
      for (FeatureSampler& kind : features_) {
        draw_features(rng, kind.kind(), kind.features());
        if (is_like_a_shock(kind)) chance *= std::pow(shock_odds_share(), kind.features().size());
        for (const Feature& feature : kind.features())
          chance *= std::pow(kind.kind().weight(feature), faults.places);
      }
    }
    if (loudness_)
      widening_.assign(kPrior.loudness.widening * (rng.exponential() - rng.exponential()));
    if (season_) draw_season(rng);
    write_weights();
    if (!has_wavelet_trend()) return;

    noise_.assign(noise_.point(), scale, curve);
    std::vector<Index> sizes;
    for (const auto& level : grid_->basis.levels()) sizes.push_back(level.size);
    tree_prior_ = TreePrior(sizes, rng);
  }

  void draw_data(Rng& rng) {
    for (double& value : residual_) value = faults.noise * spread() * rng.normal();
    noise_.block_factor().colour(&residual_[1]);
    std::vector<int> parents;
    for (int level = design_.level_count() - 1; level >= 0; --level) {
      const auto [offset, size] = grid_->basis.levels()[level];
      const std::vector<std::int32_t>& order = grid_->time_order[level];
      std::vector<int> states(size);
      for (Index k = 0; k < size; ++k) {
        if (sampler_.has_tree()) {
          states[k] = categorical(
              rng, parents.empty() ? noise_.coarse_prior().root_probabilities()
                                   : tree_prior_.child_probabilities(
                                         level, parents[Generation(*grid_, level).parent_of(k)]));
        }
        const Index index = order.empty() ? offset + k : order[k];
        residual_[index] *=
            std::sqrt(noise_.variance(grid_->table.class_of[index]) * unevenness(index) *
                      std::exp(faults.tree * states[k] * tree_prior_.log_ratio(level)));
      }
      parents = states;
    }
    write_series();
    // The sampler is bound to its measurements, which are data too.
    auto& gaps = const_cast<GapPattern&>(sampler_.gaps());
    for (std::size_t i = 0; i < gaps.measurements.size(); ++i) {
      gaps.measurements[i] = series_[gaps.positions[gaps.missing_count + i]] +
                             faults.errors * rng.normal() / std::sqrt(gaps.precisions[i]);
    }
  }

  std::vector<double> statistics() {
    std::vector<double> values;
    const auto add = [&](double value) { add_statistic(values, value); };
    for (const double coordinate : noise_.point()) add(coordinate);
    add(regression_.inclusion_rate());
    add(std::log(regression_.slab_variance()) / 3);
    add(regression_.coefficients().back());
    add(regression_.coefficients().back() != 0 ? 1 : 0);
    for (std::size_t k = 0; k < design_.blocks().size(); ++k) {
      const double variance = regression_.block_variances()[k];
      if (design_.blocks()[k].prior != Block::Prior::learned) continue;
      add(variance > 0 ? 1 : 0);
      add(variance > 0 ? std::log(variance) / 3 : 0);
      const double first = regression_.coefficients()[design_.blocks()[k].first];
      add(variance > 0 ? first / std::sqrt(variance) / spread() : 0);
    }
    add_residual_statistics(values);
    if (design_.noise().is_flexible()) add(Flexible::bend_count(noise_.point().data()) / 2.0);
    if (design_.noise().swings().is_open()) add(has_swing() ? 1 : 0);
    if (loudness_) {
      const Loudness::Law law = loudness_->law().value_or(Loudness::Law{1, 1, 1});
      add(loudness_->is_steady() ? 1 : 0);
      add(widening_.growth());
      for (const double part : {law.step, law.restlessness, law.freedom}) add(std::log(part) / 3);
      for (const Index i :
           {design_.size() - 1, design_.size() - 40, design_.size() / 3, design_.size() / 6}) {
        add(std::log(unevenness(i)));
      }
    }
    for (Index i = 0; season_ && i < design_.phases().waves.cols(); ++i) {
      add(season_->is_steady() ? 0 : 2 * season_->terms()[i]);
    }
    add_feature_statistics(add);
    if (!has_wavelet_trend()) return values;

    const CoarsePrior& coarse = noise_.coarse_prior();
    add(coarse.present ? coarse.log_size / 8 : -1);
    add(coarse.present ? coarse.corner : -1);
    add(coarse.present ? coarse.decay : -1);
    add(1 - coarse.root_probabilities()[0]);
    for (int level = 0; sampler_.has_tree() && level < design_.level_count(); ++level) {
      add(tree_prior_.log_ratio(level) / 4);
      add(tree_prior_.child_probabilities(level, 3)[2]);
    }
    return values;
  }

  void sweep(Rng& rng) {
    advance(rng, false);
    rescale(sampler_.gaps().shared_variance > 0 ? 1 : 1 / spread());
  }

  Faults faults;

 protected:
  [[nodiscard]] bool has_swing() const {
    return design_.noise().is_flexible() &&
           Swing::at(&noise_.point()[Flexible::kSwing]).is_present();
  }

  [[nodiscard]] double spread() const { return std::sqrt(noise_.scale()); }

  /// From the residual and the fit.
  void write_series() {
    std::vector<double> fit(residual_.size());
    regression_.subtract_fit(*grid_, fit, fit);
    for (FeatureSampler& kind : features_) kind.subtract_fit(*grid_, fit);
    for (std::size_t i = 0; i < fit.size(); ++i) series_[i] = residual_[i] - fit[i];
    grid_->transform().inverse(series_.data(), fit);
  }

  /// Multiplies the residual and all whose prior is in units of the noise, and zeroes the forced
  /// coefficients.
  void rescale(double unit) {
    noise_.assign(noise_.point(), noise_.scale() * unit * unit, noise_.coarse_prior());
    Eigen::Map<Eigen::VectorXd> coefficients(regression_.coefficients().data(),
                                             design_.column_count());
    coefficients.head(design_.forced_count()).setZero();
    coefficients.tail(design_.column_count() - design_.first_candidate()) *= unit;
    for (const Block& block : design_.blocks()) {
      if (block.prior == Block::Prior::learned)
        coefficients.segment(block.first, block.end - block.first) *= unit;
    }
    for (FeatureSampler& kind : features_) {
      for (Feature& feature : kind.features()) feature.height *= unit;
    }
    for (double& value : residual_) value *= unit;
  }

 private:
  [[nodiscard]] double unevenness(Index i) const {
    const double loud =
        !loudness_ || loudness_->is_steady() ? 1 : loudness_->weights()[design_.nodes(0)[i]];
    const double seasonal = season_ ? season_->weights()[design_.slots(0)[i]] : 1;
    const double wide = loudness_ ? widening_.weights()[design_.stretches(0)[i]] : 1;
    return std::exp(-faults.loudness * std::log(loud) - faults.season * std::log(seasonal) -
                    faults.widening * std::log(wide));
  }

  void draw_regression(Rng& rng) {
    const double rate = rng.uniform(), slab = 1 / std::pow(rng.normal(), 2);
    std::vector<double> coefficients(design_.column_count()), variances;
    for (const Block& block : design_.blocks()) {
      const bool is_in = block.prior == Block::Prior::learned &&
                         rng.uniform() * (1 + block.odds * faults.block_odds) > 1;
      const double size = is_in ? faults.learned * cauchy(rng) : 0;
      variances.push_back(size * size);
      for (Index j = block.first; j < block.end; ++j)
        coefficients[j] = size * spread() * rng.normal();
    }
    for (Index j = design_.first_candidate(); j < design_.column_count(); ++j)
      coefficients[j] = rng.uniform() < rate ? std::sqrt(slab) * spread() * rng.normal() : 0;
    regression_.assign(coefficients, rate, slab, variances);
  }

  void draw_loudness(Rng& rng) {
    const Loudness::Law law = loudness_->draw_law(rng);
    std::vector<std::uint8_t> levels;
    std::vector<double> factors;
    for (Index cell = 0, level = rng.below(LevelChain::kLevels); cell < design_.cells().count;
         ++cell) {
      if (cell > 0 && rng.uniform() < law.restlessness) {
        level = rng.uniform() < kPrior.loudness.leap_share
                    ? rng.below(LevelChain::kLevels)
                    : std::clamp<Index>(level + 2 * rng.below(2) - 1, 0, LevelChain::kLevels - 1);
      }
      levels.push_back(static_cast<std::uint8_t>(level));
      factors.push_back(law.freedom / 2 / rng.gamma(law.freedom / 2));
    }
    const bool uneven = rng.uniform() * (1 + kPrior.loudness.odds) > 1;
    loudness_->assign(uneven ? std::optional(law) : std::nullopt, {levels, factors});
  }

  void draw_season(Rng& rng) {
    Eigen::VectorXf terms;
    do {
      terms = season_->prior_spreads();
      for (float& term : terms) term *= static_cast<float>(rng.normal());
      if (rng.uniform() * (1 + kPrior.loudness.season_odds) < 1) terms.resize(0);
    } while (!season_->assign(terms));
  }

  template <class Add>
  void add_feature_statistics(Add add) const {
    for (const FeatureSampler& kind : features_) {
      add(static_cast<double>(kind.features().size()) / 2);
      double heights = 0, widths = 0, places = 0, near_ends = 0;
      for (const Feature& feature : kind.features()) {
        heights +=
            std::tanh(std::abs(feature.height) / spread() / kind.kind().typical_height(feature));
        near_ends += 1 - kind.kind().weight(feature);
        widths += feature.width - feature.form;
        places +=
            2 * static_cast<double>(feature.position) / static_cast<double>(design_.size()) - 1;
      }
      for (const double total : {heights, widths, places, near_ends}) add(total);
    }
  }

  void draw_features(Rng& rng, const FeatureKind& kind, std::vector<Feature>& features) {
    const DefaultPrior::Features& prior = kind.prior;
    std::vector<double> weights{1, prior.first_odds};
    while (weights.size() <= prior.most) weights.push_back(weights.back() * prior.further_odds);
    std::partial_sum(weights.begin(), weights.end(), weights.begin());
    features.resize(
        std::lower_bound(weights.begin(), weights.end(), rng.uniform() * weights.back()) -
        weights.begin());
    for (Feature& feature : features) {
      kind.propose(rng, feature);  // for its width and form
      feature.position = rng.below(design_.size());
      while (kind.proposal_ratio(feature) == 0) feature.position = rng.below(design_.size());
      feature.height = kind.typical_height(feature) * spread() * cauchy(rng);
    }
  }

  void add_residual_statistics(std::vector<double>& values) {
    std::vector<double> block(residual_.begin() + 1, residual_.begin() + grid_->coarse_size());
    noise_.block_factor().whiten(block.data());
    for (Index i = 0; i < 3; ++i) values.push_back(std::tanh(block[i] * block[i] / noise_.scale()));
    double total = 0;
    for (const auto& [offset, size] : grid_->basis.levels()) {
      values.push_back(0);
      for (Index i = offset; i < offset + size; ++i) {
        const double variance =
            noise_.scale() * noise_.variance(grid_->table.class_of[i]) * unevenness(i);
        values.back() += std::tanh(residual_[i] * residual_[i] / variance / 4);
      }
      total += values.back();
    }
    values.push_back(total);
    const std::vector<double> noise = residual_series();
    const Index gap = sampler_.gaps().positions[sampler_.gaps().size() / 2];
    values.push_back(std::tanh(std::abs(noise[gap] - noise[gap - 1]) / spread() / 2));
    values.push_back(std::tanh(std::abs(noise[gap] - noise[gap - 8]) / spread() / 4));
    const GapPattern& gaps = sampler_.gaps();
    double errors = 0;
    for (std::size_t i = 0; i < gaps.measurements.size(); ++i) {
      const double error = gaps.measurements[i] - series_[gaps.positions[gaps.missing_count + i]];
      errors += std::tanh(error * error * gaps.precisions[i] / 4);
    }
    values.push_back(errors);
  }
};

/// One of the `Faults`, and its size.
struct Fault {
  double Faults::* which;
  double size;
};

/// Checks that `advance` keeps the joint distribution, and that the same chains catch each fault.
template <class Joint, class... Controls>
void check_advance(Joint&& joint, const JointSettings& settings, Controls... controls) {
  const auto with = [](Fault fault) {
    return [fault](Joint& model, Rng& rng) {
      model.faults = {};
      model.faults.*fault.which = fault.size;
      model.sweep(rng);
    };
  };
  check_joint_distribution(joint, settings, with({&Faults::noise, 1}), with(controls)...);
}

}  // namespace longwave::testing
