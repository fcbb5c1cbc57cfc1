#pragma once
#include <memory>

#include "engine/chain.hpp"
#include "engine/problem.hpp"

namespace longwave {

/// The Metropolis-within-Gibbs sampler of Ko, Qu and Vannucci, with its empirical Bayes prior.
/// Throws std::invalid_argument for what the paper's model cannot take.
std::unique_ptr<Sampler> make_ko_sampler(const Design& design, const Observations& observations);

}  // namespace longwave
