#include <pybind11/stl.h>

#include <stdexcept>
#include <string>

#include "bindings/submodule.hpp"
#include "bindings/vectors.hpp"
#include "estimate/logistic_rule.hpp"
#include "estimate/penalized.hpp"
#include "estimate/threshold.hpp"

namespace longwave::bindings {
namespace {

/// Bound with `noconvert`, so that a change in place never lands on a copy.
using InPlace = py::array_t<double, py::array::c_style>;

py::tuple penalized(const std::string& method, const DoubleArray& w, const Columns& u, Index finest,
                    Index points, std::optional<double> sigma) {
  const Eigen::Map<const Eigen::MatrixXd> columns(u.data(), u.shape(0), u.shape(1));
  const auto details = as_vector(w);
  PenalizedFit fit;
  run_interruptibly(
      [&](Job&) { fit = fit_penalized(method, details, columns, finest, points, sigma); });
  return py::make_tuple(as_array(fit.beta), as_array(fit.theta), fit.sigma, fit.threshold,
                        fit.converged);
}

void bind_shrinkage(py::module_& module) {
  module.def(
      "shrink_logistic",
      [](InPlace& coefficients, double sigma, double alpha, double tau) {
        shrink_logistic(coefficients.mutable_data(), coefficients.size(), sigma, alpha, tau);
      },
      py::arg().noconvert(), py::arg(), py::arg(), py::arg());
  module.def(
      "apply_threshold",
      [](InPlace& coefficients, double threshold, bool hard) {
        apply_threshold(coefficients.mutable_data(), coefficients.size(), threshold, hard);
      },
      py::arg().noconvert(), py::arg(), py::arg());
  module.def("robust_sd",
             [](const DoubleArray& values) { return robust_sd(values.data(), values.size()); });
  module.def("fit_penalized", &penalized);
}

const Submodule kShrinkageSubmodule{"shrinkage", bind_shrinkage};

}  // namespace
}  // namespace longwave::bindings
