#pragma once
#include <vector>

#include "family/family.hpp"

namespace longwave {

/// The law of what is seen, where each family is as likely as the next and has a normal latent
/// value.
struct SeenMixture {
  [[nodiscard]] double mean() const;
  /// The quantile at which a standard normal value is `z`.
  [[nodiscard]] double quantile(double z) const;
  [[nodiscard]] double chance_up_to(double y) const;

  const std::vector<Family>& families;
  /// One for each family.
  const double *centres, *spreads;
};

}  // namespace longwave
