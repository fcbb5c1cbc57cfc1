#pragma once
#include <array>
#include <vector>

#include "random/rng.hpp"
#include "support/prior.hpp"

namespace longwave {

/// State 0 holds no signal. In state s a detail's variance is its noise variance times ratio^s.
inline constexpr int kStates = 4;
using StateArray = std::array<double, kStates>;

/// (shallow or deep level, parent's state, child's state).
using Transitions = std::array<std::array<StateArray, kStates>, 2>;

/// What one draw of the states says about the prior.
struct TreeCounts {
  struct Level {
    /// Details by state, among those whose parent is in state 0 or that have no parent.
    StateArray births{};
    /// Details by state, and the sum of their squares over their noise variances. From state 1 on.
    StateArray count{}, energy{};
  };
  std::vector<Level> levels;
  /// From parent state 1 on.
  Transitions transitions{};
};

/// The prior on the trend's details: a Markov tree in which signal is born at a rate of each
/// level's own, and passes from parent to child by one matrix. The ratio between states changes
/// geometrically from the finest level to the coarsest. All of it is learned.
class TreePrior {
 public:
  /// A draw from the prior, for levels of about these sizes, finest first.
  TreePrior(std::vector<Index> level_sizes, Rng& rng);

  void draw_probabilities(Rng& rng, const TreeCounts& counts);
  void draw_ratios(Rng& rng, const TreeCounts& counts);
  /// Raises the ratios until the top state can hold a standardised square of this size.
  void make_room_for(double energy);

  [[nodiscard]] const StateArray& child_probabilities(int level, int parent) const {
    return parent == 0 ? births_[level] : transitions_[is_deep(level) ? 1 : 0][parent];
  }
  [[nodiscard]] bool is_deep(int level) const {
    return level + kPrior.tree.shallow_levels < static_cast<int>(level_sizes_.size());
  }
  [[nodiscard]] double log_ratio(int level) const { return log_ratio(ends_, level); }
  [[nodiscard]] double inverse_multiplier(int level, int state) const {
    return inverse_multipliers_[level][state];
  }

 private:
  /// The log ratios at the finest and the coarsest level.
  using Ends = std::array<double, 2>;

  [[nodiscard]] double log_ratio(const Ends& ends, int level) const;
  [[nodiscard]] double log_posterior(const Ends& ends, const TreeCounts& counts) const;
  void tabulate();

  std::vector<Index> level_sizes_;
  std::vector<StateArray> births_, inverse_multipliers_;
  Transitions transitions_{};
  Ends ends_{};
};

}  // namespace longwave
