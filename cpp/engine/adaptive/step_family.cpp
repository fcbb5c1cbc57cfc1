// The moves of a chain that concern its family: the latent rows, and the skew.
#include <utility>

#include "engine/adaptive/step.hpp"

namespace longwave {

void AdaptiveStep::adopt_rows() {
  series_.resize(design_.size());
  rows_->write_points(rows_->values(), series_);
  const Eigen::Map<const Eigen::VectorXd> fitted(regression_.coefficients().data(),
                                                 design_.column_count());
  departures_.residual = departures_.of(rows_->values()) - design_.departures() * fitted;
}

void AdaptiveStep::draw_rows(Rng& rng) {
  if (!rows_ || sampler_.intervals()->unknown_count == 0) return;
  // A few rows bear on little else, so they wait for the gaps' turn.
  if (50 * sampler_.intervals()->unknown_count < design_.size() && until_full_ > 1) return;
  const int rounds = 8 * sampler_.intervals()->unknown_count > design_.size() ? 2 : 1;
  rows_->draw(rng, covariance(), sampler_.gaps(), rounds, departures_, series_, residual_);
}

double AdaptiveStep::log_prior_of_sizes(double scale) const {
  NoiseEvidence sizes;
  regression_.add_evidence(sizes);
  sizes.other_count += sampler_.observations().prior_count;
  double total = -(sizes.other_count * std::log(scale) + sizes.other_energy / scale) / 2;
  for (const FeatureSampler& kind : features_) total += kind.log_prior_of_heights(scale);
  return total;
}

// Values drawn into the gaps would hold the noise at its present size, and so the skew too. So
// their departures from lines between the observations grow as the observations' own changes do.
double AdaptiveStep::carry_gaps() {
  const std::vector<double> before = residual_series();
  grid_->transform().inverse(change_.data(), scratch_);
  const std::vector<Row>& rows = sampler_.intervals()->rows;
  const auto loudness_weight = [&](Index point) {
    if (design_.level_count() == 0) return 1.0;
    const auto [offset, size] = grid_->basis.levels()[0];
    return weight(offset + point * size / design_.size());
  };
  double was = 1e-300, now = 1e-300;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    const Index from = rows[i - 1].point, to = rows[i].point;
    const double own = loudness_weight(to);
    was += own * std::pow(before[to] - before[from], 2);
    now += own * std::pow(change_[to] - change_[from], 2);
  }
  const double growth = std::sqrt(now / was);
  double carried = 0;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    const Index from = rows[i - 1].point, to = rows[i].point;
    for (Index point = from + 1; point < to; ++point, ++carried) {
      const double share = static_cast<double>(point - from) / static_cast<double>(to - from);
      const auto line = [&](const std::vector<double>& values) {
        return values[from] + share * (values[to] - values[from]);
      };
      const double next = line(change_) + growth * (before[point] - line(before));
      moved_[point] += next - std::exchange(change_[point], next);
    }
  }
  grid_->forward(change_.data(), scratch_);
  return carried * std::log(growth);
}

// A new skew changes every latent value, and alone it would nearly always be refused. So the
// heights and coefficients follow that change linearly, and both variances keep their ratios to
// their sums of squares. Neither step has a Jacobian. Follows `draw_mean`.
double AdaptiveStep::try_skew(Rng& rng, const Skew& skew, double stretch, double needed) {
  const Covariance covariance = this->covariance();
  double ratio = next_rows_->carry(*rows_, skew, stretch) - log_prior_of_sizes(noise_.scale());
  const Eigen::VectorXd of_rows = next_rows_->values() - rows_->values();
  moved_.resize(design_.size());
  rows_->write_points(of_rows, moved_);
  change_ = moved_;
  grid_->forward(change_.data(), scratch_);

  const std::vector<double> coefficients = regression_.coefficients();
  std::vector<double> heights;
  // Wild points come last among the kinds, and would spoil what the others take.
  for (auto kind = features_.rbegin(); kind != features_.rend(); ++kind) {
    for (const Feature& feature : kind->features()) heights.push_back(feature.height);
    kind->follow({rng, covariance, precisions_, change_});
  }
  const double own_before = departures_.energy();
  const Eigen::VectorXd departures = std::exchange(departures_.residual, departures_.of(of_rows));
  regression_.follow(rng, covariance, precisions_, change_, variance_ratio_);
  departures_.residual += departures;
  for (Index i = 0; i < design_.size(); ++i) change_[i] += residual_[i];
  if (10 * sampler_.gaps().missing_count > design_.size()) ratio += carry_gaps();

  const double least = sampler_.least_energy(), own = departures_.energy() / own_before;
  const double growth = (least + covariance.energy(change_, precisions_)) /
                        (least + covariance.energy(residual_, precisions_));
  ratio += log_prior_of_sizes(noise_.scale() * growth) -
           (static_cast<double>(design_.size() - 1) * std::log(growth) +
            (departures_.count() + 1) * std::log(own)) /
               2;
  if (ratio > needed) {
    std::swap(rows_, next_rows_);
    std::swap(residual_, change_);
    for (Index i = 0; i < design_.size(); ++i) series_[i] += moved_[i];
    noise_.rescale(growth);
    departures_.rescale(own);
    return ratio;
  }
  regression_.coefficients() = coefficients;
  departures_.residual = departures;
  auto height = heights.begin();
  for (auto kind = features_.rbegin(); kind != features_.rend(); ++kind) {
    for (Feature& feature : kind->features()) feature.height = *height++;
  }
  return ratio;
}

void AdaptiveStep::draw_skew(Rng& rng, bool warming_up) {
  const auto accepts = [&](SkewPrior::Point point, double stretch, double hastings) {
    const double needed = -hastings - rng.exponential();
    const bool taken = try_skew(rng, sampler_.skew_at(point), stretch, needed) > needed;
    if (taken) skew_point_ = std::move(point);
    return taken;
  };
  // Rows beyond a limit would hold the scale, and it them. The fewer kind says how far it can go.
  if (const Index open = sampler_.intervals()->open_count; 10 * open > design_.size()) {
    const auto fewer = static_cast<double>(std::min(open, rows_->values().size() - open + 1));
    accepts(skew_point_, std::exp(2 * rng.normal() / std::sqrt(fewer)), 0);
  }
  if (sampler_.skew_side() == 0) return;
  if (!warming_up) skew_proposal_.freeze();
  if (sampler_.observations().skewness == Skewness::if_evident && rng.uniform() < 0.3) {
    const bool straight = skew_point_.empty();
    accepts(straight ? SkewPrior::draw(rng) : SkewPrior::Point(), 1,
            (straight ? 1 : -1) * std::log(kPrior.skew.odds));
  }
  SkewPrior::Point next;
  for (int step = 0; step < (warming_up ? 2 : 1) && !skew_point_.empty(); ++step) {
    const double hastings = skew_proposal_.propose(rng, skew_point_, next);
    const std::optional<double> density = SkewPrior::log_density(next);
    const bool taken =
        density &&
        accepts(next, 1,
                hastings + *density - SkewPrior::log_density(skew_point_).value_or(-kUnbounded));
    if (warming_up) skew_proposal_.learn(skew_point_, taken);
  }
}

// From a parabola through a slight skew on each side, unless a strong one does better.
double AdaptiveStep::skew_gain(Rng& rng) {
  draw_mean(rng, true, true);
  const SkewPrior& prior = sampler_.intervals()->skew_prior;
  const double right = try_skew(rng, prior.slight(1), 1, kUnbounded);
  const double left = try_skew(rng, prior.slight(-1), 1, kUnbounded);
  double gain = (right - left) * std::abs(right - left) / (8 * std::max(-right - left, 1e-9));
  for (const double side : {-1, 1}) {
    const double strong = try_skew(rng, prior.at(side, SkewPrior::point(0.95, 0.2)), 1, kUnbounded);
    if (strong > std::abs(gain)) gain = side * strong;
  }
  return gain;
}

void AdaptiveStep::search_skew(Rng& rng) {
  draw_mean(rng, true, true);
  for (const double nearness : {0.1, 0.4, 0.8, 0.95, 0.995}) {
    for (const double power : {0.7, 0.35, 0.0}) {
      const SkewPrior::Point point = SkewPrior::point(nearness, power);
      const double needed = skew_point_.empty() ? -kUnbounded : 0;
      if (try_skew(rng, sampler_.skew_at(point), 1, needed) > needed) skew_point_ = point;
    }
  }
}

}  // namespace longwave
