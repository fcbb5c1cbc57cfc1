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

  /// Becomes `own` times itself plus `factor` times `other`, whose leading run is as long.
  void combine(double own, double factor, const SparseCoefficients& other);
  [[nodiscard]] double dot(const double* dense) const {
    double total = simd::dot(leading.data(), dense, static_cast<Index>(leading.size()));
    for (std::size_t i = 0; i < values.size(); ++i) total += values[i] * dense[indices[i]];
    return total;
  }
};

/// Transforms unit steps, hinges and spikes in O(log n). Left of one each level is zero, and right
/// of it each level is that of a straight series, so only a window between the two need be carried
/// down.
class SparseTransform {
 public:
  /// `transform` must rotate its coarse coefficients, and must outlive this.
  explicit SparseTransform(const IntervalTransform& transform);

  /// For the series that is 0 before `position` and 1 from there on.
  void step(Index position, SparseCoefficients& out) const;
  /// For the series that is 0 up to `position` and then rises by 1 a step. Under Haar's wavelet a
  /// line has details, so this costs O(n).
  void hinge(Index position, SparseCoefficients& out) const;
  /// For the series that is 1 at `position` and 0 elsewhere.
  void spike(Index position, SparseCoefficients& out) const;

 private:
  static constexpr Index kMostValues = 128;

  /// A run of coefficients that is zero before `start`, and a straight series' after `end`.
  struct Window {
    Index start = 0;
    Index end = 0;
    std::array<double, kMostValues> values;
  };
  /// A straight series at some level: straight again, but for the last few coefficients.
  struct Straight {
    double value = 0, slope = 0;
    std::array<double, 16> tail{};
    Index tail_size = 0;
  };

  /// Carries `window` down, with `value + slope * position` after it.
  void transform(Window& window, double value, double slope, SparseCoefficients& out) const;
  static void read(const Window& window, const Straight& after, Index size, Index from, Index to,
                   double* out);
  void split_window(const Split& split, const Window& window, const Straight& after, Window& low,
                    Window& high) const;
  void emit(Index offset, const Window& window, std::size_t first_split,
            SparseCoefficients& out) const;

  const IntervalTransform& transform_;
  /// By level, from the series itself: a constant 1, and the positions.
  std::vector<Straight> ones_, positions_;
};

}  // namespace longwave
