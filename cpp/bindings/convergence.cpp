#include "posterior/convergence.hpp"

#include <stdexcept>

#include "bindings/submodule.hpp"
#include "bindings/vectors.hpp"

namespace longwave::bindings {
namespace {

py::tuple diagnose_each(const DoubleArray& values) {
  if (values.ndim() != 3 || values.shape(1) < 1 || values.shape(2) < 2) {
    throw std::invalid_argument(
        "values must be (parameters, chains, draws), with 2 draws or more.");
  }
  const Index count = values.shape(0), chains = values.shape(1), draws = values.shape(2);
  Eigen::VectorXd ess(count), r_hat(count);
  run_interruptibly([&](Job&) {
    for (Index i = 0; i < count; ++i) {
      throw_if_stopped();
      const Convergence found = diagnose(values.data() + i * chains * draws, chains, draws);
      ess[i] = found.ess_bulk;
      r_hat[i] = found.r_hat;
    }
  });
  return py::make_tuple(as_array(std::move(ess)), as_array(std::move(r_hat)));
}

void bind_convergence(py::module_& module) { module.def("diagnose", &diagnose_each); }

const Submodule kConvergenceSubmodule{"convergence", bind_convergence};

}  // namespace
}  // namespace longwave::bindings
