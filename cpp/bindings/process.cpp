#include <pybind11/stl.h>

#include "bindings/submodule.hpp"
#include "bindings/vectors.hpp"
#include "noise/simulation.hpp"

namespace longwave::bindings {
namespace {

DoubleArray autocovariance(const NoiseModel& model, const std::vector<double>& values, Index n) {
  check_length(values, model.dimension() + 1);
  Eigen::VectorXd found;
  run_if_long(false, [&] { found = noise_autocovariance(model, values.data(), n); });
  return as_array(std::move(found));
}

DoubleArray simulate(const NoiseModel& model, const std::vector<double>& values, Index n,
                     std::uint64_t seed) {
  check_length(values, model.dimension() + 1);
  // A stream of its own, so that a fit given the same seed does not replay the noise.
  constexpr std::uint64_t kStream = 0x73696d756c617465;
  Rng rng(seed, kStream);
  Eigen::VectorXd series;
  run_interruptibly([&](Job&) { series = simulate_noise(model, values.data(), n, rng); });
  return as_array(std::move(series));
}

void bind_process(py::module_& module) {
  module.def("autocovariance", &autocovariance);
  module.def("simulate", &simulate);
}

const Submodule kProcessSubmodule{"process", bind_process};

}  // namespace
}  // namespace longwave::bindings
