#include <pybind11/stl.h>

#include <optional>
#include <stdexcept>

#include "bindings/submodule.hpp"
#include "bindings/vectors.hpp"
#include "estimate/outliers.hpp"
#include "likelihood/chunked.hpp"

namespace longwave::bindings {
namespace {

Record record_of(const DoubleArray& values, const std::optional<DoubleArray>& sigma,
                 double noise_variance) {
  if (sigma && sigma->size() != values.size()) {
    throw std::invalid_argument("sigma must be as long as values");
  }
  return {values.data(), sigma ? sigma->data() : nullptr, noise_variance};
}

ChunkedLikelihood make_likelihood(const DoubleArray& values,
                                  const std::optional<DoubleArray>& sigma,
                                  const DoubleArray& series, double noise_variance,
                                  Index most_points) {
  if (series.ndim() != 2 || series.shape(0) < 1 || series.shape(1) != values.size()) {
    throw std::invalid_argument("each row of series must be as long as values");
  }
  if (most_points < 1) throw std::invalid_argument("most_points must be positive");
  return {record_of(values, sigma, noise_variance),
          Eigen::Map<const Eigen::MatrixXd>(series.data(), series.shape(1), series.shape(0)),
          most_points};
}

py::tuple evaluate(const ChunkedLikelihood& self, const AveragedVariogram& variogram) {
  const ChunkedLikelihood::Terms terms = self.evaluate(variogram);
  return py::make_tuple(terms.log_determinant, as_array(terms.squares));
}

std::vector<Index> outliers(const DoubleArray& values, const std::optional<DoubleArray>& sigma,
                            double threshold) {
  const Record record = record_of(values, sigma, 1);
  const Index n = values.size();
  std::vector<Index> found;
  {
    const py::gil_scoped_release release;
    found = find_outliers(record.values, record.sigma, n, threshold);
  }
  return found;
}

void bind_assess(py::module_& module) {
  using py::literals::operator""_a;
  py::class_<ChunkedLikelihood>(module, "ChunkedLikelihood")
      .def(py::init(&make_likelihood), "values"_a, "sigma"_a, "series"_a, py::kw_only(),
           "noise_variance"_a, "most_points"_a)
      .def("evaluate", &evaluate, "variogram"_a)
      .def_property_readonly("count", &ChunkedLikelihood::count);
  module.def("find_outliers", &outliers, "values"_a, "sigma"_a, "threshold"_a);
}

const Submodule kAssessSubmodule{"assess", bind_assess};

}  // namespace
}  // namespace longwave::bindings
