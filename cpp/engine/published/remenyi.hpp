#pragma once
#include <memory>

#include "engine/chain.hpp"
#include "engine/problem.hpp"

namespace longwave {

/// Remenyi's Gibbs sampler GS-WaPaLiM, with its default hyperparameters. The noise is white
/// whatever `design.noise` says. Throws std::invalid_argument for what its model cannot take.
std::unique_ptr<Sampler> make_remenyi_sampler(const Design& design,
                                              const Observations& observations);

}  // namespace longwave
