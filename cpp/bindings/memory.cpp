#include <pybind11/stl.h>

#include "bindings/submodule.hpp"
#include "bindings/vectors.hpp"
#include "likelihood/periodogram.hpp"

namespace longwave::bindings {
namespace {

using Terms = std::vector<double>;

void bind_memory(py::module_& module) {
  py::class_<PowerLaw>(module, "PowerLaw")
      .def_readonly("d", &PowerLaw::d)
      .def_readonly("se", &PowerLaw::se)
      .def_readonly("scale", &PowerLaw::scale);
  module.def("fit_power_law", [](const DoubleArray& mean_squares, const DoubleArray& exponents,
                                 const DoubleArray& freedom) {
    return fit_power_law(as_vector(mean_squares), as_vector(exponents), as_vector(freedom));
  });
  py::class_<WhittleTerms>(module, "WhittleTerms")
      .def_readonly("value", &WhittleTerms::value)
      .def_readonly("sigma2", &WhittleTerms::sigma2)
      .def_property_readonly("gradient",
                             [](const WhittleTerms& terms) { return as_array(terms.gradient); })
      .def_property_readonly(
          "information", [](const WhittleTerms& terms) { return as_columns(terms.information); });
  py::class_<Periodogram>(module, "Periodogram")
      .def(py::init([](const DoubleArray& series) {
        const ReleasedGil released;
        return Periodogram(as_vector(series));
      }))
      .def("power", [](const Periodogram& periodogram) { return as_array(periodogram.power()); })
      .def("fit_fractional", &Periodogram::fit_fractional)
      .def("whittle", [](const Periodogram& periodogram, const NoiseModel& model, Terms point) {
        check_length(point, model.dimension());
        return periodogram.whittle(model, std::move(point));
      });
}

const Submodule kMemorySubmodule{"memory", bind_memory};

}  // namespace
}  // namespace longwave::bindings
