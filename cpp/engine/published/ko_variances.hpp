#pragma once
#include <Eigen/Core>
#include <functional>
#include <vector>

#include "engine/published/periodic_basis.hpp"
#include "noise/model.hpp"
#include "wavelet/variances.hpp"

namespace longwave::published {

/// The exact variances of a full-depth basis's detail coefficients under ARFIMA noise.
class KoVariances {
 public:
  KoVariances(const PeriodicBasis& basis, const Arfima& noise);

  /// In order of position, covering the details.
  [[nodiscard]] const std::vector<VarianceGroup>& groups() const { return groups_; }

  /// The log variance of each group at sigma2 = 1; not finite where rounding defeats it, next to a
  /// unit root. With d alone free it is interpolated, at a cost that does not depend on n.
  /// Otherwise it costs O(n).
  [[nodiscard]] Eigen::VectorXd logs(const ArfimaShape& shape) const;

 private:
  [[nodiscard]] Eigen::VectorXd exact_logs(const ArfimaShape& shape) const;
  void tabulate();

  Index n_;
  std::vector<VarianceGroup> groups_;
  std::function<Eigen::VectorXd(const Eigen::VectorXd&)> from_autocovariance_;
  /// (groups, terms) Chebyshev coefficients for d in (0, 1/2), or empty.
  Eigen::MatrixXd series_;
};

}  // namespace longwave::published
