#include <pybind11/stl.h>

#include <stdexcept>

#include "bindings/submodule.hpp"
#include "bindings/vectors.hpp"
#include "wavelet/basis.hpp"
#include "wavelet/evaluation.hpp"
#include "wavelet/variances.hpp"

namespace longwave::bindings {
namespace {

template <void (Basis::*kTransform)(const double*, double*, std::vector<double>&) const>
DoubleArray transformed(const Basis& basis, const DoubleArray& input) {
  check_length(input, basis.size());
  DoubleArray output(basis.size());
  double* values = output.mutable_data();
  {
    const ReleasedGil released;
    std::vector<double> scratch;
    (basis.*kTransform)(input.data(), values, scratch);
  }
  return output;
}

std::vector<std::pair<Index, Index>> level_bounds(const Basis& basis) {
  std::vector<std::pair<Index, Index>> bounds;
  for (const auto& [offset, size] : basis.levels()) bounds.emplace_back(offset, offset + size);
  return bounds;
}

DoubleArray matrix(const Basis& basis) {
  Eigen::MatrixXd columns;
  run_interruptibly([&](Job&) { columns = basis.vectors(); });
  return DoubleArray({basis.size(), basis.size()}, columns.data());
}

DoubleArray variances(const Basis& basis, const DoubleArray& autocovariance) {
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
  py::class_<Basis>(module, "Basis")
      .def(py::init<Filter, Index, int, bool>())
      .def_static("for_shrinkage", &Basis::for_shrinkage)
      .def_property_readonly("levels", &level_bounds)
      .def("forward", &transformed<&Basis::forward>)
      .def("inverse", &transformed<&Basis::inverse>)
      .def("matrix", &matrix)
      .def("variances", &variances);
  module.def("max_depth", &Basis::max_depth);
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
