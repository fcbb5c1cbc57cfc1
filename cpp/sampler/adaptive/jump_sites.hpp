#pragma once
#include <utility>
#include <vector>

#include "random/rng.hpp"

namespace longwave {

/// Where to propose new jumps: partly anywhere, and partly where the series seems to have one.
/// This bears on how fast jumps are found, and not on the posterior.
class JumpSites {
 public:
  JumpSites() = default;
  explicit JumpSites(const std::vector<double>& series);

  /// A position from 1 to n - 1.
  Index draw(Rng& rng) const;
  [[nodiscard]] double probability(Index position) const {
    return (cumulative_[position] - cumulative_[position - 1]) / cumulative_.back();
  }

  /// The places and heights of jumps that stand far above their neighbours, for chains to start with.
  [[nodiscard]] const std::vector<std::pair<Index, double>>& obvious() const { return obvious_; }

 private:
  void find_obvious(const std::vector<double>& series);

  std::vector<std::pair<Index, double>> obvious_;
  std::vector<double> cumulative_;
};

}  // namespace longwave
