#pragma once
#include <vector>

#include "engine/adaptive/covariance.hpp"
#include "engine/adaptive/departures.hpp"
#include "engine/adaptive/gap_pattern.hpp"
#include "family/skew_prior.hpp"

namespace longwave {

/// A series' rows, and the different intervals that they lie in. An exact value is one of no width.
struct RowIntervals {
  struct Interval {
    double lower, upper;
    double rows = 0;
  };

  /// Without rows of its own, each observed point is one.
  explicit RowIntervals(const Observations& observations);

  std::vector<Row> rows;
  std::vector<Interval> intervals;
  /// Each row's place among those.
  std::vector<std::int32_t> places;
  /// How many rows are not exact, and how many of them are open at one end.
  Index unknown_count = 0, open_count = 0;
  SkewPrior skew_prior;
};

/// One chain's latent value for each row, under some skew.
class LatentRows {
 public:
  /// Every row somewhere in its interval.
  LatentRows(const RowIntervals& table, const Skew& skew, Rng& rng);

  [[nodiscard]] const Skew& skew() const { return skew_; }
  [[nodiscard]] const Eigen::VectorXd& values() const { return values_; }
  /// Writes each point's mean of some value for each row, with straight lines across the gaps.
  void write_points(const Eigen::VectorXd& of_rows, std::vector<double>& points) const;

  /// Becomes `other` under another skew. Each value keeps its place in its interval or, times
  /// `stretch`, its depth beyond its limit. Returns the log Jacobian of that, the exact values'
  /// too.
  double carry(const LatentRows& other, const Skew& skew, double stretch);

  /// Draws the rows that are not exact, and the gaps, `rounds` times. Keeps `series` in step, and
  /// `residual`, its coefficients less the fit.
  ///
  /// Let Q be the residual r's precision, and c bound its eigenvalues. Given u ~ N((c - Q) r, c -
  /// Q) the points are independent, so a round costs two transforms and needs no solver.
  void draw(Rng& rng, const Covariance& covariance, const GapPattern& gaps, int rounds,
            Departures& departures, std::vector<double>& series, std::vector<double>& residual);

 private:
  struct Ends {
    double lower, upper;
  };

  void place_ends();
  /// Each point is expected to move by `pull` times its entry of `work_`. Writes `moves_`.
  void draw_points(Rng& rng, double pull, double precision, const GapPattern& gaps,
                   Departures& departures);

  const RowIntervals* table_;
  Skew skew_;
  std::vector<Ends> ends_;
  /// Over the rows, the log of each exact value's slope and of each closed interval's width.
  double log_volume_ = 0;
  Eigen::VectorXd values_;
  std::vector<float> precisions_, work_, moves_, scratch_;
};

}  // namespace longwave
