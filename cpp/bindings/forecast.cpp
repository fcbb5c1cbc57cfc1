#include <pybind11/stl.h>

#include <optional>
#include <stdexcept>
#include <string>

#include "bindings/submodule.hpp"
#include "bindings/vectors.hpp"
#include "likelihood/kriging.hpp"
#include "posterior/mixture.hpp"

namespace longwave::bindings {
namespace {

/// A history that knows how long a series it may be given.
struct SeriesHistory {
  History history;
  Index n;
};

SeriesHistory make_history(const DoubleArray& values, const std::optional<DoubleArray>& sigma,
                           double noise_variance, Index singles, double widening) {
  const Index n = values.size();
  if (sigma && sigma->size() != n) throw std::invalid_argument("sigma must be as long as values");
  const Record record{values.data(), sigma ? sigma->data() : nullptr, noise_variance};
  SeriesHistory made{History(record, {0, n - 1}, singles, widening), n};
  if (made.history.blocks().empty()) throw std::invalid_argument("no value is observed");
  return made;
}

DoubleArray average(const SeriesHistory& self, const DoubleArray& series) {
  if (series.size() != self.n) throw std::invalid_argument("series must be as long as values");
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
  if (means.ndim() != 2 || means.shape(0) != rows || means.size() == 0 ||
      sds.size() != means.size()) {
    throw std::invalid_argument("means and sds must have one row for each guess");
  }
  const Index count = means.shape(1);
  DoubleArray quantiles(rows);
  for (Index row = 0; row < rows; ++row) {
    quantiles.mutable_at(row) = mixture_quantile(
        means.data() + row * count, sds.data() + row * count, count, probability, guesses.at(row));
  }
  return quantiles;
}

AveragedVariogram make_variogram(const std::string& family, double d, std::vector<double> ar,
                                 std::vector<double> ma, double sigma2, double sigma2_white,
                                 Index longest_lag) {
  return averaged_variogram(family == "fgn" ? NoiseFamily::fgn : NoiseFamily::arfima,
                            {d, std::move(ar), std::move(ma), sigma2_white / sigma2}, sigma2,
                            longest_lag);
}

void bind_forecast(py::module_& module) {
  using py::literals::operator""_a;
  py::class_<AveragedVariogram>(module, "Variogram")
      .def(py::init(&make_variogram), py::kw_only(), "family"_a, "d"_a, "ar"_a, "ma"_a, "sigma2"_a,
           "sigma2_white"_a, "longest_lag"_a);
  py::class_<SeriesHistory>(module, "History")
      .def(py::init(&make_history), "values"_a, "sigma"_a, py::kw_only(), "noise_variance"_a,
           "singles"_a, "widening"_a)
      .def("average", &average, "series"_a)
      .def("predict", &predict, "variogram"_a, "times"_a);
  module.def("mixture_quantiles", &mixture_quantiles, "means"_a, "sds"_a, "probability"_a,
             "guesses"_a);
}

const Submodule kForecastSubmodule{"forecast", bind_forecast};

}  // namespace
}  // namespace longwave::bindings
