#include "engine/adaptive/cells.hpp"

#include <algorithm>

namespace longwave {

Cells::Cells(Index n) : points(n), count(std::max<Index>(n >> kRung, 1)), starts{count + 1} {
  while (layer_size(layers() - 1) > 1) starts.push_back(root() + layer_size(layers() - 1) + 1);
}

std::vector<std::int32_t> Cells::nodes_of(const Grid& grid) const {
  std::vector<std::int32_t> nodes(points);
  const double per_point = static_cast<double>(count) / static_cast<double>(points);
  grid.for_each_detail([&](Index index, double time, int /*rung*/) {
    const auto cell = static_cast<Index>((time + 0.5) * per_point);
    const int layer =
        std::min(grid.table.classes[grid.table.class_of[index]].level + 1 - kRung, layers() - 1);
    nodes[index] = static_cast<std::int32_t>(layer < 0 ? cell : starts[layer] + (cell >> layer));
  });
  return nodes;
}

CellVariances::CellVariances(const Cells& cells, const Eigen::VectorXd& observed)
    : cells_(cells),
      seen_(cells.root() + 1 + simd::kLanes),
      sums_(seen_.size()),
      inverse_seen_(seen_.size()),
      homes_(seen_.size(), static_cast<std::int32_t>(cells.root())),
      counts_(seen_.size()),
      energies_(seen_.size()) {
  constexpr double kMostMissing = 0.7;
  for (Index cell = 0; cell < cells.count; ++cell) {
    const Index from = cell * cells.points / cells.count,
                to = (cell + 1) * cells.points / cells.count;
    const auto missing =
        static_cast<double>(observed.segment(from, to - from).array().isNaN().count());
    seen_[cell] = missing < kMostMissing * static_cast<double>(to - from) ? 1 : 0;
    for (int layer = 0; layer < cells.layers(); ++layer)
      seen_[cells.starts[layer] + (cell >> layer)] += seen_[cell];
  }
  for (Index node = cells.starts[0]; node <= cells.root(); ++node)
    inverse_seen_[node] = 1 / std::max(seen_[node - 1] + 2 * seen_[node] + seen_[node + 1], 1.0F);
  for (int layer = cells.layers() - 2; layer >= -1; --layer) {
    for (Index place = 0; place < cells.layer_size(std::max(layer, 0)); ++place) {
      const Index node = layer < 0 ? place : cells.starts[layer] + place;
      const Index parent = cells.starts[layer + 1] + (layer < 0 ? place : place / 2);
      homes_[node] = seen_[node] > 0 ? static_cast<std::int32_t>(node) : homes_[parent];
    }
  }
}

void CellVariances::gather(const std::vector<std::int32_t>& nodes, const float* squares,
                           Index first) {
  std::fill(counts_.begin(), counts_.end(), 0);
  std::fill(energies_.begin(), energies_.end(), 0);
  for (Index i = first; i < cells_.points; ++i) {
    const std::int32_t home = homes_[nodes[i]];
    counts_[home] += 1;
    energies_[home] += squares[i];
  }
}

// A layer of odd size pairs its last window with the empty node after it.
void CellVariances::add_up(Index first, Index end) {
  for (int layer = 1; layer < cells_.layers(); ++layer) {
    const float* below = &sums_[cells_.starts[layer - 1]];
    float* own = &sums_[cells_.starts[layer]];
    for (Index place = first >> layer; place <= (end - 1) >> layer; ++place)
      own[place] = below[2 * place] + below[2 * place + 1];
  }
}

CellVariances::Measure CellVariances::measure(Index first, Index end) const {
  return simd::vectorised([&] {
    Measure found;
    simd::Floats logs{}, squares{};
    const auto carry = [&]() LONGWAVE_LAMBDA {
      found.all.logs += simd::sum(logs);
      found.all.squares += simd::sum(squares);
      logs = squares = simd::Floats{};
    };
    const auto add = [&](Index from, Index to, auto variances) LONGWAVE_LAMBDA {
      for (Index node = from; node < to; node += simd::kLanes) {
        const simd::Floats counts = simd::load(&counts_[node]);
        const simd::Ints used = simd::first_lanes(to - node) & (counts > 0.0F);
        const simd::Floats variance = simd::select(used, variances(node), simd::splat(1.0F));
        logs += counts * simd::log(variance);
        squares += simd::select(used, simd::load(&energies_[node]) / variance, {});
        // Long sums need double precision.
        if (node - from >= 4 * simd::kLanes) carry();
      }
    };
    add(first, end, [&](Index cell) LONGWAVE_LAMBDA { return simd::load(&sums_[cell]); });
    carry();
    found.cells = found.all;
    for (int layer = 0; layer < cells_.layers(); ++layer) {
      add(cells_.starts[layer] + std::max<Index>((first >> layer) - 1, 0),
          cells_.starts[layer] + std::min(((end - 1) >> layer) + 2, cells_.layer_size(layer)),
          [&](Index node) LONGWAVE_LAMBDA { return windows(node); });
    }
    carry();
    return found;
  });
}

void CellVariances::write_weights(std::vector<float>& weights) const {
  weights.resize(seen_.size());
  const auto overall = static_cast<float>(mean());
  simd::vectorised([&] {
    for (Index cell = 0; cell < cells_.count; cell += simd::kLanes)
      simd::store(&weights[cell], overall / simd::load(&sums_[cell]));
    for (Index node = cells_.starts[0]; node <= cells_.root(); node += simd::kLanes)
      simd::store(&weights[node], overall / windows(node));
  });
  for (Index node = 0; node < cells_.root(); ++node) weights[node] = weights[homes_[node]];
}

}  // namespace longwave
