#include "engine/exact/summariser.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "engine/exact/octaves.hpp"
#include "engine/exact/sampler.hpp"
#include "engine/exact/screening.hpp"
#include "support/dot.hpp"

namespace longwave::exact {
namespace {

constexpr double kNormal = 1e12;  // degrees of freedom
constexpr Index kNoiseDraws = 2000;
/// A chain costs as much as a hundred series here, so only a likely swing is worth one.
constexpr double kOddsOfSwinging = 3;
constexpr Index kCycleMoments = 5;

Summary summary_of_draws(Eigen::Ref<Eigen::ArrayXd> draws, double tail) {
  const double mean = draws.mean(), sd = std::sqrt((draws - mean).square().mean());
  const auto ranked = [&](double share) {
    double* place = draws.data() + static_cast<Index>(share * static_cast<double>(draws.size()));
    std::nth_element(draws.data(), place, draws.data() + draws.size());
    return *place;
  };
  return {mean, sd, ranked(tail), ranked(1 - tail)};
}

}  // namespace

Summariser::Summariser(const LinearDesign& design, const Request& request, Forms& forms)
    : design_(design),
      request_(request),
      tail_((1 - request.level) / 2),
      contrasts_(request.contrasts.lazyProduct(design.to_original).transpose()),
      evidence_(design, &forms),
      lattice_(evidence_),
      mixture_(tail_) {
  if (!design.noise.is_flexible()) return;
  bends_.emplace(evidence_, request.seed);
  swings_.emplace(design.size());
}

Index Summariser::row_size(const LinearDesign& design, const Request& request) {
  const Index shown =
      std::count_if(design.noise.parameters().begin(), design.noise.parameters().end(),
                    [](const auto& parameter) { return !parameter.hidden; });
  return 4 * (shown + request.contrasts.rows()) + request.tested +
         kCycleMoments * static_cast<Index>(request.cycles.size()) +
         static_cast<Index>(design.likelihood.octave_edges().size());
}

const Eigen::VectorXd& Summariser::completed() const {
  return bends_ && !observations_.complete() ? bends_->completed() : observations_.values;
}

bool Summariser::summarise(const double* series, double* row) {
  // Less noise than this, against the series' own variance, may be none at all.
  constexpr double kLeastNoise = 1e-11;
  Rng rng(request_.seed, 1);
  const double draws = standardise(series) ? integrate(rng) : 0;
  if (!(draws > 0)) return false;
  const Index mode = evidence_.heaviest();
  const Leaf& leaf = evidence_.leaves[mode];
  const double* variances = &leaf.node->values[design_.noise.shape_count()];
  const double total = std::accumulate(variances, variances + design_.noise.parts().size(), 0.0);
  if (total * evidence_.variance(leaf) < kLeastNoise) return false;
  const Eigen::VectorXd residual = evidence_.residual(mode, rng);
  Loudening loudening;
  if (swings_) {
    const Eigen::ArrayXd innovations = innovations_of(evidence_, leaf, residual);
    if (!looks_steady(innovations, design_.season) ||
        swings_->rough_odds(residual) > kOddsOfSwinging)
      return false;
    loudening = loudening_of(innovations);
  }
  out_ = row;
  *out_++ = draws;
  const bool is_simple =
      bends_ || (design_.noise.parts().size() == 1 && design_.noise.order() == 0);
  is_simple ? write_simple_noise(loudening) : write_drawn_noise(rng);
  write_contrasts();
  write_cycles(mode);
  for (const Octaves::Row& own : Octaves(evidence_, leaf, residual).rows) *out_++ = own.ratio;
  return true;
}

bool Summariser::standardise(const double* series) {
  const Index n = design_.size();
  Eigen::VectorXd& values = observations_.values;
  values.resize(n);
  std::copy_n(series, n, values.data());
  const bool has_gaps = std::isnan(dot(series, series, n));
  if (has_gaps) {
    observed_ = values;
    const auto end =
        std::remove_if(observed_.begin(), observed_.end(), [](double y) { return std::isnan(y); });
    observed_.conservativeResize(end - observed_.begin());
  }
  Eigen::VectorXd& observed = has_gaps ? observed_ : values;
  const Index count = observed.size();
  if (count < design_.column_count() + 10 || !is_ordinary(observed, bends_.has_value()) ||
      (has_gaps && !stay_apart(design_.columns, values)))
    return false;
  if (request_.logarithm) {
    if (observed.minCoeff() <= 0) return false;
    values = values.array().log();
    if (has_gaps) observed = observed.array().log();
  }
  const double mean = centre(observed);
  if (has_gaps) values.array() -= mean;
  scale_ = std::sqrt(dot(observed.data(), observed.data(), count) / static_cast<double>(count));
  simd::vectorised([n, own = values.data(), factor = 1 / scale_] {
    for (Index t = 0; t < n; ++t) own[t] *= factor;
  });
  return true;
}

double Summariser::integrate(Rng& rng) {
  if (bends_) return bends_->integrate(observations_, rng);
  return evidence_.take(observations_) && lattice_.integrate()
             ? std::numeric_limits<double>::infinity()
             : 0;
}

void Summariser::write(const Summary& summary, double unit) {
  for (const double value : summary) *out_++ = value * unit;
}

void Summariser::write_simple_noise(const Loudening& loudening) {
  if (design_.noise.shape_count() > 0) write(memory(), 1);
  const double freedom = 4 + (evidence_.freedom() - 4) / loudening.variance;
  const double gain = loudening.mean * (freedom - 2) / (evidence_.freedom() - 2);
  // The cube root of an inverse gamma variable's inverse is nearly normal (Wilson and Hilferty).
  const double spread = 2 / (9 * freedom);
  const double typical = evidence_.leaves[evidence_.heaviest()].energy;
  double mean = 0, square = 0;
  mixture_.reset(kNormal);
  for (const Leaf& leaf : evidence_.leaves) {
    if (leaf.weight < 1e-9) continue;
    mean += leaf.weight * leaf.energy / (freedom - 2);
    square += leaf.weight * leaf.energy * leaf.energy / ((freedom - 2) * (freedom - 4));
    const double root = std::exp(std::log(typical / leaf.energy) / 3);
    mixture_.add(leaf.weight, root * (1 - spread), root * std::sqrt(spread));
  }
  const Summary roots = mixture_.summary();
  const auto restored = [&](double root) { return typical / (freedom * root * root * root); };
  write({mean, std::sqrt(std::max(square - mean * mean, 0.0)), restored(roots[3]),
         restored(roots[2])},
        gain * scale_ * scale_);
}

Summary Summariser::memory() {
  double mean = 0, square = 0;
  weighted_.clear();
  for (const Leaf& leaf : evidence_.leaves) {
    const double d = leaf.node->values[0];
    mean += leaf.weight * d;
    square += leaf.weight * d * d;
    if (bends_ && leaf.weight > 1e-9) weighted_.emplace_back(d, leaf.weight);
  }
  std::sort(weighted_.begin(), weighted_.end());
  const auto quantile = [&](double share) {
    if (!bends_) {
      lattice_.draw({share}, draw_);
      return draw_.point[0];
    }
    auto place = weighted_.begin();
    while (place + 1 < weighted_.end() && (share -= place->second) > 0) ++place;
    return place->first;
  };
  return {mean, std::sqrt(square - mean * mean), quantile(tail_), quantile(1 - tail_)};
}

// The shapes come from an additive recurrence, which covers the cube more evenly than chance.
void Summariser::write_drawn_noise(Rng& rng) {
  constexpr Lattice::Place kSteps{0.8191725133961645, 0.6710436067037893, 0.5497004779019703};
  const NoiseModel& noise = design_.noise;
  Eigen::ArrayXXd draws(kNoiseDraws, noise.parameters().size());
  Lattice::Place place{0.5, 0.5, 0.5};
  std::vector<double> values;
  for (Index i = 0; i < kNoiseDraws; ++i) {
    for (int axis = 0; axis < Lattice::kMostAxes; ++axis) {
      place[axis] += kSteps[axis] - (place[axis] + kSteps[axis] >= 1 ? 1 : 0);
    }
    lattice_.draw(place, draw_);
    draw_noise(evidence_, draw_, rng, values);
    for (Index j = 0; j < draws.cols(); ++j) draws(i, j) = values[j];
  }
  for (Index j = 0; j < draws.cols(); ++j) {
    write(summary_of_draws(draws.col(j), tail_), j < noise.shape_count() ? 1 : scale_ * scale_);
  }
}

void Summariser::write_contrasts() {
  const Index m = design_.column_count();
  double* probabilities = out_ + 4 * contrasts_.cols();
  for (Index c = 0; c < contrasts_.cols(); ++c) {
    // Columns may come in any units, whose squares must not overflow.
    const double unit = contrasts_.col(c).cwiseAbs().maxCoeff();
    contrast_ = contrasts_.col(c) / unit;
    mixture_.reset(evidence_.freedom());
    for (Index i = 0; i < static_cast<Index>(evidence_.leaves.size()); ++i) {
      const Leaf& leaf = evidence_.leaves[i];
      if (leaf.weight < 1e-13) continue;
      double centre = 0, variance = 0;
      for (Index j = 0; j < m; ++j) {
        centre += contrast_[j] * evidence_.coefficients(i)[j];
        const double* row = &leaf.node->covariance[j * simd::padded(m)];
        for (Index k = 0; k < m; ++k) variance += contrast_[j] * row[k] * contrast_[k];
      }
      mixture_.add(leaf.weight, centre, std::sqrt(variance * evidence_.variance(leaf)));
    }
    write(mixture_.summary(), unit * scale_);
    if (c < request_.tested) probabilities[c] = mixture_.sign_probability();
  }
  out_ += request_.tested;
}

void Summariser::write_cycles(Index mode) {
  const Index m = design_.column_count();
  const auto is_in = [](const Request::Cycle& cycle) { return cycle.count > 0; };
  std::fill_n(out_, kCycleMoments * request_.cycles.size(),
              std::numeric_limits<double>::quiet_NaN());
  const Eigen::Map<const Eigen::VectorXd> centre(evidence_.coefficients(mode), m);
  if (std::any_of(request_.cycles.begin(), request_.cycles.end(), is_in)) {
    mean_shift_.setZero(m);
    covariance_.setZero(m, m);
    for (Index i = 0; i < static_cast<Index>(evidence_.leaves.size()); ++i) {
      const Leaf& leaf = evidence_.leaves[i];
      if (leaf.weight < 1e-6) continue;
      const double variance = leaf.energy / (evidence_.freedom() - 2);
      shift_ = Eigen::Map<const Eigen::VectorXd>(evidence_.coefficients(i), m) - centre;
      for (Index j = 0; j < m; ++j) {
        mean_shift_[j] += leaf.weight * shift_[j];
        const double* row = &leaf.node->covariance[j * simd::padded(m)];
        for (Index k = 0; k <= j; ++k)
          covariance_(k, j) += leaf.weight * (variance * row[k] + shift_[j] * shift_[k]);
      }
    }
  }
  const auto product = [&](Index a, Index b) {
    double total = 0;
    for (Index j = a; j < m; ++j) {
      for (Index k = b; k < m; ++k) {
        total += design_.to_original(a, j) * design_.to_original(b, k) *
                 (covariance_(std::min(j, k), std::max(j, k)) - mean_shift_[j] * mean_shift_[k]);
      }
    }
    return total * scale_ * scale_;
  };
  for (const Request::Cycle& cycle : request_.cycles) {
    double* own = std::exchange(out_, out_ + kCycleMoments);
    if (!is_in(cycle)) continue;
    const Index a = cycle.first, b = a + cycle.count - 1;
    for (const Index row : {a, b})
      *own++ = scale_ * design_.to_original.row(row).dot(centre + mean_shift_);
    for (const double moment : {product(a, a), product(a, b), product(b, b)}) *own++ = moment;
  }
}

}  // namespace longwave::exact
