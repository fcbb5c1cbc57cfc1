#pragma once
#include <Eigen/Core>
#include <vector>

#include "engine/adaptive/latent_rows.hpp"
#include "posterior/posterior.hpp"

namespace longwave {

/// Turns a draw's latent trend and coefficients into those of the mean of what is seen.
///
/// Each part of the model is varied while all the rest, the noise included, keeps the values that
/// it has over the record. The part's coefficients are the least-squares ones of that mean.
class MeanScale {
 public:
  struct Draw {
    /// Without the design's columns.
    Eigen::ArrayXd trend;
    Eigen::VectorXd coefficients;
    std::vector<Event> jumps, bends;
    double slope = 0, net_slope = 0;
    /// The latent noise's root mean square.
    double spread = 0;
  };
  /// The latent values, and what else makes them up.
  struct Values {
    const LatentRows& rows;
    const std::vector<double>& points;
    const std::vector<Event>& wild_points;
    double widening;
  };

  MeanScale(const Design& design, const RowIntervals& table, const Range& range);

  /// Also writes the spread of `latent`, and may move its level.
  [[nodiscard]] Draw of(Draw& latent, const Values& values) const;

 private:
  /// Some columns of the design, and their centred products.
  struct Part {
    std::vector<Index> columns;
    Eigen::MatrixXd values, gram;
  };

  [[nodiscard]] static Part part_of(std::vector<Index> columns, Eigen::MatrixXd values);
  /// Regresses on the part's columns that are in, and replaces their coefficients.
  static void project(const Part& part, const Eigen::ArrayXd& mean, Eigen::VectorXd& coefficients);

  Range range_;
  /// The samples are the rows and then the empty points. This is the point of each.
  std::vector<Index> points_;
  /// By point, and by sample.
  Part trend_;
  std::vector<Part> effects_;
  /// By point, what gives the least-squares slope.
  Eigen::ArrayXd slope_weights_;
};

}  // namespace longwave
