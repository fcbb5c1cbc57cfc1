// The floor, and the sampler's own grid and prior for its rivals to work on. Built into the core
// only with -DLONGWAVE_BENCHMARKS=ON, as `make env` does.
#include <pybind11/stl.h>

#include <stdexcept>

#include <map>

#include "bindings/submodule.hpp"
#include "bindings/vectors.hpp"
#include "engine/prepared.hpp"
#include "random/rng.hpp"
#include "trend/tree.hpp"

namespace longwave::bindings {
namespace {

/// Each pass reads every value, draws a uniform and takes an exponential. Returns the mean of
/// u exp(x), so that none of the work can be optimised away.
double floor_passes(const DoubleArray& values, Index passes) {
  const Index n = values.size();
  if (n == 0 || n % simd::kLanes != 0 || passes < 1) {
    throw std::invalid_argument("The length must be a multiple of 8, and passes positive.");
  }
  const double* data = values.data();
  double total = 0;
  run_interruptibly([&](Job&) {
    Rng rng(0);
    simd::vectorised([&] {
      LaneRng lanes(rng);
      for (Index pass = 0; pass < passes; ++pass) {
        throw_if_stopped();
        simd::Floats sums{};
        for (Index i = 0; i < n; i += simd::kLanes) {
          const double* x = data + i;
          const auto at = [x](int lane) { return static_cast<float>(x[lane]); };
          sums += lanes.uniform() *
                  simd::exp(simd::Floats{at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7)});
        }
        total += simd::sum(sums);
      }
    });
  });
  return total / static_cast<double>(n * passes);
}

/// For each d: the classes' variances, then the block's upper triangle by rows.
py::list variance_tables(const AdaptiveDesign& design, const std::vector<double>& memories) {
  const auto& weights = design.grid(0).table.weights;
  std::vector<float> spectrum(simd::padded(weights.cols())), table(simd::padded(weights.rows()));
  py::list tables;
  for (const double d : memories) {
    design.rule().write_spectrum(design.noise(), std::array{d, 1.0}.data(), 0, spectrum);
    weights.multiply(spectrum.data(), table.data());
    tables.append(py::array_t<float>(weights.rows(), table.data()));
  }
  return tables;
}

py::dict first_grid(const PreparedDesign& prepared, std::vector<std::vector<double>> columns,
                    const std::vector<double>& memories) {
  const AdaptiveDesign built(prepared.design(), false, 1, 1);
  const Grid& grid = built.grid(0);
  std::vector<double> scratch;
  for (std::vector<double>& column : columns) {
    if (static_cast<Index>(column.size()) != built.size()) {
      throw std::invalid_argument("Each column must be as long as the design.");
    }
    grid.forward(column.data(), scratch);
  }
  std::vector<Index> level_starts, parents(built.size(), -1);
  for (int level = 0; level < built.level_count(); ++level) {
    const auto [offset, size] = grid.basis.levels()[level];
    level_starts.push_back(offset);
    if (level + 1 == built.level_count()) break;
    const Generation generation(grid, level);
    for (Index k = 0; k < size; ++k) parents[offset + k] = generation.parent_of(k);
  }
  using py::literals::operator""_a;
  return py::dict("columns"_a = columns, "level_starts"_a = level_starts, "parents"_a = parents,
                  "class_of"_a = grid.table.class_of, "class_count"_a = grid.table.class_count(),
                  "block_size"_a = grid.table.block_size,
                  "tables"_a = variance_tables(built, memories));
}

py::dict prior_constants() {
  const DefaultPrior::Curve& curve = kPrior.curve;
  const DefaultPrior::Tree& tree = kPrior.tree;
  using py::literals::operator""_a;
  return py::dict(
      "size_mode"_a = curve.size_mode, "spread_below"_a = curve.spread_below,
      "spread_above"_a = curve.spread_above, "largest_excess"_a = curve.largest_excess,
      "chance"_a = curve.chance, "waking"_a = curve.waking,
      "highest_corner"_a = curve.highest_corner, "slowest_decay"_a = curve.slowest_decay,
      "fastest_decay"_a = curve.fastest_decay, "fewest_active_roots"_a = curve.fewest_active_roots,
      "most_active_roots"_a = curve.most_active_roots, "root_tilt_low"_a = curve.root_tilt_low,
      "root_tilt_range"_a = curve.root_tilt_range, "least_log_ratio"_a = tree.least_log_ratio,
      "largest_log_ratio"_a = tree.largest_log_ratio, "mean_excess"_a = tree.mean_excess,
      "birth_rarity"_a = tree.birth_rarity, "shallow_levels"_a = tree.shallow_levels,
      "stay"_a = tree.stay, "nearest_weight"_a = tree.nearest_weight,
      "lower_weight"_a = tree.lower_weight, "higher_weight"_a = tree.higher_weight);
}

/// Puts the default prior in force, with these of its numbers changed.
void set_prior(const std::map<std::string, double>& changes) {
  DefaultPrior& prior = prior_in_force = {};
  std::map<std::string, double*> places{{"sum_weight", &prior.spectrum.sum_weight},
                                        {"slow_corner", &prior.spectrum.slow_corner},
                                        {"taper", &prior.spectrum.taper},
                                        {"season_odds", &prior.loudness.season_odds},
                                        {"lasting", &prior.lasting},
                                        {"swell_odds", &prior.swells.first_odds},
                                        {"uneven_odds_share", &prior.uneven_odds_share},
                                        {"rich_length", &prior.rich_length}};
  for (const auto& [name, value] : changes) *places.at(name) = value;
}

void bind_timing(py::module_& module) {
  module.def("prior", &prior_constants);
  module.def("set_prior", &set_prior);
  module.def("floor_passes", &floor_passes);
  module.def("first_grid", &first_grid);
}

const Submodule kTimingSubmodule{"timing", bind_timing};

}  // namespace
}  // namespace longwave::bindings
