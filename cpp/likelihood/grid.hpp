#pragma once
#include <algorithm>
#include <cmath>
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

  /// Calls `visit(index, time, rung)` for each detail of wavelets, where 2^rung grid steps lie
  /// between it and its neighbours.
  template <class Visit>
  void for_each_detail(Visit visit) const {
    const auto last = static_cast<double>(basis.size() - 1);
    for (const Run& run : runs()) {
      const double spacing = std::ldexp(1.0, run.rung);
      for (Index i = 0; i < run.size; ++i) {
        visit(run.offset + i, std::clamp(run.first + spacing * static_cast<double>(i), 0.0, last),
              run.rung);
      }
    }
  }

  Basis basis;
  VarianceTable table;
  /// A column that has no details, as the line has none unless the wavelet is Haar's, is cut short.
  std::vector<std::vector<double>> columns;
  /// For each level split into packets, its coefficients' indices in order of time. Else empty.
  std::vector<std::vector<std::int32_t>> time_order;

 private:
  /// A level or packet of details, and the time at which its first one's energy is centred.
  struct Run {
    Index offset, size;
    double first;
    int rung;
  };
  [[nodiscard]] std::vector<Run> runs() const;

  std::unique_ptr<SparseTransform> sparse_;
};

}  // namespace longwave
