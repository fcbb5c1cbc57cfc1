#include "sampler/adaptive/tree.hpp"

#include <algorithm>

namespace longwave {
namespace {

using simd::Floats;
using simd::kLanes;

constexpr int kTop = kStates - 1;

LONGWAVE_INLINE bool any(const simd::Ints& mask) {
  const auto words = simd::load_as<std::array<std::uint64_t, 4>>(&mask);
  return ((words[0] | words[1]) | (words[2] | words[3])) != 0;
}

template <class Values>
void grow(Values& values, Index size) {
  if (static_cast<Index>(values.size()) < size) values.resize(size);
}

}  // namespace

Family::Family(const Grid& grid, int child_level)
    : children(grid.transform.levels()[child_level].size),
      parents(grid.transform.levels()[child_level + 1].size),
      shift(grid.transform.splits()[child_level].left_margin -
            grid.transform.splits()[child_level + 1].left_margin) {}

Index Family::parent_of(Index child) const {
  return std::clamp<Index>((child - shift) / 2, 0, parents - 1);
}

Index Family::first_child(Index parent) const {
  if (parent == 0) return 0;
  return parent == parents ? children : std::min(2 * parent + shift, children);
}

void TreeSampler::pass_up(Rng& rng, const Grid& grid, const TreePrior& prior, const float* energy) {
  const auto count = static_cast<int>(grid.transform.levels().size());
  levels_.resize(count);
  for (const ActiveDetail& detail : active_) levels_[detail.level].states[detail.position] = 0;
  active_.clear();
  counts_.levels.assign(count, {});
  counts_.transitions = {};

  for (int level = 0; level < count; ++level) {
    const auto [offset, size] = grid.transform.levels()[level];
    const float* in_time = energy + offset;
    if (const std::vector<std::int32_t>& order = grid.time_order[level]; !order.empty()) {
      grow(reordered_, simd::padded(size));
      for (Index k = 0; k < size; ++k) reordered_[k] = energy[order[k]];
      in_time = reordered_.data();
    }
    grow(levels_[level].beliefs, kStates * simd::padded(size));
    grow(levels_[level].states, size);
    for (auto& message : sent_) grow(message, simd::padded(size));
    if (level == 0) {
      pass_level<false>(rng, prior, level, in_time, size);
    } else {
      merge_siblings(Family(grid, level - 1));
      pass_level<true>(rng, prior, level, in_time, size);
    }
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
      totals += simd::log(simd::first_lanes(root_count_ - k) ? likelihood : simd::splat(1.0F));
    }
    return simd::sum(totals);
  });
}

template <bool kHasChildren>
void TreeSampler::pass_level(Rng& rng, const TreePrior& prior, int level, const float* energy,
                             Index size) {
  // Likelihoods are relative to the top state's, so that none can overflow.
  std::array<float, kTop> intercept{}, gradient{};
  std::array<std::array<float, kStates>, kStates> step{};
  for (int s = 0; s < kStates; ++s) {
    for (int child = 0; child < kStates; ++child) {
      step[s][child] = static_cast<float>(prior.child_probabilities(level, s)[child]);
    }
    if (s == kTop) break;
    intercept[s] = static_cast<float>((kTop - s) * prior.log_ratio(level) / 2);
    gradient[s] = static_cast<float>(
        (prior.inverse_multiplier(level, kTop) - prior.inverse_multiplier(level, s)) / 2);
  }
  std::vector<Index>& candidates = levels_[level].candidates;
  candidates.clear();
  float* beliefs = levels_[level].beliefs.data();
  std::array<float*, kTop> sent{};
  std::array<const float*, kTop> received{};
  for (int s = 0; s < kTop; ++s) {
    sent[s] = sent_[s].data();
    received[s] = received_[s].data();
  }
  // Noting which lanes are born, and leaving the list for later, keeps calls out of the main loop.
  constexpr Index kBatch = 64;
  std::array<Index, kBatch> starts{};
  std::array<std::int32_t, kBatch * kLanes> born{};
  simd::vectorised([&] {
    LaneRng lanes(rng);
    for (Index first = 0; first < size; first += kBatch * kLanes) {
      const Index last = std::min(size, first + kBatch * kLanes);
      for (Index k = first; k < last; k += kLanes) {
        const Floats square = simd::load(energy + k);
        for (int s = 0; s < kTop; ++s) {
          Floats exponent = intercept[s] + gradient[s] * square;
          exponent = exponent > -40.0F ? exponent : simd::splat(-40.0F);
          if (s == 0) exponent = square < 0.0F ? simd::splat(80.0F) : exponent;
          simd::store(beliefs + kStates * k + s * kLanes, simd::exp_unchecked(exponent));
        }
      }
      Index noted = 0;
      for (Index k = first; k < last; k += kLanes) {
        float* slot = beliefs + kStates * k;
        std::array<Floats, kStates> belief;
        for (int s = 0; s < kTop; ++s) belief[s] = simd::load(slot + s * kLanes);
        belief[kTop] = simd::splat(1.0F);
        for (int s = 1; kHasChildren && s < kStates; ++s) {
          belief[s] *= simd::load(received[s - 1] + k);
          simd::store(slot + s * kLanes, belief[s]);
        }
        if (!kHasChildren) simd::store(slot + kTop * kLanes, belief[kTop]);
        const auto signal_given = [&](int parent) {
          Floats total = step[parent][1] * belief[1];
          for (int s = 2; s < kStates; ++s) total += step[parent][s] * belief[s];
          return total;
        };
        const Floats signal = signal_given(0);
        const Floats inverse = 1.0F / (signal + step[0][0] * belief[0]);
        for (int s = 1; s < kStates; ++s) {
          simd::store(sent[s - 1] + k, (signal_given(s) + step[s][0] * belief[0]) * inverse);
        }
        const simd::Ints births = lanes.uniform() < signal * inverse;
        simd::store(&born[noted * kLanes], births);
        starts[noted] = k;
        noted += any(births) ? 1 : 0;
      }
      for (Index i = 0; i < noted * kLanes; ++i) {
        const Index position = starts[i / kLanes] + i % kLanes;
        if (born[i] != 0 && position < size) candidates.push_back(position);
      }
    }
  });
}

void TreeSampler::merge_siblings(const Family& family) {
  // The parents in [1, regular) have exactly two children.
  const Index regular = std::clamp<Index>((family.children - family.shift) / 2, 1,
                                          std::max<Index>(family.parents - 1, 1));
  for (int s = 0; s < kTop; ++s) {
    grow(received_[s], simd::padded(family.parents));
    simd::vectorised([&] {
      const float* __restrict from = sent_[s].data();
      float* __restrict to = received_[s].data();
      const Index shift = family.shift;
      for (Index p = 1; p < regular; ++p) to[p] = from[2 * p + shift] * from[2 * p + shift + 1];
      for (Index p = 0; p < family.parents; p = p == 0 ? regular : p + 1) {
        double product = 1;
        for (Index k = family.first_child(p); k < family.first_child(p + 1); ++k)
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
    const IntervalTransform::Range range = grid.transform.levels()[level];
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
      const Family family(grid, level);
      for (std::size_t i = first_parent; i < last_parent; ++i) {
        const ActiveDetail parent = active_[i];
        const Index end = family.first_child(parent.position + 1);
        for (Index k = family.first_child(parent.position); k < end; ++k) {
          const int state =
              draw_state(rng, level, k, prior.child_probabilities(level, parent.state), 0);
          counts_.transitions[prior.is_deep(level) ? 1 : 0][parent.state][state] += 1;
          counts.births[0] -= 1;
          if (state > 0) activate(k, state);
        }
      }
      const auto already_drawn = [&](Index k) {
        return levels_[level + 1].states[family.parent_of(k)] != 0;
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
