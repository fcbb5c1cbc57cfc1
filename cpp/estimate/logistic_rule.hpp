#pragma once
// Sousa and Zevallos's shrinkage rule: the posterior mean of a coefficient that is observed with
// N(0, sigma^2) noise, and is zero with probability alpha and otherwise logistic with scale tau.
#include "support/index.hpp"

namespace longwave {

/// Replaces `count` finite coefficients by their posterior means, to about 1e-12 sigma or their
/// own rounding. Throws std::invalid_argument unless sigma >= 0, 0 <= alpha < 1 and tau > 0.
void shrink_logistic(double* coefficients, Index count, double sigma, double alpha, double tau);

}  // namespace longwave
