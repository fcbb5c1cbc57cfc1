#include "engine/adaptive/spectrum_moves.hpp"

#include <algorithm>

#include "support/small_matrix.hpp"

namespace longwave {
namespace {

/// Where d and each change lie in the point.
constexpr Index linear_place(int i) { return Index{2} * i; }

/// Corners that could be those of a sum of noises give d a second mode, which half of the steps aim
/// at.
bool aims_at_a_walk(Rng& rng, const double* point) {
  double lowest = HUGE_VAL, highest = -HUGE_VAL;
  for (int k = 1; k <= Flexible::bend_count(point); ++k) {
    lowest = std::min(lowest, point[linear_place(k) - 1]);
    highest = std::max(highest, point[linear_place(k) - 1]);
  }
  return highest - lowest > kPrior.spectrum.sum_span &&
         highest < std::log(kPrior.spectrum.sum_corner) && rng.uniform() < 0.5;
}

}  // namespace

SpectrumMoves::SpectrumMoves(const std::vector<double>& angles, Index n, const SwingRange& swings)
    : bands_(angles),
      corners_(Flexible::corner_range(n)),
      swings_(swings),
      steps_(std::clamp<Index>(n / 250, 3, 12) + (swings.is_open() ? 4 : 0)),
      lift_(bands_.size()) {}

bool SpectrumMoves::add_bend(Rng& rng, double* point) {
  const int count = Flexible::bend_count(point) + 1;
  if (count > Flexible::kMostBends) return false;
  const double range = corners_[1] - corners_[0];
  point[linear_place(count) - 1] = corners_[0] + range * rng.uniform();
  point[linear_place(count)] = 1;
  forward_ -= std::log(range);
  return true;
}

bool SpectrumMoves::remove_bend(Rng& rng, double* point) {
  const int count = Flexible::bend_count(point);
  if (count == 0) return false;
  // Bends are exchangeable, so the last can stand for one picked at random.
  double *picked = point + 1 + 2 * rng.below(count), *last = point + linear_place(count) - 1;
  std::swap_ranges(picked, picked + 2, last);
  std::fill_n(last, 2, 0);
  forward_ += std::log(corners_[1] - corners_[0]);
  return true;
}

bool SpectrumMoves::move_bend(Rng& rng, double* point) {
  const int count = Flexible::bend_count(point);
  const double choice = rng.uniform();
  if (choice < 0.3) return add_bend(rng, point);
  if (count == 0) return true;
  if (choice < 0.6) return remove_bend(rng, point);
  const double u = rng.uniform();
  double& corner = point[1 + 2 * rng.below(count)];
  corner += 1.5 * u * u * rng.normal();
  return corner >= corners_[0] && corner <= corners_[1];
}

// A broad swing and a bend can stand in for each other, so one may come as the other goes.
bool SpectrumMoves::move_swing(Rng& rng, double* point) {
  constexpr double kRemoving = 0.3, kExchanging = 0.5;
  Swing swing = Swing::at(point + Flexible::kSwing);
  if (!swing.is_present()) {
    swing = swings_.draw(rng);
    forward_ = swings_.log_density(swing) - std::log(kRemoving);
    if (rng.uniform() < kExchanging && !remove_bend(rng, point)) return false;
  } else if (rng.uniform() < kRemoving) {
    forward_ = std::log(kRemoving) - swings_.log_density(swing);
    swing = {};
    if (rng.uniform() < kExchanging && !add_bend(rng, point)) return false;
  } else {
    // The data may pin it down closely or hardly at all.
    const double reach = std::pow(0.1, rng.uniform());
    const double turn = 0.25 * reach * rng.normal(), growth = 0.5 * reach * rng.normal();
    swing.log_angle += turn;
    swing.log_width += 0.7 * reach * rng.normal() - turn;
    swing.strength *= std::exp(growth);
    forward_ = -growth;
    redraws_ = rng.uniform() < 0.7;
  }
  swing.write(point + Flexible::kSwing);
  return !swing.is_present() || swings_.contains(swing);
}

void SpectrumMoves::write_lift(const double* from, const double* to) {
  // A band takes in about this share of its frequency on either side.
  constexpr double kBlur = 0.2;
  std::fill(lift_.begin(), lift_.end(), 0.0F);
  if (std::equal(from + Flexible::kSwing, from + Flexible::kValues, to + Flexible::kSwing)) return;
  const Swing::Gain before(Swing::at(from + Flexible::kSwing));
  const Swing::Gain after(Swing::at(to + Flexible::kSwing));
  for (Index b = 0; b < bands_.size(); ++b) {
    const double versine = bands_.versine[b], blur = kBlur * bands_.sine[b];
    lift_[b] = std::log(static_cast<float>(after(versine, blur) / before(versine, blur)));
  }
}

bool SpectrumMoves::propose(Rng& rng, const BandScores& here, const double* from, double* to) {
  forward_ = 0;
  redraws_ = true;
  if (!(swings_.is_open() && rng.uniform() < 0.55 ? move_swing(rng, to) : move_bend(rng, to)))
    return false;
  if (!redraws_) return true;
  write_lift(from, to);
  write_shapes(from, from_shapes_);
  write_shapes(to, to_shapes_);
  const Normal law = scoring_step(here, from, from_shapes_, to_shapes_, 1, aims_at_a_walk(rng, to));
  back_walks_ = aims_at_a_walk(rng, from);
  for (int i = law.size - 1; i >= 0; --i) {
    const double z = rng.normal();
    double value = law.centre[i] + z;
    for (int j = i + 1; j < law.size; ++j) value -= law.factor[j][i] * to[linear_place(j)];
    to[linear_place(i)] = value / law.factor[i][i];
    forward_ += std::log(law.factor[i][i] / std::sqrt(2 * kPi)) - z * z / 2;
  }
  return true;
}

double SpectrumMoves::log_hastings(const BandScores& there, const double* from,
                                   const double* to) const {
  if (!redraws_) return -forward_;
  const Normal law = scoring_step(there, to, to_shapes_, from_shapes_, -1, back_walks_);
  double backward = 0;
  for (int i = 0; i < law.size; ++i) {
    double z = -law.centre[i];
    for (int j = i; j < law.size; ++j) z += law.factor[j][i] * from[linear_place(j)];
    backward += std::log(law.factor[i][i] / std::sqrt(2 * kPi)) - z * z / 2;
  }
  return backward - forward_;
}

void SpectrumMoves::write_shapes(const double* point, std::vector<float>& shapes) const {
  const Index width = bands_.size();
  const int count = Flexible::bend_count(point);
  shapes.resize((count + 1) * width);
  std::copy(bands_.log_gain.begin(), bands_.log_gain.end(), shapes.begin());
  for (int k = 1; k <= count; ++k) {
    const double corner = std::exp(2 * point[linear_place(k) - 1]);
    simd::vectorised([&] {
      for (Index b = 0; b < width; b += simd::kLanes) {
        simd::store(&shapes[k * width + b], Flexible::bend(simd::load(&bands_.versine[b]), corner));
      }
    });
  }
}

SpectrumMoves::Normal SpectrumMoves::scoring_step(const BandScores& bands, const double* point,
                                                  const std::vector<float>& own,
                                                  const std::vector<float>& wanted,
                                                  double lift_sign, bool walks) const {
  const Index width = bands_.size();
  Normal law;
  law.size = static_cast<int>(static_cast<Index>(wanted.size()) / width);
  // Double precision, since the finest bands outweigh the coarsest by up to the series' length.
  std::array<Vector, kMost> products{};
  Vector sums{};
  double total = 1e-9, mean_target = 0;
  simd::vectorised([&] {
    std::array<std::array<simd::Doubles, kMost>, kMost> lane_products{};
    std::array<simd::Doubles, kMost> lane_sums{}, lane_centre{}, shapes{};
    simd::Doubles weights{}, targets{};
    for (Index b = 0; b < width; b += simd::kDoubleLanes) {
      simd::Doubles present = lift_sign * simd::widened(&lift_[b]);
      for (Index i = 0; i * width < static_cast<Index>(own.size()); ++i)
        present += point[2 * i] * simd::widened(&own[i * width + b]);
      const simd::Doubles weight = simd::widened(&bands.information[b]);
      const simd::Doubles target = weight * present - simd::widened(&bands.score[b]);
      weights += weight;
      targets += target;
      for (int i = 0; i < law.size; ++i) {
        shapes[i] = simd::widened(&wanted[i * width + b]);
        const simd::Doubles weighted = weight * shapes[i];
        lane_sums[i] += weighted;
        lane_centre[i] += target * shapes[i];
        for (int j = 0; j <= i; ++j) lane_products[i][j] += weighted * shapes[j];
      }
    }
    total += simd::sum(weights);
    mean_target = simd::sum(targets);
    for (int i = 0; i < law.size; ++i) {
      sums[i] = simd::sum(lane_sums[i]);
      law.centre[i] = simd::sum(lane_centre[i]);
      for (int j = 0; j <= i; ++j) products[i][j] = simd::sum(lane_products[i][j]);
    }
  });
  // The spectrum's level is free, so it is taken out of every product.
  const DefaultPrior::Spectrum& prior = kPrior.spectrum;
  for (int i = 0; i < law.size; ++i) {
    const double of_d = walks ? prior.walking_spread : law.size > 1 ? 0.4 : 1;
    const double spread = i > 0 ? prior.change_spread : of_d;
    products[i][i] += 1 / (spread * spread);
    law.centre[i] += (i > 0   ? 0
                      : walks ? prior.walking_mean
                              : prior.memory_mean) /
                         (spread * spread) -
                     sums[i] * mean_target / total;
    for (int j = 0; j <= i; ++j) law.factor[i][j] = products[i][j] - sums[i] * sums[j] / total;
  }
  cholesky_in_place(law.size, [&](Index i, Index j) -> double& { return law.factor[i][j]; }, 1e-2);
  for (int i = 0; i < law.size; ++i) {
    for (int j = 0; j < i; ++j) law.centre[i] -= law.factor[i][j] * law.centre[j];
    law.centre[i] /= law.factor[i][i];
  }
  return law;
}

}  // namespace longwave
