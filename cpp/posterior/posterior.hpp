#pragma once
// What a fit learned, for a series of about unit variance and with time in grid steps.
#include <memory>
#include <vector>

#include "support/index.hpp"

namespace longwave {

/// The scalars of every draw. Each field holds draw after draw, with equally many values for each.
struct Scalars {
  /// The noise model's values.
  std::vector<double> noise;
  /// The trend's mean over the record, and its least-squares slope unless it is constant.
  std::vector<double> level, slope;
  /// The slope without the jumps, where the trend can have any.
  std::vector<double> net_slope;
  /// The design's columns'. Exactly zero while one is left out of the model.
  std::vector<double> coefficients;
  /// What users see of the blocks with a prior: a learned one's size, and which of some
  /// alternatives is in, with its coefficient.
  std::vector<double> of_blocks;
  /// The variance of each row's own error, where rows share points.
  std::vector<double> own_variance;
  /// About how many parameters the trend spends beyond its line.
  std::vector<double> trend_size;
  /// For each octave, finest first and on to the longest periods: its number of coefficients, their
  /// mean variance under the model, their mean square with the trend left in, and their
  /// standardised mean square without.
  std::vector<double> octave_count, octave_fitted, octave_observed, octave_ratio;

  /// Calls `visit(name, pointer to the field)` for each.
  template <class Visit>
  static void for_each_field(Visit visit) {
    visit("noise", &Scalars::noise);
    visit("level", &Scalars::level);
    visit("slope", &Scalars::slope);
    visit("net_slope", &Scalars::net_slope);
    visit("coefficients", &Scalars::coefficients);
    visit("of_blocks", &Scalars::of_blocks);
    visit("own_variance", &Scalars::own_variance);
    visit("trend_size", &Scalars::trend_size);
    visit("octave_count", &Scalars::octave_count);
    visit("octave_fitted", &Scalars::octave_fitted);
    visit("octave_observed", &Scalars::octave_observed);
    visit("octave_ratio", &Scalars::octave_ratio);
  }
};

struct Event {
  /// For a jump, the first point at the new height.
  Index position;
  double size;
};

/// What varies along the record in one draw, apart from the trend's curve.
struct Snapshot {
  /// Among all the draws, as chain * draws + draw.
  Index draw = 0;
  /// A bend's size is its change of slope.
  std::vector<Event> jumps, bends, wild_points;
  /// The noise's variance over its mean, in equal stretches of the record. Empty if it is steady.
  std::vector<float> loudness;
  /// How far above 1 that stands at the end, and the share of this that fades with each step.
  std::vector<float> outlook;
  /// What the cosine and sine of each harmonic of the season add to it, from the first point on.
  std::vector<float> season;
  /// How much the log of that variance grows over the record, besides, and its value in the
  /// middle. Or nothing.
  std::vector<float> widening;
  /// Each point's Gaussian value, unless those are the ones observed.
  std::vector<float> latent_values;

  /// Under a curved or bounded family everything else is about the mean of what is seen. These then
  /// hold the fields of the `Skew`, and the model's own parts with the noise's root mean square.
  std::vector<double> skew, latent_coefficients, latent_spread;
  std::vector<float> latent_trend;
  std::vector<Event> latent_jumps, latent_bends;

  /// Those of the steps that this one composes.
  std::vector<Snapshot> parts;
};

struct Posterior {
  Index chains = 0;
  Index draws = 0;
  Index warmup = 0;
  /// Whether the draws are independent, and came from no chain.
  bool is_exact = false;
  /// Whether the trend could have wavelet details.
  bool has_tree = false;
  /// Chain after chain.
  Scalars scalars;
  /// Of evenly spaced draws, with the chains taking turns.
  std::vector<Snapshot> snapshots;
  /// (snapshots, n), row-major, and (n,). Empty unless the trend is free and was asked for.
  std::unique_ptr<float[]> trend_draws;
  std::vector<double> trend_mean;
  /// How often, after warm-up, the missing values were drawn less exactly than they should be.
  Index unsolved_gaps = 0;
};

}  // namespace longwave
