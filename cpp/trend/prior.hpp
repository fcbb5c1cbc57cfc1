#pragma once
// Every constant of the default model's prior. docs/model.md says what they add up to.
#include <array>
#include <cstddef>

namespace longwave {

struct DefaultPrior {
  /// The polynomial part of the trend. The log of its size over the noise's variance falls away
  /// like a normal below its mode, since a curve that small is as good as none, and like a Cauchy
  /// above it, so that a great curve does not pull the noise up after it.
  struct Curve {
    double chance = 0.5;
    double size_mode = 1.3, spread_below = 1.5, spread_above = 1.6, largest_excess = 45;
    /// Both are log-uniform, the corner from degree 1.
    double highest_corner = 20, slowest_decay = 2, fastest_decay = 14;
    /// The roots are awake with this chance times the corner's place in its range.
    double waking = 1.2;
    double fewest_active_roots = 0.003, most_active_roots = 0.9;
    /// The range of the log ratio between the chances of the roots' successive states.
    double root_tilt_low = -2, root_tilt_range = 3;
  } curve;

  struct Tree {
    /// The log ratio of successive states' variances. A state too near the noise could not be told
    /// from it.
    double least_log_ratio = 1.3, mean_excess = 1, largest_log_ratio = 15;
    /// Three over this many births are expected at every level, however many details it has.
    double birth_rarity = 50;
    int shallow_levels = 3;
    /// The chance that a child stays as high as its parent: by shallow or deep level, and by the
    /// parent's state from 1.
    std::array<std::array<double, 3>, 2> stay{{{0.4, 0.4, 0.4}, {0.12, 0.25, 0.25}}};
    /// Dirichlet weights of the state next below the parent's or equal to it, and of the others.
    double nearest_weight = 2, lower_weight = 1, higher_weight = 0.3;
  } tree;

  /// Places are uniform, heights Cauchy, and the number geometric beyond the first.
  struct Features {
    /// The odds of one against none, and of each further one.
    double first_odds, further_odds;
    std::size_t most;
    /// The heights' scale, over the noise's.
    double height;
  };
  Features jumps{0.3, 0.3, 64, 4};
  Features swells{0.4, 1.1, 7, 2};
  Features spikes{0.1, 0.25, 128, 6};
  /// A record shorter than this can tell few swells from noise, so their odds shrink with it.
  double rich_length = 400;
  /// How many times a swell's spread goes into the record.
  double narrowest_swell = 100, widest_swell = 5;

  /// Under selection, the inclusion rate is uniform up to one candidate for this many points.
  double points_per_candidate = 16;
};

inline constexpr DefaultPrior kPrior;

}  // namespace longwave
