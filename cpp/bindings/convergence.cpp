#include "posterior/convergence.hpp"

#include <stdexcept>

#include "bindings/submodule.hpp"
#include "bindings/vectors.hpp"
#include "posterior/tail_probability.hpp"

namespace longwave::bindings {
namespace {

py::tuple diagnose_each(const DoubleArray& values) {
  if (values.ndim() != 3 || values.shape(1) < 1 || values.shape(2) < 2) {
    throw std::invalid_argument(
        "values must be (parameters, chains, draws), with 2 draws or more.");
  }
  const Index count = values.shape(0), chains = values.shape(1), draws = values.shape(2);
  Eigen::VectorXd ess(count), r_hat(count);
  run_if_long(values.size() > 100'000, [&] {
    for (Index i = 0; i < count; ++i) {
      throw_if_stopped();
      const Convergence found = diagnose(values.data() + i * chains * draws, chains, draws);
      ess[i] = found.ess_bulk;
      r_hat[i] = found.r_hat;
    }
  });
  return py::make_tuple(as_array(std::move(ess)), as_array(std::move(r_hat)));
}

void bind_convergence(py::module_& module) {
  module.def("diagnose", &diagnose_each);
  module.def("tail_probability", [](const DoubleArray& draws, const Columns& drivers) {
    check_length(drivers, draws.size() * drivers.shape(1));
    const Eigen::Map<const Eigen::MatrixXd> columns(drivers.data(), draws.size(), drivers.shape(1));
    const ReleasedGil released;
    return tail_probability(as_vector(draws), columns);
  });
}

const Submodule kConvergenceSubmodule{"convergence", bind_convergence};

}  // namespace
}  // namespace longwave::bindings
