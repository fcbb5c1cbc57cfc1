#include <pybind11/stl.h>

#include "bindings/series_table.hpp"
#include "bindings/submodule.hpp"
#include "engine/exact/batch.hpp"
#include "engine/prepared.hpp"

namespace longwave::bindings {
namespace {

std::unique_ptr<exact::Batch> batch_of(const PreparedDesign& prepared, const Columns& contrasts,
                                       Index tested,
                                       const std::vector<std::array<Index, 2>>& cycles,
                                       Index optional, double level, bool logarithm,
                                       std::uint64_t seed) {
  const Design& design = prepared.design();
  const Index width = design.covariates.cols() + (design.trend == TrendKind::constant ? 0 : 1);
  check_length(contrasts, contrasts.shape(0) * width);
  const Eigen::Map<const Eigen::MatrixXd> rows(contrasts.data(), contrasts.shape(0), width);
  exact::Request request{rows, std::min(tested, rows.rows()), {}, level, logarithm, seed};
  for (const auto& [first, count] : cycles) {
    if (first >= width - design.covariates.cols() && count > 0 && first + count <= width)
      request.cycles.push_back({first, count});
  }
  if (request.cycles.size() < cycles.size() || optional < 0 ||
      optional > std::min<Index>(static_cast<Index>(cycles.size()), 62))
    throw std::invalid_argument("The cycles do not match their design.");
  std::unique_ptr<exact::Batch> batch;
  run_if_long(design.covariates.rows() > 20'000,
              [&] { batch = std::make_unique<exact::Batch>(design, request, optional); });
  return batch->is_possible() ? std::move(batch) : nullptr;
}

py::tuple summarise_series(exact::Batch& batch, const py::array_t<double>& values,
                           const IndexArray& chosen, const IndexArray& cycles, bool completes,
                           int threads, const py::object& progress) {
  const SeriesTable table = as_table(values, chosen, batch.likelihood().size());
  check_length(cycles, chosen.size());
  DoubleArray results({chosen.size(), batch.row_size()});
  DoubleArray completed({chosen.size(), completes ? table.length : 0});
  double *out = results.mutable_data(), *series = completes ? completed.mutable_data() : nullptr;
  run_interruptibly(
      [&](Job&) { batch.summarise(table, cycles.data(), std::max(threads, 1), out, series); },
      progress);
  return py::make_tuple(results, completed);
}

void bind_exact(py::module_& module) {
  using py::literals::operator""_a;
  py::class_<exact::Batch>(module, "Batch")
      .def("summarise", &summarise_series, "values"_a, "chosen"_a, "cycles"_a, py::kw_only(),
           "completes"_a, "threads"_a, "progress"_a)
      .def_property_readonly("octave_edges", [](const exact::Batch& batch) {
        return batch.likelihood().octave_edges();
      });
  module.def("batch_of", &batch_of, "prepared"_a, "contrasts"_a, py::kw_only(), "tested"_a,
             "cycles"_a, "optional"_a, "level"_a, "logarithm"_a, "seed"_a);
}

const Submodule kExactSubmodule{"exact", bind_exact};

}  // namespace
}  // namespace longwave::bindings
