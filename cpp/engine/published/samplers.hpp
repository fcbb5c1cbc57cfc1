#pragma once
#include <memory>
#include <string>

#include "engine/chain.hpp"
#include "engine/problem.hpp"

namespace longwave::published {

/// "ko" is the Metropolis-within-Gibbs sampler of Ko, Qu and Vannucci, with its empirical Bayes
/// prior. "remenyi" is the Gibbs sampler GS-WaPaLiM, with its default hyperparameters and white
/// noise. Throws std::invalid_argument for what the paper's model cannot take.
std::unique_ptr<Sampler> make_sampler(const std::string& method, const Design& design,
                                      const Observations& observations);

}  // namespace longwave::published
