#include "estimate/equal_variance.hpp"

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <stdexcept>

#include "bindings/submodule.hpp"
#include "bindings/vectors.hpp"
#include "likelihood/panel_arma.hpp"

namespace longwave::bindings {
namespace {

using Codes = py::array_t<std::int64_t, py::array::c_style | py::array::forcecast>;

Codes pairs(const DoubleArray& values, const Codes& groups) {
  check_length(groups, values.size());
  const auto starts = pair_starts(values.data(), groups.data(), values.size());
  return Codes(static_cast<Index>(starts.size()), starts.data());
}

py::tuple permute(const DoubleArray& scores, const Codes& groups, Index group_count, Index shuffles,
                  std::uint64_t seed) {
  check_length(groups, scores.size());
  const std::vector<double> copy(scores.data(), scores.data() + scores.size());
  const std::int64_t* codes = groups.data();
  PermutationTest test;
  run_interruptibly(
      [&](Job&) { test = permutation_test(copy, codes, group_count, shuffles, seed); });
  return py::make_tuple(test.statistic, test.pvalue);
}

py::tuple sum_projection(const Basis& basis, const Codes& groups, Index group_count) {
  check_length(groups, basis.size());
  const std::int64_t* codes = groups.data();
  ProjectionSums sums;
  run_interruptibly([&](Job&) { sums = projection_sums(basis, codes, group_count); });
  return py::make_tuple(DoubleArray(group_count, sums.traces.data()),
                        DoubleArray({group_count, group_count}, sums.squares.data()));
}

py::tuple whiten(const DoubleArray& panel, const std::array<int, 4>& orders, Index season,
                 const std::vector<double>& partials) {
  const Index rows = panel.shape(0), length = panel.shape(1);
  DoubleArray whitened({rows, length});
  const Whitening result =
      whiten_panel(panel.data(), rows, length, orders, season, partials, whitened.mutable_data());
  return py::make_tuple(whitened, result.log_determinant, result.marginal_variance, result.terms);
}

void bind_equal_variance(py::module_& module) {
  module.def("pair_starts", &pairs);
  module.def("permutation_test", &permute);
  module.def("projection_sums", &sum_projection);
  module.def("whiten", &whiten);
  module.def("pooled_ar1", [](const DoubleArray& panel) {
    return pooled_ar1(panel.data(), panel.shape(0), panel.shape(1));
  });
}

const Submodule kEqualVarianceSubmodule{"equal_variance", bind_equal_variance};

}  // namespace
}  // namespace longwave::bindings
