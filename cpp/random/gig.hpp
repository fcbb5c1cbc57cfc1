#pragma once
#include "random/rng.hpp"

namespace longwave {

/// A draw from the generalised inverse Gaussian density, x^(p - 1) exp(-(a x + b / x) / 2) up to a
/// constant, by Devroye's (2014) envelope for log x. Needs a, b > 0, or b = 0 with p > 0, or a = 0
/// with p < 0. Exact; fewer than four proposals on average for all parameters.
double gig(Rng& rng, double p, double a, double b);

}  // namespace longwave
