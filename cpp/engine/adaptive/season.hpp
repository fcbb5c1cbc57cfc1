#pragma once
#include <cstdint>
#include <vector>

#include "likelihood/grid.hpp"
#include "posterior/posterior.hpp"
#include "random/rng.hpp"

namespace longwave {

/// Sorts details by their spacing and by their phase in a cycle of `period` grid steps.
struct Phases {
  explicit Phases(double period);
  /// (n,) each detail's slot. The last slot takes those too wide to feel the season.
  [[nodiscard]] std::vector<std::uint16_t> slots_of(const Grid& grid) const;

  double period;
  /// (slots, terms): what a cosine and a sine of each harmonic add to a slot's variance.
  Eigen::MatrixXf waves;
};

/// The noise's variance through the season, over its mean: 1, or that plus a few harmonics.
class Season {
 public:
  explicit Season(const Phases& phases);

  [[nodiscard]] bool is_steady() const { return terms_.size() == 0; }
  /// For each slot, the inverse of its relative variance.
  [[nodiscard]] const Eigen::ArrayXf& weights() const { return weights_; }
  [[nodiscard]] const Eigen::VectorXf& terms() const { return terms_; }
  /// Returns false, and changes nothing, if the variance would fall too low. Empty for none.
  bool assign(const Eigen::VectorXf& terms);
  [[nodiscard]] Eigen::ArrayXf prior_spreads() const;

  /// `squares[i]` is detail i's square over its variance without the season, from `first` on.
  void draw(Rng& rng, const std::vector<std::uint16_t>& slots, const float* squares, Index first);

 private:
  [[nodiscard]] double log_posterior() const;

  const Phases& phases_;
  Eigen::VectorXf terms_;
  Eigen::ArrayXf weights_;
  Eigen::ArrayXd counts_, energies_;
};

}  // namespace longwave
