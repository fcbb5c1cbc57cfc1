#pragma once
#include "support/index.hpp"

namespace longwave {

/// The value below which an equal mixture of `count` normal laws, with positive standard
/// deviations, has the given probability. Precise for probabilities up to one half.
double mixture_quantile(const double* means, const double* sds, Index count, double probability,
                        double guess);

}  // namespace longwave
