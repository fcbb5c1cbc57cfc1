#include <pybind11/stl.h>

#include "bindings/series_table.hpp"
#include "bindings/submodule.hpp"
#include "estimate/cycle_test.hpp"

namespace longwave::bindings {
namespace {

Columns chances_among_periods(const py::array_t<double>& values, const IndexArray& chosen,
                              const std::vector<Columns>& waves, const Columns& others,
                              double steps, std::array<double, 2> limits, Index leading,
                              int threads) {
  const Index n = others.shape(0), count = static_cast<Index>(waves.size());
  const auto copied = [&](const Columns& columns) -> Eigen::MatrixXd {
    check_length(columns, n * columns.shape(1));
    return Eigen::Map<const Eigen::MatrixXd>(columns.data(), n, columns.shape(1));
  };
  CycleTest::Problem problem{{}, copied(others), steps, limits[0], limits[1], leading};
  for (const Columns& wave : waves) {
    if (wave.shape(1) < 1 || wave.shape(1) > 2 || !(steps > 0))
      throw std::invalid_argument("A wave has a period, and one or two columns.");
    problem.waves.push_back(copied(wave));
  }
  const SeriesTable table = as_table(values, chosen, n);
  Columns chances({count, chosen.size()});
  double* out = chances.mutable_data();
  run_if_long(chosen.size() > 64 || others.shape(1) > 64, [&] {
    table.share_out(std::max(threads, 1), [&](const SeriesTable::Drain& drain) {
      CycleTest test(problem);
      drain([&](Index i, const double* series) { test.write_chances(series, out + i * count); });
    });
  });
  return chances;
}

void bind_cycles(py::module_& module) {
  using py::literals::operator""_a;
  module.def("chances_among_periods", &chances_among_periods, "values"_a, "chosen"_a, "waves"_a,
             "others"_a, "steps"_a, "limits"_a, "leading"_a, "threads"_a = 1);
}

const Submodule kCyclesSubmodule{"cycles", bind_cycles};

}  // namespace
}  // namespace longwave::bindings
