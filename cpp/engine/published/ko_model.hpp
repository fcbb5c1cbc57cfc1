#pragma once
#include <Eigen/Core>
#include <vector>

#include "engine/published/ko_prior.hpp"
#include "engine/published/ko_variances.hpp"
#include "engine/published/regression.hpp"

namespace longwave::published {

/// Ko's model, with its details packed for a vectorised pass: first the runs, whole vectors of
/// coefficients that share a variance, then the loose ones that remain, then zeros to fill a
/// vector.
struct KoModel {
  struct Run {
    Index first = 0;
    Index count = 0;
    Index group = 0;
    Index level_size = 0;
    /// Whether its signal bears on the slope. With two vanishing moments it does not.
    bool tilts = false;
    /// (p, p) cross products of its columns.
    Eigen::MatrixXd gram;
  };
  struct Loose {
    Index group = 0;
    Index level_size = 0;
  };

  KoModel(const Design& design, const Observations& observations);

  /// The details among `coefficients` (n,), in packed order; and back, with zero scaling.
  [[nodiscard]] Eigen::VectorXf pack(const Eigen::VectorXd& coefficients) const;
  [[nodiscard]] Eigen::VectorXd unpack(const Eigen::VectorXf& packed) const;

  Regression regression;
  Arfima noise;
  KoVariances variances;
  KoPrior prior;
  /// The least-squares fit. Working from its residuals keeps single precision accurate enough.
  Eigen::VectorXd first_beta;
  double first_sigma2 = 0;

  std::vector<Run> runs;
  std::vector<Loose> loose;
  Index loose_first = 0;
  /// Where each packed coefficient lies in the basis.
  std::vector<Index> positions;
  /// (groups,) how many coefficients each variance group has.
  Eigen::VectorXd group_sizes;

  Eigen::VectorXf first_residuals;
  Eigen::MatrixXf columns;
  Eigen::VectorXf slope_weights;
  /// (loose, p)
  Eigen::MatrixXd loose_columns;

 private:
  void lay_out();
};

}  // namespace longwave::published
