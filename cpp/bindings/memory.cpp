#include <pybind11/stl.h>

#include "bindings/submodule.hpp"
#include "bindings/vectors.hpp"
#include "likelihood/periodogram.hpp"
#include "likelihood/precision.hpp"

namespace longwave::bindings {
namespace {

using Terms = std::vector<double>;

DoubleArray symmetric_array(const Eigen::MatrixXd& matrix) {
  return DoubleArray({matrix.rows(), matrix.cols()}, matrix.data());
}

void bind_whittle(py::module_& module) {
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
      .def_property_readonly("information", [](const WhittleTerms& terms) {
        return symmetric_array(terms.information);
      });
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

void run_sized(const NoisePrecision& precision, const std::function<void()>& work) {
  run_if_long(precision.size() > 8192, work);
}

void bind_precision(py::module_& module) {
  py::class_<NoisePrecision>(module, "Precision")
      .def(py::init<Index>())
      .def("set_noise",
           [](NoisePrecision& precision, const NoiseModel& model, const Terms& point) {
             check_length(point, model.dimension());
             run_sized(precision, [&] { precision.set_noise(model, point.data()); });
           })
      .def("log_determinant", &NoisePrecision::log_determinant)
      .def("times",
           [](NoisePrecision& precision, const DoubleArray& values) {
             Eigen::VectorXd product;
             run_sized(precision, [&] { product = precision.times(as_vector(values)); });
             return as_array(std::move(product));
           })
      .def("block", [](const NoisePrecision& precision, const std::vector<Index>& positions) {
        Eigen::MatrixXd entries;
        run_sized(precision, [&] { entries = precision.block(positions); });
        return symmetric_array(entries);
      });
}

void bind_memory(py::module_& module) {
  bind_whittle(module);
  bind_precision(module);
}

const Submodule kMemorySubmodule{"memory", bind_memory};

}  // namespace
}  // namespace longwave::bindings
