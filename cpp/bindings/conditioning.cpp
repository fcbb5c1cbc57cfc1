#include <pybind11/stl.h>

#include <optional>

#include "bindings/submodule.hpp"
#include "bindings/vectors.hpp"
#include "estimate/outliers.hpp"
#include "posterior/mixture.hpp"

namespace longwave::bindings {
namespace {

DoubleArray mixture_quantiles(const DoubleArray& means, const DoubleArray& sds, double probability,
                              const DoubleArray& guesses) {
  const Index rows = guesses.size();
  check_length(means, rows * means.shape(1));
  check_length(sds, means.size());
  const Index count = means.shape(1);
  DoubleArray quantiles(rows);
  for (Index row = 0; row < rows; ++row) {
    quantiles.mutable_at(row) = mixture_quantile(
        means.data() + row * count, sds.data() + row * count, count, probability, guesses.at(row));
  }
  return quantiles;
}

std::vector<Index> outliers(const DoubleArray& values, const std::optional<DoubleArray>& sigma,
                            double threshold) {
  if (sigma) check_length(*sigma, values.size());
  const ReleasedGil released;
  return find_outliers(values.data(), sigma ? sigma->data() : nullptr, values.size(), threshold);
}

void bind_conditioning(py::module_& module) {
  using py::literals::operator""_a;
  module.def("find_outliers", &outliers, "values"_a, "sigma"_a, "threshold"_a);
  module.def("mixture_quantiles", &mixture_quantiles, "means"_a, "sds"_a, "probability"_a,
             "guesses"_a);
}

const Submodule kConditioningSubmodule{"conditioning", bind_conditioning};

}  // namespace
}  // namespace longwave::bindings
