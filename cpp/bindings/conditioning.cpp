#include <pybind11/stl.h>

#include <optional>
#include <stdexcept>
#include <string>

#include "bindings/submodule.hpp"
#include "bindings/vectors.hpp"
#include "estimate/outliers.hpp"
#include "likelihood/kriging.hpp"
#include "posterior/mixture.hpp"

namespace longwave::bindings {
namespace {

Measured measured_of(const DoubleArray& values, const std::optional<DoubleArray>& sigma,
                     double noise_variance) {
  if (sigma) check_length(*sigma, values.size());
  return {values.data(), sigma ? sigma->data() : nullptr, noise_variance};
}

/// A history that knows how long a series it may be given.
struct SeriesHistory {
  History history;
  Index n;
};

SeriesHistory make_history(const DoubleArray& values, const std::optional<DoubleArray>& sigma,
                           double noise_variance, Index singles, double widening) {
  const Index n = values.size();
  SeriesHistory made{
      History(measured_of(values, sigma, noise_variance), {0, n - 1}, singles, widening), n};
  if (made.history.blocks().empty()) throw std::invalid_argument("no value is observed");
  return made;
}

DoubleArray average(const SeriesHistory& self, const DoubleArray& series) {
  check_length(series, self.n);
  DoubleArray means(static_cast<Index>(self.history.blocks().size()));
  self.history.average(series.data(), means.mutable_data());
  return means;
}

py::tuple predict(const SeriesHistory& self, const AveragedVariogram& variogram,
                  const std::vector<Index>& times) {
  for (const Index time : times) {
    if (time < self.n) throw std::invalid_argument("times must lie after the series");
  }
  const Prediction prediction = krige(variogram, self.history.blocks(), times);
  const Index targets = prediction.weights.cols();
  return py::make_tuple(
      DoubleArray({targets, prediction.weights.rows()}, prediction.weights.data()),
      as_array(prediction.variances));
}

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

AveragedVariogram make_variogram(const NoiseModel& model, const std::vector<double>& values,
                                 Index longest_lag) {
  check_length(values, model.dimension() + 1);
  return {model, values.data(), longest_lag};
}

std::vector<Index> outliers(const DoubleArray& values, const std::optional<DoubleArray>& sigma,
                            double threshold) {
  const Measured measured = measured_of(values, sigma, 1);
  const ReleasedGil released;
  return find_outliers(measured.values, measured.sigma, values.size(), threshold);
}

void bind_conditioning(py::module_& module) {
  using py::literals::operator""_a;
  module.def("find_outliers", &outliers, "values"_a, "sigma"_a, "threshold"_a);
  py::class_<AveragedVariogram>(module, "Variogram").def(py::init(&make_variogram));
  py::class_<SeriesHistory>(module, "History")
      .def(py::init(&make_history), "values"_a, "sigma"_a, py::kw_only(), "noise_variance"_a,
           "singles"_a, "widening"_a)
      .def("average", &average, "series"_a)
      .def("predict", &predict, "variogram"_a, "times"_a);
  module.def("mixture_quantiles", &mixture_quantiles, "means"_a, "sds"_a, "probability"_a,
             "guesses"_a);
}

const Submodule kConditioningSubmodule{"conditioning", bind_conditioning};

}  // namespace
}  // namespace longwave::bindings
