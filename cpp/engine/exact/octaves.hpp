#pragma once
#include <vector>

#include "engine/exact/evidence.hpp"

namespace longwave::exact {

/// A residual's variance by octave beside the noise model's, as `Scalars` describes it.
struct Octaves {
  Octaves(const Evidence& evidence, const Leaf& leaf, const Eigen::VectorXd& residual) {
    const CosineLikelihood& likelihood = evidence.design().likelihood;
    const std::vector<Index>&edges = likelihood.octave_edges(), &starts = likelihood.band_starts();
    const std::vector<float> variances =
        likelihood.band_variances(leaf.node->values.data(), leaf.node->white);
    rows.resize(edges.size() - 1);
    const double scale = evidence.variance(leaf);
    for (Index band = likelihood.band_count() - 1, octave = 0; band > 0; --band) {
      if (starts[band] < edges[octave + 1]) ++octave;
      double squares = 0;
      for (Index k = starts[band]; k < starts[band + 1]; ++k) squares += residual[k] * residual[k];
      const auto size = static_cast<double>(starts[band + 1] - starts[band]);
      Row& row = rows[octave];
      row.count += size;
      row.fitted += size * scale * variances[band];
      row.observed += squares;
      row.ratio += squares / (scale * variances[band]);
    }
    for (Row& row : rows) {
      row = {row.count, row.fitted / row.count, row.observed / row.count, row.ratio / row.count};
    }
  }

  struct Row {
    double count = 0, fitted = 0, observed = 0, ratio = 0;
  };
  /// Finest first.
  std::vector<Row> rows;
};

}  // namespace longwave::exact
