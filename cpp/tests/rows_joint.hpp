#pragma once
// The adaptive sampler's model with all that is tied to the series' own units: rows that share a
// point, rows in intervals, a skew, and alternatives with a flat prior.
//
// None of those is equivariant, so the flat priors need another way. Regress the latent series on
// the level and the forced columns, and call the coefficients and the log of the residual's size
// its frame. Under the flat priors the frame is flat too, and independent of all else. So the joint
// measure is proper where the frame lies in a box, and can be simulated there. A sampler that keeps
// the whole measure keeps that part if it is run until it is next in the box (Kakutani 1943).
//
// Two priors depend on the data: the skew's, and the scale of the rows' own errors. Here they are
// those of one reference sample, and data that some skew could not have given are left out. That
// shows the sampler to be right for a given prior. It says nothing of whether a prior taken from
// the data is calibrated, nor of the pilots that pick the skew's side: the studies measure those.
#include <Eigen/Cholesky>
#include <functional>
#include <utility>

#include "tests/adaptive_joint.hpp"

namespace longwave::testing {

/// What a row reports, from its number and its true value: the interval's lower and upper ends.
using Instrument = std::function<std::array<double, 2>(Index, double)>;

inline void report(Row& row, const std::array<double, 2>& ends) {
  row.lower = ends[0];
  row.upper = ends[1];
  row.value = std::isinf(ends[0])   ? ends[1]
              : std::isinf(ends[1]) ? ends[0]
                                    : (ends[0] + ends[1]) / 2;
}

class RowsJoint : public AdaptiveJoint {
 public:
  RowsJoint(const AdaptiveSampler& sampler, Instrument instrument)
      : AdaptiveJoint(sampler),
        instrument_(std::move(instrument)),
        reported_(sampler.observations()),
        columns_(Eigen::MatrixXd::Zero(design_.size(), design_.column_count())),
        is_seen_(reported_.values.array().isFinite().cast<double>()) {
    std::vector<double> scratch;
    for (Index j = 0; j < columns_.cols(); ++j) {
      std::copy(grid_->columns[j].begin(), grid_->columns[j].end(), &columns_(0, j));
      grid_->transform().inverse(&columns_(0, j), scratch);
    }
    flat_.resize(design_.size(), 1 + design_.forced_count());
    flat_ << is_seen_, is_seen_.asDiagonal() * columns_.leftCols(design_.forced_count());
    gram_.compute(flat_.transpose().lazyProduct(flat_));
    departures_.residual.setZero();
    own_prior_square_ = departures_.energy();
  }

  /// With data that are then thrown away, since those that are left out bear on the parameters too.
  void draw_prior(Rng& rng) {
    int tries = 0;
    do {
      CHECK(++tries < kMostTries);
      AdaptiveJoint::draw_prior(rng);
      draw_variants(rng);
      draw_own_variances(rng);
      if (sampler_.skew_side() != 0) draw_skew_point(rng);
    } while (!try_data(rng));
  }

  void draw_data(Rng& rng) {
    for (int tries = 0; !try_data(rng); ++tries) CHECK(tries < kMostTries);
  }

  void sweep(Rng& rng) {
    constexpr int kPatience = 400;
    int sweeps = 0;
    do {
      advance(rng, false);
    } while (!is_in_box() && ++sweeps < kPatience);
    // The time to return has no mean, so about 3 in 1,000 are given up. That is too few to move a
    // score with these chains, but might show with twenty times as many.
    returns_ += 1;
    lost_ += sweeps == kPatience ? 1 : 0;
    CHECK(lost_ < 50 + returns_ / 100);
  }

  std::vector<double> statistics() {
    std::vector<double> values = AdaptiveJoint::statistics();
    const auto add = [&](double value) { add_statistic(values, value); };
    for (const double place : frame()) add(place);
    add(std::log(spread()));
    for (Index j = 0; j < design_.first_candidate(); ++j) {
      add(coefficients()[j]);
      add(coefficients()[j] != 0 ? 1 : 0);
    }
    if (!departures_.shared().empty()) {
      const Eigen::ArrayXd precisions = departures_.precisions();
      add(std::log(departures_.variance() / own_prior_square_) / 2);
      values.push_back((departures_.residual.array().square() * precisions / 4).tanh().sum());
      values.push_back((precisions * departures_.variance() / 2).square().tanh().sum());
    }
    if (!rows_) return values;
    add_interval_statistics(values);
    const Skew& skew = rows_->skew();
    add(skew.side);
    add(2 * skew.power - 1);
    add(skew.power < 0 ? 1 : 0);
    for (const int k : {0, 1}) add(skew_point_.empty() ? 0 : skew_point_[k] / 2);
    return values;
  }

  /// Goes to a skew from the prior and back. Returns by how much that fails to undo itself.
  double round_trip_error(Rng& rng) {
    advance(rng, false);
    draw_mean(rng, false);
    const auto state = [&] {
      std::vector<double> all = regression_.coefficients();
      all.insert(all.end(), residual_.begin(), residual_.end());
      all.insert(all.end(), rows_->values().begin(), rows_->values().end());
      all.insert(all.end(), {std::log(spread()), std::log(departures_.variance())});
      return Eigen::ArrayXd(Eigen::ArrayXd::Map(all.data(), static_cast<Index>(all.size())));
    };
    const Eigen::ArrayXd before = state();
    const double there = try_skew(rng, sampler_.skew_at(SkewPrior::draw(rng)), 1.25, -kUnbounded);
    const double back = try_skew(rng, sampler_.skew_at(skew_point_), 0.8, -kUnbounded);
    return std::abs(there + back) + (state() - before).abs().sum();
  }

 private:
  static constexpr int kMostTries = 200'000;
  /// The box, about the reference sample's level of zero and spread of about one.
  static constexpr double kMostCoefficient = 0.4, kMiddleSize = 0.55, kMostLogSize = 0.4;

  Eigen::Map<Eigen::VectorXd> coefficients() {
    return {regression_.coefficients().data(), design_.column_count()};
  }

  /// The box is [-1, 1] in each coordinate. After the frame come the alternatives' coefficients.
  Eigen::VectorXd frame() {
    Eigen::VectorXd variants = Eigen::VectorXd::Zero(design_.column_count());
    for (const Block& block : design_.blocks()) {
      for (Index j = block.first; block.prior == Block::Prior::one_of && j < block.end; ++j)
        variants[j] = coefficients()[j];
    }
    const Eigen::VectorXd rest = is_seen_.cwiseProduct(
        Eigen::VectorXd::Map(series_.data(), design_.size()) - columns_ * variants);
    const Eigen::VectorXd fitted = gram_.solve(flat_.transpose() * rest);
    const double size = (rest - flat_ * fitted).norm() / is_seen_.norm();
    Eigen::VectorXd places(fitted.size() + 1 + variants.size());
    places << fitted.cwiseProduct(flat_sizes()) / kMostCoefficient,
        std::log(size / kMiddleSize) / kMostLogSize, variants / kMostCoefficient;
    return places;
  }

  bool is_in_box() { return frame().cwiseAbs().maxCoeff() < 1 + 1e-9; }

  [[nodiscard]] Eigen::VectorXd flat_sizes() const {
    return flat_.colwise().norm() / is_seen_.norm();
  }

  void move_into_box(Rng& rng) {
    const Index count = flat_.cols();
    const Eigen::VectorXd now = frame();
    const double unit = std::exp(kMostLogSize * (2 * rng.uniform() - 1 - now[count]));
    rescale(unit);
    Eigen::VectorXd shifts = kMostCoefficient * flat_sizes().cwiseInverse();
    for (Index j = 0; j < count; ++j) shifts[j] *= 2 * rng.uniform() - 1 - unit * now[j];
    residual_[0] += shifts[0] * std::sqrt(static_cast<double>(design_.size()));
    coefficients().head(count - 1) = shifts.tail(count - 1);
    write_series();
  }

  void draw_variants(Rng& rng) {
    for (const Block& block : design_.blocks()) {
      if (block.prior != Block::Prior::one_of) continue;
      const double extra = faults.first_variant - 1;
      const double place = rng.uniform() * (static_cast<double>(block.end - block.first) + extra);
      coefficients()[block.first + static_cast<Index>(std::max(place - extra, 0.0))] =
          kMostCoefficient * (2 * rng.uniform() - 1);
    }
  }

  void draw_own_variances(Rng& rng) {
    std::vector<double> factors(departures_.shared().size());
    for (double& factor : factors)
      factor = kPrior.own_freedom / 2 / rng.gamma(kPrior.own_freedom / 2);
    departures_.assign(own_prior_square_ / std::pow(rng.normal(), 2), factors);
  }

  void draw_skew_point(Rng& rng) {
    double power = 0;
    do {
      power = 1 - rng.uniform() * (1 - kPrior.skew.least_power);
    } while (power < 0 && rng.uniform() > faults.steep_powers);
    skew_point_ = SkewPrior::point(rng.uniform(), power);
    if (reported_.skewness == Skewness::if_evident &&
        rng.uniform() * (1 + kPrior.skew.odds * faults.skew_odds) < 1)
      skew_point_.clear();
  }

  /// Returns false for data that are left out.
  bool try_data(Rng& rng) {
    rescale(1 / spread());
    AdaptiveJoint::draw_data(rng);
    move_into_box(rng);
    // The scale's prior is not quite flat where values are rounded.
    if (rng.exponential() < sampler_.least_energy() / (2 * noise_.scale())) return false;

    const auto count = static_cast<Index>(reported_.rows.size());
    Eigen::VectorXd latent = Eigen::VectorXd::Zero(count);
    if (!departures_.shared().empty()) {
      for (Index i = 0; i < count; ++i) {
        const double precision = departures_.precisions()[i];
        if (precision > 0) latent[i] = faults.errors * rng.normal() / std::sqrt(precision);
      }
      departures_.residual = departures_.of(latent);
      latent = departures_.residual + design_.departures() * coefficients();
    }
    for (Index i = 0; i < count; ++i) latent[i] += series_[reported_.rows[i].point];
    return !rows_ || try_rows(rng, latent);
  }

  bool try_rows(Rng& rng, Eigen::VectorXd latent) {
    SkewPrior::Point point = skew_point_;
    if (!point.empty()) point[0] += std::log(faults.curvature);
    const Skew skew = sampler_.skew_at(point);
    const Skew nearest =
        sampler_.skew_side() == 0 ? skew : sampler_.skew_at(SkewPrior::point(1 - 1e-9, 0));
    for (Index i = 0; i < latent.size(); ++i) {
      const std::array<double, 2> ends = instrument_(i, skew.value(latent[i]));
      for (const double end : ends) {
        if (std::isfinite(end) && std::isinf(nearest.latent(end).value)) return false;
      }
      report(reported_.rows[i], ends);
      if (const double middle = (skew.latent(ends[0]).value + skew.latent(ends[1]).value) / 2;
          std::isfinite(middle))
        latent[i] = middle + faults.off_middle * (latent[i] - middle);
    }
    // Rows beyond a limit say little of the frame, so with few others it would be slow to return.
    const RowIntervals fresh(reported_);
    if (4 * fresh.open_count > 3 * latent.size()) return false;
    // The sampler is bound to its intervals, which are the data.
    auto& table = const_cast<RowIntervals&>(*sampler_.intervals());
    table.skew_prior = std::exchange(table, fresh).skew_prior;
    next_rows_ = std::make_unique<LatentRows>(table, skew, rng);
    const_cast<Eigen::VectorXd&>(next_rows_->values()) = latent;
    // All the rest changes nothing unless there is a fault.
    rows_->carry(*next_rows_, sampler_.skew_at(skew_point_), faults.depths);
    const std::vector<double> with_gaps = series_;
    adopt_rows();
    for (const Index gap : sampler_.gaps().positions) series_[gap] = with_gaps[gap];
    move_to(0);
    return is_in_box();
  }

  /// Where the latent values lie in their intervals.
  void add_interval_statistics(std::vector<double>& values) const {
    double below = 0, above = 0, places = 0, squares = 0;
    for (std::size_t i = 0; i < reported_.rows.size(); ++i) {
      if (reported_.rows[i].is_exact()) continue;
      const double lower = rows_->skew().latent(reported_.rows[i].lower).value;
      const double upper = rows_->skew().latent(reported_.rows[i].upper).value;
      const double value = rows_->values()[static_cast<Index>(i)];
      CHECK(value > lower - 1e-9 && value < upper + 1e-9);
      if (std::isinf(lower)) {
        below += std::tanh(upper - value);
      } else if (std::isinf(upper)) {
        above += std::tanh(value - lower);
      } else {
        const double place = (value - lower) / (upper - lower) - 0.5;
        places += place;
        squares += place * place - 1.0 / 12;
      }
    }
    values.insert(values.end(), {below, above, places, squares});
  }

  Instrument instrument_;
  Observations reported_;
  /// By point: the working columns, and the level and the forced ones with zeros in the gaps.
  Eigen::MatrixXd columns_, flat_;
  Eigen::VectorXd is_seen_;
  Eigen::LLT<Eigen::MatrixXd> gram_;
  double own_prior_square_;
  Index returns_ = 0, lost_ = 0;
};

}  // namespace longwave::testing
