#include "likelihood/likelihood.hpp"

#include <pybind11/stl.h>

#include <optional>

#include "bindings/submodule.hpp"
#include "bindings/vectors.hpp"

namespace longwave::bindings {
namespace {

Likelihood likelihood_of(const NoiseModel& noise, const Columns& series,
                         const std::optional<DoubleArray>& sigma,
                         const std::optional<Columns>& columns, bool exact,
                         std::optional<Index> most_points) {
  const Index n = series.shape(0);
  const auto matrix = [n](const auto& array) -> Eigen::MatrixXd {
    if (n == 0 || array.shape(0) != n)
      throw std::invalid_argument("An array has the wrong length.");
    return Eigen::Map<const Eigen::MatrixXd>(array.data(), n, array.size() / n);
  };
  if (sigma) check_length(*sigma, n);
  return {noise,
          matrix(series),
          sigma ? Eigen::VectorXd(as_vector(*sigma)) : Eigen::VectorXd(),
          columns ? matrix(*columns) : Eigen::MatrixXd(n, 0),
          {exact, most_points.value_or(n)}};
}

template <class Work>
auto run_at(const Likelihood& self, const std::vector<double>& values, Work work) {
  check_length(values, self.noise().dimension() + 1);
  decltype(work()) result;
  run_if_long(self.size() > 8192, [&] { result = work(); });
  return result;
}

void bind_likelihood(py::module_& module) {
  using py::literals::operator""_a;
  using Fit = LeastSquares;
  py::class_<Fit>(module, "LeastSquares")
      .def_readonly("has_level", &Fit::has_level)
      .def_readonly("count", &Fit::count)
      .def_readonly("freedom", &Fit::freedom)
      .def_property_readonly("coefficients",
                             [](const Fit& f) { return as_columns(f.coefficients); })
      .def_property_readonly("gram", [](const Fit& f) { return as_columns(f.gram); })
      .def_property_readonly("squares", [](const Fit& f) { return as_array(f.squares); })
      .def_property_readonly("restricted", [](const Fit& f) { return as_array(f.restricted); })
      .def_property_readonly("plain", [](const Fit& f) { return as_array(f.plain); });
  py::class_<Likelihood>(module, "Likelihood")
      .def(py::init(&likelihood_of), "noise"_a, "series"_a, py::kw_only(), "sigma"_a = py::none(),
           "columns"_a = py::none(), "exact"_a = false, "most_points"_a = py::none())
      .def_property_readonly("route", &Likelihood::route)
      .def("at",
           [](const Likelihood& self, const std::vector<double>& values) {
             return run_at(self, values, [&] { return self.at(values.data()); });
           })
      .def("draw_gaps", [](const Likelihood& self, const std::vector<double>& values,
                           std::uint64_t seed) {
        Rng rng(seed);
        return as_array(run_at(self, values, [&] { return self.draw_gaps(values.data(), rng); }));
      });
}

const Submodule kLikelihoodSubmodule{"likelihood", bind_likelihood};

}  // namespace
}  // namespace longwave::bindings
