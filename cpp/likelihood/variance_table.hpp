#pragma once
#include <cstdint>
#include <vector>

#include "likelihood/frequency_rule.hpp"
#include "support/small_matrix.hpp"
#include "wavelet/basis.hpp"

namespace longwave {

/// Maps a spectrum to the noise variances of one transform's coefficients.
///
/// Details fall into classes of equal variance: first the bands (the ordinary coefficients of a
/// level or packet), then each edge coefficient alone. The coarse coefficients after the level,
/// called the block, get their whole covariance matrix.
struct VarianceTable {
  struct Class {
    Index offset;
    Index size;
    int level;
  };

  VarianceTable() = default;
  VarianceTable(const Basis& basis, const FrequencyRule& rule);

  [[nodiscard]] Index class_count() const { return static_cast<Index>(classes.size()); }

  std::vector<Class> classes;
  Index band_count = 0;
  Index block_size = 0;
  /// (n,) each detail's class.
  std::vector<std::uint16_t> class_of;
  /// (classes and then the block's upper triangle by rows, the rule's nodes).
  SmallMatrix<float> weights;
};

}  // namespace longwave
