#pragma once
// Rank-normalised split R-hat and bulk effective sample size (Vehtari and others, 2021), as ArviZ
// defines them. The chain loop needs them to decide when to stop.
#include "support/index.hpp"

namespace longwave {

struct Convergence {
  double ess_bulk;
  double r_hat;
};

/// `values` is (chains, draws), row-major. Constant draws count as independent, with an R-hat of 1.
Convergence diagnose(const double* values, Index chains, Index draws);

}  // namespace longwave
