#pragma once
// Every constant of the default model's prior. docs/model.md says what they add up to.
#include <array>
#include <cstddef>

namespace longwave {

struct DefaultPrior {
  /// The flexible spectrum: a power law with a few bends.
  struct Spectrum {
    /// The odds of each further bend, up to three.
    double bend_odds = 0.72;
    /// Corners are log-uniform, from this many half-waves a record up to the highest frequency.
    double lowest_corner = 4;
    /// Below this frequency a corner's weight falls in proportion: few data could speak against it.
    double slow_corner = 0.12;
    /// Each bend's change of exponent is normal.
    double change_spread = 0.5;
    /// With a bend, d is normal.
    double memory_mean = 0.42, memory_spread = 0.23;
    /// Without one it is level up to a random walk's, and falls at this rate beyond.
    double taper = 10;
    /// A spectrum that steepens towards long periods at every bend, by at least `sum_change`, with
    /// corners below `sum_corner` whose logs are over `sum_span` apart, is like a sum of noises. A
    /// random walk is likely to be among those, so it gains this much weight about a walk's d.
    double sum_weight = 70, sum_change = 0.25, sum_span = 3, sum_corner = 0.55;
    double walking_mean = 0.95, walking_spread = 0.15;
    /// From 0 to 1, how gradual a bend is. At 1 it is that of an AR term.
    double knee = 0.5;
  } spectrum;

  /// The peak that it may have (noise/swing.hpp). Period, width and strength are log-uniform.
  struct Swings {
    double odds = 0.2;
    /// The period runs from this many steps up to that which the record holds `fewest` times.
    double shortest_period = 2.5, fewest = 4;
    /// The peak's half-width over its frequency, and the most that it is in radians.
    double narrowest = 0.04, widest = 1, fastest_decay = 0.4;
  } swings;

  /// The noise's variance along the record. Each range is that of a log-uniform prior.
  struct Loudness {
    double odds = 1.2;
    /// The log ratio of neighbouring levels, and the degrees of freedom of each cell's own factor.
    /// Fainter levels could not be told from the widening.
    std::array<double, 2> step{0.3, 1.2}, freedom{2.5, 100};
    /// The chance of leaving a level runs from once a record up to this much a cell.
    double most_restless = 0.5;
    /// The share of those moves that go to any level, and not to a neighbour.
    double leap_share = 0.25;
    /// The seasonal profile: its odds, its first harmonic's spread, and its least value.
    double season_odds = 0.5, season_spread = 0.4, quietest_season = 0.03;
    /// The scale of the Laplace prior on how much the log variance grows over the record.
    double widening = 0.6;
  } loudness;

  struct Skewing {
    /// Of a skew to one side, and its power's lower end.
    double odds = 0.05, least_power = -0.5;
    /// Where a pilot gains less log likelihood than this from a skew, it has no weight.
    double least_gain = 2.5;
  } skew;

  /// The polynomial part of the trend. The log of its size over the noise's variance falls away
  /// like a normal below its mode, since a curve that small is as good as none, and like a Cauchy
  /// above it, so that a great curve does not pull the noise up after it.
  struct Curve {
    double chance = 0.8;
    double size_mode = 0.7, spread_below = 1.1, spread_above = 1.6, largest_excess = 45;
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
    /// At this many of the finest levels signal is only inherited. Whatever starts there is noise.
    int barren_levels = 3;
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
  Features jumps{2.8, 0.15, 64, 2.5};
  /// A bend's height is its change of slope times the length of the record.
  Features bends{1.7, 0.17, 24, 17};
  /// Of a piecewise trend's first bend, which has no curve to rival it for a slow swing.
  double lone_bend_odds = 0.65;
  Features swells{0.17, 1.1, 7, 2};
  /// Uneven noise has shocks that look like those or the curve, so the odds of each shrink by this.
  double uneven_odds_share = 0.3;
  Features spikes{0.1, 0.25, 128, 6};
  /// A record shorter than this can tell few swells from noise, so their odds shrink with it.
  double rich_length = 400;
  /// How many times a swell's spread goes into the record.
  double narrowest_swell = 100, widest_swell = 5;

  /// The tree is in the model only if the record has sharp detail (trend/sharp_detail.hpp).
  struct Detail {
    double least_evidence = 24, evidence_per_point = 0.012;
  } detail;

  /// Beside this many passing shocks, a jump must move the level by half of this many standard
  /// deviations of such moves. Beside very many, by all of them.
  double few_shocks = 4, lasting = 4;

  /// The degrees of freedom of the errors that rows have of their own.
  double own_freedom = 4;

  /// Under selection, the inclusion rate is uniform up to one candidate for this many points.
  double points_per_candidate = 16;
};

/// Only the study that switches parts of the prior off writes to this, between fits.
inline DefaultPrior prior_in_force;
inline constexpr const DefaultPrior& kPrior = prior_in_force;

}  // namespace longwave
