#pragma once
#include <memory>
#include <vector>

#include "engine/network/sampler.hpp"

namespace longwave::network {

using Members = std::vector<std::unique_ptr<Member>>;

/// Draws all the shared series as one block, given the loadings and every member's covariance.
///
/// Each site has wavelets over its own span, so the series' precision Q is a sum that two
/// transforms a member apply. As with gaps, solving Q x = b for a b whose noise has covariance Q
/// gives a draw. In the regional series' wavelets Q nearly falls apart into one small matrix for
/// each coefficient, which preconditions the conjugate gradients.
class SeriesDraw {
 public:
  explicit SeriesDraw(const NetworkSampler& sampler);

  /// Returns the change, of which the open `members` are told. `loadings` is (factors, members).
  MatrixXd draw(Rng& rng, const Members& members, const MatrixXd& loadings);
  /// How many draws the solver has left short of its tolerance.
  [[nodiscard]] Index unsolved() const { return unsolved_; }

 private:
  void fit_preconditioner(const Members& members, const MatrixXd& loadings);
  [[nodiscard]] MatrixXd preconditioned(MatrixXd series);

  const std::vector<Place>& places_;
  const Grid& grid_;
  /// (coefficients, members): how much of each lies in each one's span.
  MatrixXd cover_;
  /// For each coefficient, the Cholesky factor of its matrix.
  MatrixXd factors_;
  std::vector<double> scratch_;
  Index unsolved_ = 0;
};

}  // namespace longwave::network
