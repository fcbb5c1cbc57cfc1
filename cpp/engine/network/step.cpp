#include "engine/network/step.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/network/prior.hpp"
#include "support/small_matrix.hpp"

namespace longwave::network {
namespace {

/// Each member's sweeps for one draw. The common moves cost about as much as these.
constexpr int kOwnSweeps = 2;

/// A few normal values, from their precision (its lower triangle) and their score.
class SmallGaussian {
 public:
  using Matrix = Eigen::Matrix<double, -1, -1, 0, kMostFactors + 1, kMostFactors + 1>;
  using Vector = Eigen::Matrix<double, -1, 1, 0, kMostFactors + 1, 1>;

  explicit SmallGaussian(Index size)
      : precision(Matrix::Zero(size, size)), score(Vector::Zero(size)) {}

  /// Returns the log of the integral over the values.
  double factor() {
    cholesky_in_place(
        score.size(), [&](Index i, Index j) -> double& { return precision(i, j); }, 0, 1e-14);
    double total = 0;
    for (Index i = 0; i < score.size(); ++i) {
      score[i] = (score[i] - precision.row(i).head(i).dot(score.head(i))) / precision(i, i);
      total += score[i] * score[i] / 2 - std::log(precision(i, i));
    }
    return total;
  }
  /// Follows `factor`.
  [[nodiscard]] VectorXd draw(Rng& rng) const {
    VectorXd values = score;
    for (Index i = score.size() - 1; i >= 0; --i) {
      values[i] = (values[i] + rng.normal()) / precision(i, i);
      values.head(i) -= values[i] * precision.row(i).head(i).transpose();
    }
    return values;
  }

  Matrix precision;
  Vector score;
};

}  // namespace

NetworkStep::NetworkStep(const NetworkSampler& sampler, Rng& rng)
    : sampler_(sampler),
      sites_(sampler.site_count()),
      factors_(sampler.factor_count()),
      common_(sampler.first),
      tilts_(VectorXd::Zero(factors_)),
      series_draw_(sampler),
      excesses_(VectorXd::Zero(sites_)) {
  for (const auto& own : sampler.members)
    members_.emplace_back(std::make_unique<Member>(*own, rng))->settle(rng);
  VectorXd slopes(sites_);
  for (Index i = 0; i < sites_; ++i) slopes[i] = common_.slopes[i] / sampler.places[i].unit;
  slope_ = slopes.mean();
  spread_ = std::hypot(std::sqrt((slopes.array() - slope_).square().mean()), sampler.spread_scale);
  // A turn of the whole region must be found in its series before the sites can take it up.
  for (int sweep = 0; sweep < 30; ++sweep) {
    throw_if_stopped();
    for (const auto& member : members_) member->advance(rng, true);
  }
}

void NetworkStep::advance(Rng& rng, bool warming_up) {
  draw_common(rng);
  draw_turn_odds(rng);
  const auto sweep = [&](Index i) {
    for (int k = 0; k < kOwnSweeps; ++k) members_[i]->advance(rng, warming_up);
  };
  for (Index k = 0; k < factors_; ++k) sweep(sites_ + k);
  const Member::Shape shape = members_[sites_]->draw_shape(rng);
  for (Index i = 0; i < sites_; ++i) {
    members_[i]->set_trend(common_.slopes[i] + tilts_.dot(common_.loadings.col(i)), shape,
                           common_.loadings(0, i), sampler_.places[i].start);
    sweep(i);
  }
  if (!warming_up) write_excesses();
  members_[sites_]->set_trend(regional_slope(), {}, 0, 0);
}

// Slopes are pooled on the Gaussian scales, and reported for the means of what is seen. Those also
// move with each draw's own gain, and as the noise widens. Long records know that best.
void NetworkStep::write_excesses() {
  VectorXd weights(sites_);
  for (Index i = 0; i < sites_; ++i) {
    const Place& place = sampler_.places[i];
    excesses_[i] = members_[i]->excess_slope(place.gain) / place.unit;
    weights[i] = std::pow(static_cast<double>(place.size), 3);
  }
  excess_ = weights.dot(excesses_) / weights.sum();
}

void NetworkStep::draw_common(Rng& rng) {
  tilt_variances_ = tilts_.unaryExpr([&](double tilt) {
    return (std::pow(sampler_.spread_scale, 2) + tilt * tilt) / (2 * rng.exponential());
  });
  for (Index i = 0; i < sites_ + factors_; ++i) {
    const double own =
        i < sites_ ? common_.slopes[i] - sampler_.places[i].unit * slope_ : tilts_[i - sites_];
    members_[i]->open(rng, own, slope_variance(i, spread_));
  }
  common_.series += series_draw_.draw(rng, members_, all_loadings());
  for (Index i = 0; i < sites_; ++i) draw_loadings(rng, i);
  for (Index to = 0; to < factors_; ++to) {
    for (Index from = 0; from < factors_; ++from) {
      if (to != from) draw_shear(rng, to, from);
    }
  }
  draw_slopes(rng);
  for (Index k = 0; k < factors_; ++k) draw_stretch(rng, k);
  draw_loading_variance(rng);
}

VectorXd NetworkStep::offset_of(Index member) const {
  if (member < sites_) return common_.offset(member, sampler_.places[member]);
  const Index k = member - sites_;
  return sampler_.first.series.col(k) - common_.series.col(k) +
         tilts_[k] * centred_times(common_.series.rows());
}

double NetworkStep::slope_variance(Index member, double spread) const {
  if (member >= sites_) return tilt_variances_[member - sites_];
  return std::pow(sampler_.places[member].unit * spread, 2);
}

VectorXd NetworkStep::tilt_by_site() const {
  return VectorXd::NullaryExpr(sites_, [&](Index i) {
    return tilts_.dot(common_.loadings.col(i)) / sampler_.places[i].unit;
  });
}

NetworkStep::Normal NetworkStep::loading_prior(Index factor, Index site) const {
  const double unit = sampler_.places[site].unit;
  if (factor > 0) return {0, loading_breadth(unit)};
  return {unit, loading_variance_ * loading_breadth(unit)};
}

MatrixXd NetworkStep::all_loadings() const {
  MatrixXd all(factors_, sites_ + factors_);
  all << common_.loadings, -MatrixXd::Identity(factors_, factors_);
  return all;
}

void NetworkStep::draw_loadings(Rng& rng, Index site) {
  Member& member = *members_[site];
  const Place& place = sampler_.places[site];
  std::vector<VectorXd> columns;
  SmallGaussian changes(factors_);
  for (Index a = 0; a < factors_; ++a) {
    columns.push_back(member.whitened(common_.series.col(a).segment(place.start, place.size)));
    const VectorXd projected = member.projected(columns.back());
    for (Index b = 0; b <= a; ++b) changes.precision(a, b) = projected.dot(columns[b]);
    const auto [mean, variance] = loading_prior(a, site);
    changes.precision(a, a) += 1 / variance;
    changes.score[a] =
        projected.dot(member.misfit()) + (mean - common_.loadings(a, site)) / variance;
  }
  changes.factor();
  const VectorXd drawn = changes.draw(rng);
  for (Index a = 0; a < factors_; ++a) {
    common_.loadings(a, site) += drawn[a];
    member.shift(drawn[a] * columns[a]);
  }
}

void NetworkStep::draw_loading_variance(Rng& rng) {
  double energy = kLoadingEnergy;
  for (Index i = 0; i < sites_; ++i) {
    const double unit = sampler_.places[i].unit;
    energy += std::pow(common_.loadings(0, i) - unit, 2) / loading_breadth(unit);
  }
  loading_variance_ = energy / 2 / rng.gamma((kLoadingCount + static_cast<double>(sites_)) / 2);
}

// The sites' numbers of jumps are geometric, with one ratio, and so are their numbers of bends. At
// the odds of a series alone, some sites in any large network would seem to have jumped.
void NetworkStep::draw_turn_odds(Rng& rng) {
  std::vector<std::vector<FeatureSampler*>> turns(sites_);
  for (Index i = 0; i < sites_; ++i) turns[i] = members_[i]->turns();
  for (std::size_t kind = 0; kind < turns[0].size(); ++kind) {
    double count = 0;
    for (const auto& own : turns) count += static_cast<double>(own[kind]->features().size());
    const double odds = rng.beta(kTurnWeight + count, kTurnWeight + static_cast<double>(sites_));
    for (const auto& own : turns) own[kind]->learned_odds = odds;
  }
}

// Adds some of one series to another, and makes up for it in the loadings. No site can tell.
void NetworkStep::draw_shear(Rng& rng, Index to, Index from) {
  Member& member = *members_[sites_ + to];
  const VectorXd column = member.whitened(common_.series.col(from));
  const VectorXd projected = member.projected(column);
  double precision = projected.dot(column), score = -projected.dot(member.misfit());
  for (Index i = 0; i < sites_; ++i) {
    const auto [mean, variance] = loading_prior(from, i);
    precision += std::pow(common_.loadings(to, i), 2) / variance;
    score += common_.loadings(to, i) * (common_.loadings(from, i) - mean) / variance;
  }
  const double share = score / precision + rng.normal() / std::sqrt(precision);
  common_.series.col(to) += share * common_.series.col(from);
  common_.loadings.row(from) -= share * common_.loadings.row(to);
  member.shift(-share * column);
}

// Stretches a series and shrinks its loadings, which no site can tell either.
void NetworkStep::draw_stretch(Rng& rng, Index factor) {
  Member& member = *members_[sites_ + factor];
  const auto count = static_cast<double>(sites_);
  double squares = 0, products = 0, at_means = 0;
  for (Index i = 0; i < sites_; ++i) {
    const auto [mean, variance] = loading_prior(factor, i);
    squares += std::pow(common_.loadings(factor, i), 2) / variance;
    products += common_.loadings(factor, i) * mean / variance;
    at_means += mean * mean / variance;
  }
  const auto log_density = [&](double by) {
    return member.log_ratio_to_stretch(by) - (count - 1) * std::log(by) + products / by -
           squares / (2 * by * by) -
           std::log1p(std::pow(by * tilts_[factor] / sampler_.spread_scale, 2));
  };
  double by = 1;
  for (int step = 0; step < 4; ++step) {
    const double next = by * std::exp(2 * rng.normal() / std::sqrt(2 * count + at_means));
    if (log_density(next) - log_density(by) > -rng.exponential()) by = next;
  }
  member.stretch(by);
  tilts_[factor] *= by;
  common_.series.col(factor) *= by;
  common_.loadings.row(factor) /= by;
}

// The regional slope, a slope in each shared series and the sites' own can all stand in for one
// another. So the spread is drawn with them integrated out, and then they are drawn together.
void NetworkStep::draw_slopes(Rng& rng) {
  const Index count = sites_ + factors_;
  MatrixXd effects(factors_ + 1, count);
  effects.topRows(factors_) = all_loadings();
  std::vector<Member::Evidence> evidence;
  for (Index i = 0; i < count; ++i) {
    effects(factors_, i) = sampler_.places[i].unit;
    evidence.push_back(members_[i]->evidence_for_slope());
  }
  const auto fitted = [&](double spread) {
    SmallGaussian changes(factors_ + 1);
    double total = -std::log(spread / sampler_.spread_scale + sampler_.spread_scale / spread);
    for (Index i = 0; i < count; ++i) {
      const auto [precision, score] = evidence[i];
      const double variance = slope_variance(i, spread);
      const double share = 1 / (1 + precision * variance);
      total += (std::log(share) + score * score * variance * share) / 2;
      for (Index a = 0; a <= factors_; ++a) {
        changes.score[a] += share * score * effects(a, i);
        for (Index b = 0; b <= a; ++b)
          changes.precision(a, b) += share * precision * effects(a, i) * effects(b, i);
      }
    }
    total += changes.factor();
    return std::pair(total, changes);
  };
  auto now = fitted(spread_);
  for (int step = 0; step < 6; ++step) {
    const double reach = step % 2 == 0 ? 1.5 : 2 / std::sqrt(static_cast<double>(sites_));
    const double spread = spread_ * std::exp(reach * rng.normal());
    if (auto next = fitted(spread); next.first - now.first > -rng.exponential()) {
      now = std::move(next);
      spread_ = spread;
    }
  }
  const VectorXd changes = now.second.draw(rng);
  slope_ += changes[factors_];
  for (Index k = 0; k < factors_; ++k)
    common_.series.col(k) += changes[k] * centred_times(common_.series.rows());
  for (Index i = 0; i < count; ++i) {
    const auto [precision, score] = evidence[i];
    const double added = effects.col(i).dot(changes);
    const double variance = 1 / (precision + 1 / slope_variance(i, spread_));
    const double own = variance * (score - precision * added) + std::sqrt(variance) * rng.normal();
    if (i < sites_) {
      common_.slopes[i] = effects(factors_, i) * slope_ + own;
    } else {
      tilts_[i - sites_] = own;
    }
    members_[i]->close(rng, added + own, offset_of(i));
  }
}

void NetworkStep::record(Scalars& scalars) const {
  for (Index i = 0; i <= sites_; ++i) members_[i]->record(scalars);
  const VectorXd tilted = tilt_by_site();
  const double regional = regional_slope();
  scalars.noise.push_back(
      std::sqrt(spread_ * spread_ + (tilted.array() - tilted.mean()).square().mean()));
  for (Index i = 0; i < sites_; ++i)
    scalars.noise.push_back(common_.loadings(0, i) / sampler_.places[i].unit);
  for (Index i = 0; i < sites_; ++i)
    scalars.noise.push_back(common_.slopes[i] / sampler_.places[i].unit + tilted[i] + excesses_[i] -
                            regional);
  for (Index i = 0; i < sites_; ++i) scalars.noise.push_back(members_[i]->shared_share());
}

Snapshot NetworkStep::snapshot() const {
  Snapshot taken;
  for (Index i = 0; i <= sites_; ++i) taken.parts.push_back(members_[i]->snapshot());
  const VectorXd regional =
      common_.series.col(0) + (regional_slope() - tilts_[0]) * centred_times(common_.series.rows());
  taken.parts.back().latent_values.assign(regional.begin(), regional.end());
  return taken;
}

Index NetworkStep::unsolved_gaps() const {
  Index total = series_draw_.unsolved();
  for (const auto& member : members_) total += member->unsolved_gaps();
  return total;
}

void NetworkStep::draw_trend(Rng& rng, float* draw, double* mean) {
  for (Index i = 0, first = 0; i <= sites_; first += sampler_.members[i++]->size) {
    if (sampler_.members[i]->has_free_trend)
      members_[i]->draw_trend(rng, draw + first, mean + first);
  }
}

}  // namespace longwave::network
