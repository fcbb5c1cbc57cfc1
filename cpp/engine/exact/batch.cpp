#include "engine/exact/batch.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <optional>
#include <utility>

#include "engine/exact/bent_spectra.hpp"
#include "engine/exact/mixture.hpp"
#include "engine/exact/octaves.hpp"
#include "engine/exact/sampler.hpp"
#include "engine/exact/screening.hpp"
#include "estimate/swing_screen.hpp"
#include "support/parallel.hpp"

namespace longwave::exact {
namespace {

constexpr double kNormal = 1e12;  // degrees of freedom
constexpr Index kNoiseDraws = 2000;
/// A chain costs as much as a hundred series here, so only a likely swing is worth one.
constexpr double kOddsOfSwinging = 3;
/// Times lie too far apart in memory for the processor to fetch them ahead by itself.
constexpr Index kAhead = 16;

Index shown_count(const NoiseModel& noise) {
  return std::count_if(noise.parameters().begin(), noise.parameters().end(),
                       [](const auto& parameter) { return !parameter.hidden; });
}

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

class Batch::Worker {
 public:
  Worker(const LinearDesign& design, const Request& request)
      : design_(design),
        request_(request),
        tail_((1 - request.level) / 2),
        contrasts_(request.contrasts.lazyProduct(design.to_original).transpose()),
        evidence_(design),
        lattice_(evidence_),
        mixture_(tail_) {
    if (!design.noise.is_flexible()) return;
    bends_.emplace(evidence_, request.seed);
    swings_.emplace(design.size());
  }

  bool summarise(const Eigen::Ref<const Eigen::VectorXd>& series, double* out) {
    // Less noise than this, against the series' own variance, may be none at all.
    constexpr double kLeastNoise = 1e-11;
    if (!standardise(series) || !evidence_.take(observations_)) return false;
    const double draws = bends_                 ? bends_->integrate()
                         : lattice_.integrate() ? std::numeric_limits<double>::infinity()
                                                : 0;
    if (draws == 0) return false;
    const Index mode = evidence_.heaviest();
    const Leaf& leaf = evidence_.leaves[mode];
    const double* variances = &leaf.node->values[design_.noise.shape_count()];
    const double total = std::accumulate(variances, variances + design_.noise.parts().size(), 0.0);
    if (total * evidence_.variance(leaf) < kLeastNoise) return false;
    Rng rng(request_.seed);
    const Eigen::VectorXd residual = evidence_.residual(mode, rng);
    if (bends_ && !looks_steady(evidence_, leaf, residual)) return false;
    if (swings_ && swings_->rough_odds(residual) > kOddsOfSwinging) return false;
    for (const double period : request_.unwanted_periods) {
      if (may_cycle(residual, period)) return false;
    }
    out_ = out;
    *out_++ = draws;
    const bool is_simple =
        bends_ || (design_.noise.parts().size() == 1 && design_.noise.order() == 0);
    is_simple ? write_simple_noise() : write_drawn_noise(rng);
    write_contrasts();
    for (const Octaves::Row& row : Octaves(evidence_, leaf, residual).rows) *out_++ = row.ratio;
    return true;
  }

  /// Series are copied here a few at a time, since neighbours may share their cache lines.
  Eigen::MatrixXd gathered;

 private:
  bool standardise(const Eigen::Ref<const Eigen::VectorXd>& series) {
    const bool has_gaps = std::isnan(series.sum());
    observed_ = series;
    if (has_gaps) {
      const auto end = std::remove_if(observed_.begin(), observed_.end(),
                                      [](double y) { return std::isnan(y); });
      observed_.conservativeResize(end - observed_.begin());
    }
    if (observed_.size() < design_.column_count() + 8 ||
        !is_ordinary(observed_, bends_.has_value()))
      return false;
    Eigen::VectorXd& values = observations_.values = series;
    if (request_.logarithm) {
      if (observed_.minCoeff() <= 0) return false;
      observed_ = observed_.log();
      values = values.array().log();
    }
    const double mean = observed_.mean();
    scale_ = std::sqrt((observed_ - mean).square().mean());
    values = (values.array() - mean) * (1 / scale_);
    return true;
  }

  void write(const Summary& summary, double unit) {
    for (const double value : summary) *out_++ = value * unit;
  }

  /// For one component whose only visible shape, if it has any, is d.
  void write_simple_noise() {
    if (design_.noise.shape_count() > 0) write(memory(), 1);
    // The cube root of an inverse gamma variable's inverse is nearly normal (Wilson and Hilferty).
    const double freedom = evidence_.freedom(), spread = 2 / (9 * freedom);
    const double typical = evidence_.leaves[evidence_.heaviest()].energy;
    double mean = 0, square = 0;
    mixture_.reset(kNormal);
    for (const Leaf& leaf : evidence_.leaves) {
      if (leaf.weight < 1e-9) continue;
      mean += leaf.weight * leaf.energy / (freedom - 2);
      square += leaf.weight * leaf.energy * leaf.energy / ((freedom - 2) * (freedom - 4));
      const double root = std::cbrt(typical / leaf.energy);
      mixture_.add(leaf.weight, root * (1 - spread), root * std::sqrt(spread));
    }
    const Summary roots = mixture_.summary();
    const auto restored = [&](double root) { return typical / (freedom * root * root * root); };
    write({mean, std::sqrt(std::max(square - mean * mean, 0.0)), restored(roots[3]),
           restored(roots[2])},
          scale_ * scale_);
  }

  Summary memory() {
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
  void write_drawn_noise(Rng& rng) {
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

  void write_contrasts() {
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

  const LinearDesign& design_;
  const Request& request_;
  double tail_;
  /// (working columns, contrasts).
  Eigen::MatrixXd contrasts_;
  Evidence evidence_;
  Lattice lattice_;
  std::optional<BentSpectra> bends_;
  /// A series that swings is left to a chain.
  std::optional<SwingScreen> swings_;
  Mixture mixture_;
  /// The series in hand, what it was divided by, and where its next result goes.
  Observations observations_;
  double scale_ = 1;
  double* out_ = nullptr;
  Eigen::ArrayXd observed_;
  Eigen::VectorXd contrast_;
  Lattice::Draw draw_;
  std::vector<std::pair<double, double>> weighted_;
};

Batch::Batch(std::shared_ptr<const LinearDesign> design, Request request)
    : design_(std::move(design)), request_(std::move(request)) {}
Batch::~Batch() = default;

Index Batch::row_size() const {
  return 4 * (shown_count(design_->noise) + request_.contrasts.rows()) + request_.tested +
         static_cast<Index>(design_->likelihood.octave_edges().size());
}

std::unique_ptr<Batch::Worker> Batch::borrow() {
  const std::scoped_lock lock(mutex_);
  if (idle_.empty()) return std::make_unique<Worker>(*design_, request_);
  std::unique_ptr<Worker> worker = std::move(idle_.back());
  idle_.pop_back();
  return worker;
}

void Batch::summarise(const Table& table, const std::vector<Index>& chosen, int threads,
                      double* out) {
  const auto count = static_cast<Index>(chosen.size());
  const Index n = design_->size(), width = row_size();
  const Index together = std::clamp<Index>(std::min(count / threads, 65536 / n), 1, 32);
  std::atomic<Index> next{0};
  parallel_for(std::min<Index>(threads, count), threads, [&](Index /*thread*/) {
    std::unique_ptr<Worker> worker = borrow();
    worker->gathered.resize(n, together);
    for (Index first = 0; (first = next.fetch_add(together)) < count;) {
      const Index size = std::min(together, count - first);
      for (Index t = 0; t < n; ++t) {
        const double* values = table.values + t * table.time_stride;
        const double* later = values + std::min(kAhead, n - 1 - t) * table.time_stride;
        for (Index i = 0; i < size; i += 4)
          __builtin_prefetch(later + chosen[first + i] * table.series_stride);
        for (Index i = 0; i < size; ++i)
          worker->gathered(t, i) = values[chosen[first + i] * table.series_stride];
      }
      for (Index i = 0; i < size; ++i) {
        throw_if_stopped();
        double* row = out + (first + i) * width;
        if (!worker->summarise(worker->gathered.col(i), row)) {
          std::fill_n(row, width, std::numeric_limits<double>::quiet_NaN());
        }
      }
    }
    const std::scoped_lock lock(mutex_);
    idle_.push_back(std::move(worker));
  });
}

}  // namespace longwave::exact
