#pragma once
#include <array>
#include <cstdint>
#include <vector>

#include "likelihood/grid.hpp"
#include "trend/tree_prior.hpp"

namespace longwave {

/// A detail that holds signal.
struct ActiveDetail {
  /// Its place among all coefficients, and in time among those of its level.
  Index index;
  Index position;
  int level;
  int state;
};

/// Where a level's details sit in the tree. A parent has the two children nearest to it in time;
/// at the ends of the record it may have fewer or more.
struct Generation {
  Generation(const Grid& grid, int child_level);

  [[nodiscard]] Index parent_of(Index child) const;
  /// The children of `parent` are those from `first_child(parent)` to `first_child(parent + 1)`.
  [[nodiscard]] Index first_child(Index parent) const;

  Index children;
  Index parents;
  Index shift;
};

/// Draws the states of all details jointly, with their signal integrated out: one vectorised pass
/// up the tree, and a walk down that visits only the branches that hold signal.
class TreeSampler {
 public:
  /// `energy` is (n + 8,): each detail's square over its noise variance, or negative if the detail
  /// may hold no signal.
  void pass_up(Rng& rng, const Grid& grid, const TreePrior& prior, const float* energy);
  /// After the pass up: the log likelihood of all details, up to a constant.
  [[nodiscard]] double log_likelihood(const StateArray& root_probabilities) const;
  void walk_down(Rng& rng, const Grid& grid, const TreePrior& prior,
                 const StateArray& root_probabilities, const float* energy);

  [[nodiscard]] const std::vector<ActiveDetail>& active() const { return active_; }
  [[nodiscard]] const TreeCounts& counts() const { return counts_; }

 private:
  struct Level {
    /// For each 8 details and each state, the likelihood of the detail and all below it.
    std::vector<float> beliefs;
    /// Details that hold signal if their parent turns out to hold none.
    std::vector<Index> candidates;
    std::vector<std::uint8_t> states;
  };
  using Messages = std::array<std::vector<float>, kStates - 1>;

  void pass_level(Rng& rng, const TreePrior& prior, int level, const float* energy, Index size);
  void merge_siblings(const Generation& generation);
  int draw_state(Rng& rng, int level, Index position, const StateArray& probabilities,
                 int lowest) const;

  std::vector<Level> levels_;
  Index root_count_ = 0;
  /// The likelihood of a subtree given each state of its parent from 1 on, over that given state 0.
  Messages sent_, received_;
  std::vector<float> reordered_;
  std::vector<ActiveDetail> active_;
  TreeCounts counts_;
};

}  // namespace longwave
