#pragma once
#include <vector>

#include "random/rng.hpp"

namespace longwave {

/// Metropolis-Hastings proposals that learn the target's mean and covariance during warm-up. After
/// it they alternate between independent draws from that fit, which forget the past at once where
/// it is good, and a random walk, which copes where it is not.
class LearnedProposal {
 public:
  LearnedProposal(Index dimension, double first_step);

  /// Writes a proposal and returns log q(current | proposal) - log q(proposal | current).
  double propose(Rng& rng, const std::vector<double>& current, std::vector<double>& proposal);
  /// Call after each warm-up step with where the chain now is.
  void learn(const std::vector<double>& current, bool accepted);
  /// Ends the learning. Later calls do nothing.
  void freeze();

 private:
  void fit_recent_history();
  [[nodiscard]] double log_fitted_density(const std::vector<double>& point) const;

  Index dimension_;
  bool fitted_ = false;
  bool frozen_ = false;
  Index steps_ = 0;
  Index next_fit_;
  double log_step_ = 0;
  std::vector<double> history_, mean_;
  /// The covariance's lower Cholesky factor and its inverse, by columns.
  std::vector<double> factor_, inverse_;
};

}  // namespace longwave
