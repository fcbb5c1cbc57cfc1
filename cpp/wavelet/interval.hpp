#pragma once
#include <array>
#include <cstdint>
#include <vector>

#include "wavelet/filters.hpp"
#include "wavelet/interval_split.hpp"

namespace longwave {

struct IntervalOptions {
  /// From 0 to `IntervalTransform::max_levels`; negative for that maximum.
  int levels = -1;
  /// Bit j moves the grid of level j + 1 by one value. Each pattern is another orthonormal basis.
  std::uint32_t shifts = 0;
  /// Entry j splits level j + 1 into up to 2^entry packets, as far as its length allows.
  std::vector<int> packet_depths;
  /// Whether to rotate the scaling coefficients into discrete orthogonal polynomials (the level,
  /// the slope, ...). Only for transforms that leave at most 128 of them.
  bool polynomials = true;
};

/// An orthonormal wavelet transform of any length, with no wrap-round. All its wavelet rows, those
/// at the ends too, keep the filter's vanishing moments. O(n). The output holds the coarse
/// coefficients and then the levels from the coarsest to the finest.
class IntervalTransform {
 public:
  struct Range {
    Index offset;
    Index size;
  };

  /// A level with few enough scaling functions that a broad, smooth function can be sampled at
  /// their centres in place of being transformed down to them. Present with the polynomials.
  struct Samples {
    static constexpr Index kMost = 192;
    Index size = 0;
    /// Each centre in grid steps, and the coefficient there of a constant 1.
    std::array<float, kMost> positions{}, weights{};
  };

  /// The most levels that n values allow, whatever the shifts. Zero for a very short series.
  static int max_levels(Index n, const Filter& filter);

  IntervalTransform(Index n, Filter filter, const IntervalOptions& options = {});

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] Index coarse_size() const { return coarse_size_; }
  /// Where each level's coefficients lie, finest first.
  [[nodiscard]] const std::vector<Range>& levels() const { return levels_; }
  [[nodiscard]] const Filter& filter() const { return filter_; }
  /// In the order applied: one for each level, finest first, and then those that make packets.
  [[nodiscard]] const std::vector<Split>& splits() const { return splits_; }
  /// Empty unless the coarse coefficients are polynomials.
  [[nodiscard]] const OrthonormalRows& coarse_rotation() const { return rotation_; }

  [[nodiscard]] const Samples& samples() const { return samples_; }
  /// Takes weighted samples to the first `samples().size` coefficients, in place.
  void forward_samples(float* data) const;

  /// In place, for float or double. `scratch` is resized as needed; reuse it between calls.
  template <class Scalar>
  void forward(Scalar* data, std::vector<Scalar>& scratch) const;
  template <class Scalar>
  void inverse(Scalar* data, std::vector<Scalar>& scratch) const;

 private:
  void add_packets(const std::vector<int>& depths, std::uint32_t shifts);
  void build_rotation();

  Index size_;
  Index coarse_size_;
  Filter filter_;
  std::vector<Range> levels_;
  std::vector<Split> splits_;
  OrthonormalRows rotation_;
  Samples samples_;
};

}  // namespace longwave
