#pragma once
#include <Eigen/Core>
#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

#include "family/family.hpp"
#include "noise/model.hpp"

namespace longwave {

enum class TrendKind : std::uint8_t { constant, linear, piecewise, wavelet };

/// The columns [first, end) of a design, which share a role and a prior.
struct Block {
  enum class Prior : std::uint8_t {
    flat,
    /// Each column is in or out.
    selected,
    /// Just one column is in, with a flat prior.
    one_of,
    /// All are in or all are out. Their coefficients are normal, with a learned variance whose root
    /// is half-Cauchy about the noise's.
    learned
  };
  /// No free jump or bend may stand in for a given one. A bend belongs to the trend.
  enum class Role : std::uint8_t { effect, step, trend, bend };
  static constexpr Index kMostLearned = 15;

  [[nodiscard]] bool in_trend() const { return role >= Role::trend; }

  Index first, end;
  Prior prior = Prior::flat;
  Role role = Role::effect;
  /// Of a step or a bend.
  Index position = 0;
  /// That a learned block is in. They may be infinite.
  double odds = 1;
  /// Neighbouring blocks of one part, such as a cycle's harmonics, act on the mean together.
  Index part = first;
};

/// Everything about a fit but the series itself, so that many series can share it.
struct Design {
  /// (n, p), finite, each column centred but in its own units. The level and slope are not in it.
  Eigen::MatrixXd covariates;
  /// They cover the columns, in order.
  std::vector<Block> blocks;
  TrendKind trend = TrendKind::wavelet;
  NoiseModel noise;
  /// Empty for the method's own default.
  std::string wavelet;
  /// The period, in grid steps, with which the noise's size may change. Zero for none.
  double season = 0;
  /// (rows, p): each row's columns less those of its point. Empty unless some rows share a point.
  Eigen::MatrixXd departures{};
  /// In a network the slope is drawn outside the chain. It may be the slope without the jumps.
  enum class Slope : std::uint8_t { own, given, given_net } slope = Slope::own;

  [[nodiscard]] bool has(Block::Prior prior) const {
    return std::any_of(blocks.begin(), blocks.end(),
                       [&](const Block& block) { return block.prior == prior; });
  }
  [[nodiscard]] const Block& block_of(Index column) const {
    return *std::find_if(blocks.begin(), blocks.end(),
                         [&](const Block& block) { return column < block.end; });
  }
  [[nodiscard]] bool has_free_trend() const { return trend >= TrendKind::piecewise; }
  /// Whether the noise may change in size and have wild points. A named model under a trend with
  /// no freedom is just that model.
  [[nodiscard]] bool allows_uneven_noise() const { return has_free_trend() || noise.is_flexible(); }
};

/// One measurement. A point's value is the mean of its rows', weighted by their shares.
struct Row {
  [[nodiscard]] bool is_exact() const { return lower == upper; }

  Index point;
  double share;
  /// As reported. The true one lies between the other two, of which one may be infinite.
  double value, lower = value, upper = value;
};

/// Which skews a series may have.
enum class Skewness : std::uint8_t { none, if_evident, either, right, left };

/// A series on a regular grid, centred and scaled to about unit variance.
struct Observations {
  [[nodiscard]] bool are_exact() const {
    return std::all_of(rows.begin(), rows.end(), [](const Row& row) { return row.is_exact(); });
  }
  /// Whether the values are the model's Gaussian ones themselves.
  [[nodiscard]] bool are_plain() const {
    return skewness == Skewness::none && range.is_free() && are_exact();
  }
  /// Whether every such value is known, and without a measurement error.
  [[nodiscard]] bool complete() const {
    return sigma.size() == 0 && !values.hasNaN() && are_plain();
  }

  /// (n,) with NaN in the gaps.
  Eigen::VectorXd values;
  /// Empty, or (n,) known standard deviations of measurement error. Ignored in the gaps.
  Eigen::VectorXd sigma;
  /// In order of their points. Needed only where some share one, or are not exact.
  std::vector<Row> rows{};
  Skewness skewness = Skewness::none;
  Range range{};
  /// What the values are rounded to, if that is allowed for.
  double grain = 0;
  /// Empty, or (n,) what a network accounts for of the Gaussian values when a chain starts.
  std::vector<double> offset{};
  /// The prior on the noise's scale is as if so many more values had this sum of squares.
  double prior_count = 0, prior_energy = 0;
};

}  // namespace longwave
