#include "engine/batch.hpp"

#include <pybind11/stl.h>

#include <optional>
#include <stdexcept>
#include <tuple>

#include "bindings/submodule.hpp"
#include "bindings/vectors.hpp"

namespace longwave::bindings {
namespace {

DoubleArray fit_batch(const Design& design, const DoubleArray& values,
                      const std::optional<DoubleArray>& sigma, std::vector<std::uint64_t> streams,
                      const RunSettings& settings, std::vector<std::string> parameters,
                      const std::vector<std::tuple<Index, bool, double>>& cycles, double level,
                      const py::object& progress) {
  const auto count = static_cast<Index>(streams.size());
  if (values.size() != count * design.covariates.rows() ||
      (sigma && sigma->size() != values.size())) {
    throw std::invalid_argument(
        "values and sigma must have a row of the design's length a stream.");
  }
  SummaryPlan plan{std::move(parameters), {}, level};
  for (const auto& [column, alternates, start] : cycles) {
    plan.cycles.push_back({column, alternates, start});
  }
  const Batch batch{values.data(), sigma ? sigma->data() : nullptr, std::move(streams)};
  DoubleArray summaries({count, plan.width()});
  double* const out = summaries.mutable_data();
  run_interruptibly([&](Job& job) { run_batch(design, batch, settings, plan, job, out); },
                    progress);
  return summaries;
}

void bind_batch(py::module_& module) {
  using py::literals::operator""_a;
  module.def("fit", &fit_batch, "design"_a, "values"_a, "sigma"_a, py::kw_only(), "streams"_a,
             "settings"_a, "parameters"_a, "cycles"_a, "level"_a, "progress"_a);
  module.def("tail_probability", &tail_probability, "draws"_a, "drivers"_a);
}

const Submodule kBatchSubmodule{"batch", bind_batch};

}  // namespace
}  // namespace longwave::bindings
