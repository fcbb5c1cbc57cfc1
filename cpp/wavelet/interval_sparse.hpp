#pragma once
#include <array>
#include <cstdint>
#include <vector>

#include "wavelet/interval.hpp"

namespace longwave {

/// Coefficients that are zero but for a leading run, which takes in the coarse ones, and a few
/// more.
struct SparseCoefficients {
  std::vector<double> leading;
  std::vector<std::int32_t> indices;
  std::vector<double> values;

  template <class Scalar>
  void add_to(Scalar* dense, double factor) const {
    for (std::size_t i = 0; i < leading.size(); ++i) {
      dense[i] += static_cast<Scalar>(factor * leading[i]);
    }
    for (std::size_t i = 0; i < values.size(); ++i) {
      dense[indices[i]] += static_cast<Scalar>(factor * values[i]);
    }
  }

  [[nodiscard]] double dot(const double* dense) const {
    double total = simd::dot(leading.data(), dense, static_cast<Index>(leading.size()));
    for (std::size_t i = 0; i < values.size(); ++i) total += values[i] * dense[indices[i]];
    return total;
  }
};

/// Transforms unit steps and spikes in O(log n). Left of a step each level is zero, and right of it
/// each level is that of a constant series, so only a window between the two need be carried down.
class SparseTransform {
 public:
  /// `transform` must rotate its coarse coefficients, and must outlive this.
  explicit SparseTransform(const IntervalTransform& transform);

  /// For the series that is 0 before `position` and 1 from there on.
  void step(Index position, SparseCoefficients& out) const;
  /// For the series that is 1 at `position` and 0 elsewhere.
  void spike(Index position, SparseCoefficients& out) const;

 private:
  static constexpr Index kMostValues = 128;

  /// A run of coefficients that is zero before `start`, and a constant's after `end`.
  struct Window {
    Index start = 0;
    Index end = 0;
    std::array<double, kMostValues> values;
  };
  /// A constant series at some level: one value, but for the last few coefficients.
  struct Constant {
    double value = 0;
    std::vector<double> tail;
  };

  /// Carries `window` down, with ones after it or zeros.
  void transform(Window& window, bool then_ones, SparseCoefficients& out) const;
  static void read(const Window& window, const Constant& constant, Index size, Index from, Index to,
                   double* out);
  void split_window(const Split& split, const Window& window, const Constant& constant, Window& low,
                    Window& high) const;
  void emit(Index offset, const Window& window, std::size_t first_split,
            SparseCoefficients& out) const;

  const IntervalTransform& transform_;
  std::vector<Constant> constants_;
};

}  // namespace longwave
