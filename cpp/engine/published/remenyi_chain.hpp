#pragma once
#include <Eigen/Core>
#include <vector>

#include "engine/chain.hpp"
#include "engine/published/remenyi_model.hpp"

namespace longwave::published {

struct RemenyiState {
  /// (p,) zero while left out, and otherwise N(0, mixing * eta2) with an exponential `mixing`.
  Eigen::VectorXd beta;
  Eigen::VectorXd mixing;
  double eta2 = 1;
  double included_share = 0.5;
  /// (n,) each detail zero, or Laplace with rate `tau`. The scaling coefficients are not shrunk.
  Eigen::VectorXd signal;
  /// By level, finest first.
  std::vector<double> slab_shares;
  double tau = 1;
  double sigma2 = 1;
};

/// The paper's Gibbs sweep, in O(n p).
class RemenyiChain final : public Step {
 public:
  RemenyiChain(const RemenyiModel& model, RemenyiState state);

  void advance(Rng& rng, bool warming_up) override;
  void record(Scalars& scalars) const override;
  void draw_trend(Rng& rng, float* draw, double* mean) override;

  // Each draws from its conditional given the rest, the scaling coefficients apart. Those have a
  // flat prior, so they say nothing about the rest and come last.
  void draw_selectable(Rng& rng);
  void draw_forced(Rng& rng);
  /// `mixing`, `eta2` and `included_share`.
  void draw_beta_prior(Rng& rng);
  void draw_signal(Rng& rng);
  /// `slab_shares` and `tau`.
  void draw_signal_prior(Rng& rng);
  void draw_sigma2(Rng& rng);
  void draw_scaling(Rng& rng);

  [[nodiscard]] RemenyiState& state() { return state_; }

 private:
  /// The product of a column's details with the errors.
  [[nodiscard]] double error_product(Index column) const;
  void set_beta(Index column, double value);

  const RemenyiModel& model_;
  RemenyiState state_;
  /// (n,) response - columns * beta - signal.
  Eigen::VectorXd errors_;
};

}  // namespace longwave::published
