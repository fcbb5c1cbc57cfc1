#pragma once
#include <Eigen/Core>
#include <vector>

#include "engine/chain.hpp"
#include "engine/published/ko_model.hpp"

namespace longwave::published {

struct KoState {
  Eigen::VectorXd beta;
  /// d if it is free, then the partial autocorrelations of the AR part and of the MA part.
  std::vector<double> shape;
  double sigma2 = 1;
  /// The signal's coefficients, packed.
  Eigen::VectorXf signal;
};

/// The sweep of the paper's appendix. Only `draw_signal` reads the data: it leaves sums by variance
/// group, from which the other steps work at a cost that does not grow with n.
class KoChain final : public Step {
 public:
  /// Draws the signal afresh, so `state.signal` may be empty.
  KoChain(const KoModel& model, KoState state, Rng& rng);

  void advance(Rng& rng, bool warming_up) override;
  void record(Scalars& scalars) const override;
  void draw_trend(Rng& rng, float* draw, double* mean) override;

  // Each draws from its conditional given all the rest.
  void draw_beta(Rng& rng);
  /// One random-walk Metropolis move for each of `KoState::shape`.
  void draw_shape(Rng& rng, bool tuning);
  void draw_sigma2(Rng& rng);
  /// The indicators, and then the coefficients that they let in.
  void draw_signal(Rng& rng);

  [[nodiscard]] KoState& state() { return state_; }
  [[nodiscard]] ArfimaShape noise_shape(std::vector<double> shape) const;

 private:
  /// (groups,) sums of squared errors.
  [[nodiscard]] Eigen::VectorXd group_squares() const;

  const KoModel& model_;
  KoState state_;
  double signal_slope_ = 0;

  /// (groups,) at sigma2 = 1.
  Eigen::VectorXd precisions_;
  double log_determinant_ = 0;
  std::vector<double> proposal_sds_;
  double tuning_steps_ = 0;

  // Of the errors, response - columns * beta - signal: by run, their sums of squares and (p, runs)
  // of products with the columns; and the loose ones themselves.
  Eigen::VectorXd run_squares_;
  Eigen::MatrixXd run_products_;
  Eigen::VectorXd loose_errors_;
  /// The prior of each loose coefficient, padded to whole vectors.
  std::vector<float> loose_shares_, loose_slab_variances_;
};

}  // namespace longwave::published
