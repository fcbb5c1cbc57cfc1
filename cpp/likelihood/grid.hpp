#pragma once
#include <memory>
#include <vector>

#include "likelihood/variance_table.hpp"
#include "wavelet/basis.hpp"
#include "wavelet/interval_sparse.hpp"

namespace longwave {

/// A basis in which the noise is nearly independent, with a design's columns in it: one alignment
/// of the wavelets on the interval, or the cosines.
class Grid {
 public:
  Grid(Basis rows, const FrequencyRule& rule);

  /// From a series to its coefficients, in place.
  void forward(double* values, std::vector<double>& scratch) const {
    basis.forward(values, values, scratch);
  }
  [[nodiscard]] Index coarse_size() const { return basis.coarse_size(); }
  [[nodiscard]] bool line_has_details() const {
    return basis.interval() == nullptr || transform().filter().moments() == 1;
  }
  /// For wavelets only.
  [[nodiscard]] const IntervalTransform& transform() const { return *basis.interval(); }
  [[nodiscard]] const SparseTransform& sparse() const { return *sparse_; }
  /// (n,) the mean of some quantity around each detail, from its n + 1 running sums over time.
  [[nodiscard]] std::vector<float> local_means(const std::vector<double>& sums) const;

  Basis basis;
  VarianceTable table;
  /// A column that has no details, as the line has none unless the wavelet is Haar's, is cut short.
  std::vector<std::vector<double>> columns;
  /// For each level split into packets, its coefficients' indices in order of time. Else empty.
  std::vector<std::vector<std::int32_t>> time_order;

 private:
  std::unique_ptr<SparseTransform> sparse_;
};

}  // namespace longwave
