#pragma once
#include <optional>

#include "engine/chain.hpp"
#include "engine/exact/lattice.hpp"

namespace longwave::exact {

/// Independent draws from the posterior of a linear design under named noise. Returns nothing if
/// a chain would be faster, or the posterior has too many coordinates.
std::optional<Posterior> sample(const LinearDesign& design, const Observations& observations,
                                const RunSettings& settings, Job& job);

/// Turns a draw of the shape into the noise model's values. Returns the first variance as it would
/// be at the draw's own leaf, which is what scales that leaf's coefficients.
double draw_noise(const Evidence& evidence, const Lattice::Draw& draw, Rng& rng,
                  std::vector<double>& values);

}  // namespace longwave::exact
