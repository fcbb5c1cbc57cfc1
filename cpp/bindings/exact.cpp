#include <pybind11/stl.h>

#include "bindings/submodule.hpp"
#include "bindings/vectors.hpp"
#include "engine/exact/batch.hpp"
#include "engine/prepared.hpp"

namespace longwave::bindings {
namespace {

std::unique_ptr<exact::Batch> batch_of(PreparedDesign& prepared, const Columns& contrasts,
                                       Index tested, double level, bool logarithm,
                                       std::uint64_t seed, std::vector<double> unwanted_periods) {
  std::shared_ptr<const exact::LinearDesign> design;
  run_if_long(prepared.design().covariates.rows() > 20'000, [&] { design = prepared.linear(); });
  if (!design) return nullptr;
  check_length(contrasts, contrasts.shape(0) * design->column_count());
  const Eigen::Map<const Eigen::MatrixXd> rows(contrasts.data(), contrasts.shape(0),
                                               contrasts.shape(1));
  return std::make_unique<exact::Batch>(
      design, exact::Batch::Request{rows, std::min(tested, rows.rows()), level, logarithm, seed,
                                    std::move(unwanted_periods)});
}

DoubleArray summarise_series(exact::Batch& batch, const py::array_t<double>& values,
                             const py::array_t<Index, py::array::c_style>& chosen, int threads,
                             const py::object& progress) {
  constexpr Index kSize = sizeof(double);
  const std::vector<Index> rows(chosen.data(), chosen.data() + chosen.size());
  const auto is_outside = [&](Index row) { return row < 0 || row >= values.shape(0); };
  if (values.ndim() != 2 || values.shape(1) != batch.design().size() || threads < 1 ||
      (values.strides(0) | values.strides(1)) % kSize != 0 ||
      std::any_of(rows.begin(), rows.end(), is_outside)) {
    throw std::invalid_argument("The series do not match their design.");
  }
  const exact::Batch::Table table{values.data(), values.strides(0) / kSize,
                                  values.strides(1) / kSize};
  DoubleArray results({chosen.size(), batch.row_size()});
  double* out = results.mutable_data();
  run_interruptibly([&](Job&) { batch.summarise(table, rows, threads, out); }, progress);
  return results;
}

void bind_exact(py::module_& module) {
  using py::literals::operator""_a;
  py::class_<exact::Batch>(module, "Batch")
      .def("summarise", &summarise_series, "values"_a, "chosen"_a, "threads"_a, "progress"_a)
      .def_property_readonly("octave_edges", [](const exact::Batch& batch) {
        return batch.design().likelihood.octave_edges();
      });
  module.def("batch_of", &batch_of, "prepared"_a, "contrasts"_a, py::kw_only(), "tested"_a,
             "level"_a, "logarithm"_a, "seed"_a, "unwanted_periods"_a);
}

const Submodule kExactSubmodule{"exact", bind_exact};

}  // namespace
}  // namespace longwave::bindings
