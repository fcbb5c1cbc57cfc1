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
    const std::vector<double> squares = likelihood.band_squares(residual.data());
    const double scale = evidence.variance(leaf);
    rows.resize(edges.size() - 1);
    Index band = likelihood.band_count() - 1;
    for (std::size_t octave = 0; octave < rows.size(); ++octave) {
      double fitted = 0, observed = 0, ratio = 0;
      for (; starts[band] >= edges[octave + 1]; --band) {
        fitted += static_cast<double>(starts[band + 1] - starts[band]) * variances[band];
        observed += squares[band];
        ratio += squares[band] / variances[band];
      }
      const auto count = static_cast<double>(edges[octave] - edges[octave + 1]);
      rows[octave] = {count, scale * fitted / count, observed / count, ratio / (scale * count)};
    }
  }

  struct Row {
    double count = 0, fitted = 0, observed = 0, ratio = 0;
  };
  /// Finest first.
  std::vector<Row> rows;
};

}  // namespace longwave::exact
