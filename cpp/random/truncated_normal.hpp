#pragma once
#include "random/rng.hpp"

namespace longwave {

/// Z - bound for a standard normal Z given Z > bound. Returning the excess keeps its digits when
/// the bound is far out. Exact; fewer than two proposals on average.
double normal_excess(Rng& rng, double bound);

/// A draw of N(mean, sd^2) given that it lies in [lower, upper], by Robert's (1995) proposals.
/// Needs sd > 0 and lower < upper; either bound may be infinite. Exact; fewer than three proposals
/// on average, wherever the interval lies.
double truncated_normal(Rng& rng, double mean, double sd, double lower, double upper);

}  // namespace longwave
