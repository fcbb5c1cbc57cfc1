#pragma once
#include <algorithm>

#include "engine/adaptive/noise_block.hpp"
#include "trend/tree.hpp"

namespace longwave {

/// The coefficients' covariance in the present state, with the trend integrated out, in units of
/// the noise's scale: diagonal for the details and dense for the coarse block.
struct Covariance {
  const Grid& grid;
  const NoiseBlock& noise;
  const TreePrior& prior;
  const std::vector<ActiveDetail>& active;
  /// Each detail's inverse relative noise variance. Empty if the noise is steady.
  const std::vector<float>& weights;

  /// Writes each detail's precision to its place in out[0, n).
  template <class Scalar>
  void write_precisions(Scalar* out) const {
    simd::vectorised([&] {
      for (Index c = 0; c < grid.table.class_count(); ++c) {
        const VarianceTable::Class& klass = grid.table.classes[c];
        const auto precision = static_cast<Scalar>(1 / noise.variance(c));
        if (c < grid.table.band_count) {
          std::fill_n(out + klass.offset, klass.size, precision);
        } else {
          out[klass.offset] = precision;
        }
      }
      const auto count = static_cast<Index>(weights.size());
      for (Index i = grid.coarse_size(); i < count; ++i) out[i] *= weights[i];
    });
    for (const ActiveDetail& detail : active) {
      out[detail.index] *=
          static_cast<Scalar>(prior.inverse_multiplier(detail.level, detail.state));
    }
  }

  /// The residual's quadratic form, given what `write_precisions` wrote.
  [[nodiscard]] double energy(const std::vector<double>& residual,
                              const std::vector<double>& precisions) const {
    const Index coarse = grid.coarse_size(), count = static_cast<Index>(residual.size()) - coarse;
    Eigen::VectorXd block = Eigen::Map<const Eigen::VectorXd>(&residual[1], coarse - 1);
    noise.block_factor().whiten(block.data());
    using Details = Eigen::Map<const Eigen::ArrayXd>;
    return block.squaredNorm() + (Details(residual.data() + coarse, count).square() *
                                  Details(precisions.data() + coarse, count))
                                     .sum();
  }
};

}  // namespace longwave
