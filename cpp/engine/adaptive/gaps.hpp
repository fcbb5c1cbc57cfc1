#pragma once
#include <array>
#include <vector>

#include "engine/adaptive/covariance.hpp"
#include "engine/adaptive/gap_pattern.hpp"

namespace longwave {

/// Draws all of a series' unknown values as one block, with the trend integrated out, so that a
/// long gap is forgotten as fast as a short one.
///
/// They are jointly normal with a precision Q that two transforms apply. Solving Q x = b, for a b
/// whose noise has covariance Q, gives a draw; conjugate gradients solve it to far below the
/// draw's own spread.
class GapSampler {
 public:
  GapSampler(const AdaptiveDesign& design, const GapPattern& pattern);

  /// Updates `series` and, to single precision, `residual`: its coefficients less the fit.
  void draw(Rng& rng, const Covariance& covariance, std::vector<double>& residual,
            std::vector<double>& series);
  /// How many draws the solver has left short of its tolerance.
  [[nodiscard]] Index unsolved() const { return unsolved_; }

 private:
  void fit_preconditioner(const NoiseBlock& noise);
  void draw_right_side(Rng& rng, const Covariance& covariance, const std::vector<double>& residual,
                       const std::vector<double>& series);
  /// Adds the solution's coefficients, times `spread`, to `residual`. Returns whether it got there.
  bool solve(const Covariance& covariance, double spread, std::vector<double>& residual);
  /// product_ = Q direction_. Leaves the direction's coefficients in `transformed_`.
  void apply_precision(const Covariance& covariance);
  /// product_ = an approximation to Q^-1 remainder_.
  void precondition();
  /// Inverts the transform of `work_` and reads off the unknown points.
  void gather(const Grid& grid, std::vector<float>& out);

  const AdaptiveDesign& design_;
  const GapPattern& pattern_;
  /// The noise's spectrum is approximated by a constant plus a weighted sum of the smoothers'.
  std::array<float, simd::kLanes> smoother_weights_{};
  float constant_weight_ = 1;
  Index unsolved_ = 0;
  /// One entry for each coefficient.
  std::vector<float> precisions_, transformed_, work_, scratch_;
  /// One entry for each unknown.
  std::vector<float> solution_, remainder_, direction_, product_;
  /// For each uncertain point, its measurement's precision, and the inverse of Q's diagonal.
  std::vector<float> measured_, inverse_diagonal_;
  std::vector<float> eliminated_;
  std::vector<double> block_;
};

}  // namespace longwave
