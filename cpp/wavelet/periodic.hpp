#pragma once
// The periodic wavelet transform, in O(n). Coefficients lie coarsest first, as in PyWavelets'
// wavedec with mode="periodization": n >> depth scaling coefficients, then the details of each
// level m = depth, ..., 1 at [n >> m, n >> (m - 1)). Level 1 is the finest.
#include "support/index.hpp"
#include "wavelet/filters.hpp"

namespace longwave {

/// The greatest depth for n >= 1 points: how often n can be halved.
int periodic_max_depth(Index n);

/// Throws std::invalid_argument unless n >= 1 and 0 <= depth <= periodic_max_depth(n).
void check_periodic_depth(Index n, int depth);

/// Both arrays hold n values, and must not overlap.
void periodic_forward(const Filter& filter, const double* series, Index n, int depth,
                      double* coefficients);
void periodic_inverse(const Filter& filter, const double* coefficients, Index n, int depth,
                      double* series);

}  // namespace longwave
