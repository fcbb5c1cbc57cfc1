#include "trend/tree.hpp"

#include <algorithm>
#include <cmath>

namespace longwave {
namespace {

using simd::Floats;
using simd::kLanes;

constexpr int kTop = kStates - 1;

constexpr Index kTile = 512;
static_assert(kStates == 4, "the loops below are written out for four states");

/// A level's prior in the form that the pass needs.
struct LevelTerms {
  LevelTerms(const TreePrior& prior, int level) {
    const double half = 0.5 / std::log(2.0);
    for (int s = 0; s < kStates; ++s) {
      for (int child = 0; child < kStates; ++child) {
        step[s][child] = static_cast<float>(prior.child_probabilities(level, s)[child]);
      }
      intercept[s] = static_cast<float>(half * (kTop - s) * prior.log_ratio(level));
      gradient[s] = static_cast<float>(
          half * (prior.inverse_multiplier(level, kTop) - prior.inverse_multiplier(level, s)));
    }
  }

  /// A state's log2 likelihood is linear in the energy. It is relative to the top state's, so that
  /// none can overflow.
  std::array<float, kStates> intercept{}, gradient{};
  float lowest = -58;
  /// (parent's state, child's state).
  std::array<std::array<float, kStates>, kStates> step{};
};

LONGWAVE_INLINE void write_likelihoods(const LevelTerms& terms, const float* energy, Index count,
                                       float* beliefs) {
  const auto write = [&](int s, auto adjust) {
    const float intercept = terms.intercept[s];
    const float gradient = terms.gradient[s];
    const Floats lowest = simd::splat(terms.lowest);
    for (Index k = 0; k < count; k += kLanes) {
      const Floats square = simd::load(energy + k);
      Floats exponent = intercept + gradient * square;
      exponent = simd::max(exponent, lowest);
      adjust(square, exponent);
      simd::store(beliefs + kStates * k + s * kLanes, simd::rough_exp2(exponent));
    }
  };
  write(0, [](const Floats& square, Floats& exponent) {
    exponent = simd::select(square < 0.0F, simd::splat(110.0F), exponent);
  });
  for (int s = 1; s < kTop; ++s) write(s, [](const Floats&, Floats&) {});
  for (Index k = 0; k < count; k += kLanes) {
    simd::store(beliefs + kStates * k + kTop * kLanes, simd::splat(1.0F));
  }
}

LONGWAVE_INLINE Floats signal_likelihood(const std::array<float, kStates>& probabilities,
                                         const float* beliefs) {
  return probabilities[1] * simd::load(beliefs + kLanes) +
         probabilities[2] * simd::load(beliefs + 2 * kLanes) +
         probabilities[3] * simd::load(beliefs + 3 * kLanes);
}

LONGWAVE_INLINE void write_messages(const LevelTerms& terms, const float* beliefs, Index count,
                                    std::array<float*, kTop> sent, float* birth_chances) {
  const auto step = terms.step;
  std::array<float, kTile> inverses;
  for (Index k = 0; k < count; k += kLanes) {
    const Floats signal = signal_likelihood(step[0], beliefs + kStates * k);
    const Floats inverse = 1.0F / (signal + step[0][0] * simd::load(beliefs + kStates * k));
    simd::store(&inverses[k], inverse);
    simd::store(birth_chances + k, signal * inverse);
  }
  for (int s = 1; s < kStates; ++s) {
    const std::array<float, kStates> row = step[s];
    float* out = sent[s - 1];
    for (Index k = 0; k < count; k += kLanes) {
      const float* slot = beliefs + kStates * k;
      simd::store(out + k, (signal_likelihood(row, slot) + row[0] * simd::load(slot)) *
                               simd::load(&inverses[k]));
    }
  }
}

LONGWAVE_INLINE void draw_births(LaneRng& lanes, float* chances, Index first, Index count,
                                 std::vector<Index>& born) {
  simd::Ints some{};
  for (Index k = 0; k < count; k += kLanes) {
    const Floats margin = lanes.uniform() - simd::load(chances + k);
    simd::store(chances + k, margin);
    some |= margin < 0.0F;
  }
  if (!simd::any(some)) return;
  for (Index k = 0; k < count; ++k) {
    if (chances[k] < 0) born.push_back(first + k);
  }
}

template <class Values>
void grow(Values& values, Index size) {
  if (static_cast<Index>(values.size()) < size) values.resize(size);
}

}  // namespace

Generation::Generation(const Grid& grid, int child_level)
    : children(grid.basis.levels()[child_level].size),
      parents(grid.basis.levels()[child_level + 1].size),
      shift(grid.transform().splits()[child_level].left_margin -
            grid.transform().splits()[child_level + 1].left_margin) {}

Index Generation::parent_of(Index child) const {
  return std::clamp<Index>((child - shift) / 2, 0, parents - 1);
}

Index Generation::first_child(Index parent) const {
  if (parent == 0) return 0;
  return parent == parents ? children : std::min(2 * parent + shift, children);
}

void TreeSampler::pass_up(Rng& rng, const Grid& grid, const TreePrior& prior, const float* energy) {
  const auto count = static_cast<int>(grid.basis.levels().size());
  levels_.resize(count);
  for (const ActiveDetail& detail : active_) levels_[detail.level].states[detail.position] = 0;
  active_.clear();
  counts_.levels.assign(count, {});
  counts_.transitions = {};

  for (int level = 0; level < count; ++level) {
    const auto [offset, size] = grid.basis.levels()[level];
    const float* in_time = energy + offset;
    if (const std::vector<std::int32_t>& order = grid.time_order[level]; !order.empty()) {
      grow(reordered_, simd::padded(size));
      for (Index k = 0; k < size; ++k) reordered_[k] = energy[order[k]];
      in_time = reordered_.data();
    }
    grow(levels_[level].beliefs, kStates * simd::padded(size));
    grow(levels_[level].states, size);
    for (auto& message : sent_) grow(message, simd::padded(size));
    if (level > 0) merge_siblings(Generation(grid, level - 1));
    pass_level(rng, prior, level, in_time, size);
    root_count_ = size;
  }
}

double TreeSampler::log_likelihood(const StateArray& root_probabilities) const {
  return simd::vectorised([&] {
    Floats totals{};
    for (Index k = 0; k < root_count_; k += kLanes) {
      const float* beliefs = &levels_.back().beliefs[kStates * k];
      Floats likelihood{};
      for (int s = 0; s < kStates; ++s) {
        likelihood += static_cast<float>(root_probabilities[s]) * simd::load(beliefs + s * kLanes);
      }
      totals += simd::log(
          simd::select(simd::first_lanes(root_count_ - k), likelihood, simd::splat(1.0F)));
    }
    return simd::sum(totals);
  });
}

void TreeSampler::pass_level(Rng& rng, const TreePrior& prior, int level, const float* energy,
                             Index size) {
  const LevelTerms terms(prior, level);
  std::vector<Index>& candidates = levels_[level].candidates;
  candidates.clear();
  simd::vectorised([&] {
    LaneRng lanes(rng);
    // Several short loops over a tile overlap their steps better than one long loop would.
    std::array<float, kTile> birth_chances;
    for (Index first = 0; first < size; first += kTile) {
      const Index count = std::min(kTile, size - first);
      float* beliefs = &levels_[level].beliefs[kStates * first];
      write_likelihoods(terms, energy + first, count, beliefs);
      for (int s = 1; level > 0 && s < kStates; ++s) {
        const float* received = &received_[s - 1][first];
        for (Index k = 0; k < count; k += kLanes) {
          float* slot = beliefs + kStates * k + s * kLanes;
          simd::store(slot, simd::load(slot) * simd::load(received + k));
        }
      }
      write_messages(terms, beliefs, count, {&sent_[0][first], &sent_[1][first], &sent_[2][first]},
                     birth_chances.data());
      draw_births(lanes, birth_chances.data(), first, count, candidates);
    }
  });
}

void TreeSampler::merge_siblings(const Generation& generation) {
  // The parents in [1, regular) have exactly two children.
  const Index regular = std::clamp<Index>((generation.children - generation.shift) / 2, 1,
                                          std::max<Index>(generation.parents - 1, 1));
  for (int s = 0; s < kTop; ++s) {
    grow(received_[s], simd::padded(generation.parents));
    simd::vectorised([&] {
      const float* __restrict from = sent_[s].data();
      float* __restrict to = received_[s].data();
      const Index shift = generation.shift;
      for (Index p = 1; p < regular; ++p) to[p] = from[2 * p + shift] * from[2 * p + shift + 1];
      for (Index p = 0; p < generation.parents; p = p == 0 ? regular : p + 1) {
        double product = 1;
        for (Index k = generation.first_child(p); k < generation.first_child(p + 1); ++k)
          product *= from[k];
        to[p] = static_cast<float>(std::clamp(product, 1e-18, 1e18));
      }
    });
  }
}

void TreeSampler::walk_down(Rng& rng, const Grid& grid, const TreePrior& prior,
                            const StateArray& root_probabilities, const float* energy) {
  std::size_t first_parent = 0;
  for (int level = static_cast<int>(levels_.size()) - 1; level >= 0; --level) {
    const IntervalTransform::Range range = grid.basis.levels()[level];
    const std::vector<std::int32_t>& order = grid.time_order[level];
    TreeCounts::Level& counts = counts_.levels[level];
    const auto activate = [&](Index position, int state) {
      const Index index = order.empty() ? range.offset + position : order[position];
      active_.push_back({index, position, level, state});
      levels_[level].states[position] = static_cast<std::uint8_t>(state);
      counts.count[state] += 1;
      counts.energy[state] += energy[index];
    };
    if (level + 1 == static_cast<int>(levels_.size())) {
      for (Index k = 0; k < range.size; ++k) {
        if (const int state = draw_state(rng, level, k, root_probabilities, 0); state > 0) {
          activate(k, state);
        }
      }
      continue;
    }
    std::vector<Index>& candidates = levels_[level].candidates;
    counts.births[0] = static_cast<double>(range.size);
    const std::size_t last_parent = active_.size();
    if (first_parent < last_parent) {
      const Generation generation(grid, level);
      for (std::size_t i = first_parent; i < last_parent; ++i) {
        const ActiveDetail parent = active_[i];
        const Index end = generation.first_child(parent.position + 1);
        for (Index k = generation.first_child(parent.position); k < end; ++k) {
          const int state =
              draw_state(rng, level, k, prior.child_probabilities(level, parent.state), 0);
          counts_.transitions[prior.is_deep(level) ? 1 : 0][parent.state][state] += 1;
          counts.births[0] -= 1;
          if (state > 0) activate(k, state);
        }
      }
      const auto already_drawn = [&](Index k) {
        return levels_[level + 1].states[generation.parent_of(k)] != 0;
      };
      candidates.erase(std::remove_if(candidates.begin(), candidates.end(), already_drawn),
                       candidates.end());
    }
    for (const Index k : candidates) {
      const int state = draw_state(rng, level, k, prior.child_probabilities(level, 0), 1);
      counts.births[state] += 1;
      counts.births[0] -= 1;
      activate(k, state);
    }
    first_parent = last_parent;
  }
}

int TreeSampler::draw_state(Rng& rng, int level, Index position, const StateArray& probabilities,
                            int lowest) const {
  const Index lane = position & (kLanes - 1);
  const float* beliefs = &levels_[level].beliefs[kStates * (position - lane) + lane];
  StateArray cumulative{};
  double total = 0;
  for (int s = lowest; s < kStates; ++s) {
    cumulative[s] = total += probabilities[s] * beliefs[s * kLanes];
  }
  const double threshold = rng.uniform() * total;
  int state = 0;
  for (int s = 0; s < kTop; ++s) state += cumulative[s] <= threshold ? 1 : 0;
  return state;
}

}  // namespace longwave
