#pragma once
#include <vector>

#include "support/index.hpp"

namespace longwave {

/// Whether the noise's size varies greatly, all through the record.
bool is_restless(const std::vector<double>& series);

/// Returns the points near narrow features of the trend, or none unless such features are evident.
///
/// A burst of noise raises the second differences at every width alike. A peak or an edge stands
/// higher at some width than from point to point. A chain cannot weigh the two, since it stays with
/// whichever it met first. `strictness` scales the least evidence.
std::vector<Index> find_sharp_detail(const std::vector<double>& series, double strictness = 1);

}  // namespace longwave
