#include <pybind11/stl.h>

#include <stdexcept>

#include "bindings/submodule.hpp"
#include "bindings/vectors.hpp"
#include "wavelet/basis.hpp"
#include "wavelet/evaluation.hpp"
#include "wavelet/variances.hpp"

namespace longwave::bindings {
namespace {

template <void (WaveletBasis::*kTransform)(const double*, double*) const>
DoubleArray transformed(const WaveletBasis& basis, const DoubleArray& input) {
  if (input.size() != basis.size()) throw std::invalid_argument("The length does not match.");
  DoubleArray output(basis.size());
  double* values = output.mutable_data();
  {
    const py::gil_scoped_release release;
    (basis.*kTransform)(input.data(), values);
  }
  return output;
}

DoubleArray matrix(const WaveletBasis& basis) {
  Eigen::MatrixXd columns;
  run_interruptibly([&](Job&) { columns = basis.vectors(); });
  return DoubleArray({basis.size(), basis.size()}, columns.data());
}

DoubleArray variances(const WaveletBasis& basis, const DoubleArray& autocovariance) {
  Eigen::VectorXd values;
  run_interruptibly([&](Job&) { values = basis.variances(as_vector(autocovariance)); });
  return as_array(std::move(values));
}

py::tuple evaluate_functions(const Filter& filter, const DoubleArray& points) {
  const WaveletFunctions functions(filter);
  const auto x = as_vector(points);
  Eigen::VectorXd phi(x.size()), psi(x.size());
  run_interruptibly([&](Job&) {
    for (Index i = 0; i < x.size(); ++i) {
      throw_if_stopped();
      phi[i] = functions.phi(x[i]);
      psi[i] = functions.psi(x[i]);
    }
  });
  return py::make_tuple(as_array(std::move(phi)), as_array(std::move(psi)));
}

void bind_wavelets(py::module_& module) {
  py::class_<Filter>(module, "Filter")
      .def(py::init(&wavelet_filter))
      .def_readonly("low", &Filter::low)
      .def_readonly("high", &Filter::high);
  py::class_<WaveletBasis>(module, "Basis")
      .def(py::init<Filter, Index, int, bool>())
      .def("level_sizes", &WaveletBasis::level_sizes)
      .def("forward", &transformed<&WaveletBasis::forward>)
      .def("inverse", &transformed<&WaveletBasis::inverse>)
      .def("matrix", &matrix)
      .def("variances", &variances);
  module.def("max_depth", &WaveletBasis::max_depth);
  module.def("evaluate", &evaluate_functions);
  module.def("lags_for_levels", &lags_for_levels);
  module.def("level_variances",
             [](const Filter& filter, int depth, const DoubleArray& autocovariance) {
               return as_array(level_variances(filter, depth, as_vector(autocovariance)).detail);
             });
}

const Submodule kWaveletsSubmodule{"wavelets", bind_wavelets};

}  // namespace
}  // namespace longwave::bindings
