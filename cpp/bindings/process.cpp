#include <pybind11/stl.h>

#include "bindings/submodule.hpp"
#include "bindings/vectors.hpp"
#include "noise/autocovariance.hpp"
#include "noise/simulation.hpp"

namespace longwave::bindings {
namespace {

DoubleArray autocovariance(Index n, double d, std::vector<double> ar, std::vector<double> ma,
                           bool fgn) {
  const ArfimaShape shape{d, std::move(ar), std::move(ma)};
  Eigen::VectorXd values;
  {
    const ReleasedGil released;
    values = fgn ? fgn_autocovariance(d, n) : arfima_autocovariance(shape, n);
  }
  return as_array(std::move(values));
}

DoubleArray simulate(Index n, double d, std::vector<double> ar, std::vector<double> ma, bool fgn,
                     std::uint64_t seed) {
  const ArfimaShape shape{d, std::move(ar), std::move(ma)};
  // A stream of its own, so that a fit given the same seed does not replay the noise.
  constexpr std::uint64_t kStream = 0x73696d756c617465;
  Rng rng(seed, kStream);
  Eigen::VectorXd series;
  run_interruptibly([&](Job&) {
    series = simulate_noise(fgn ? NoiseFamily::fgn : NoiseFamily::arfima, shape, n, rng);
  });
  return as_array(std::move(series));
}

void bind_process(py::module_& module) {
  module.def("autocovariance", &autocovariance);
  module.def("simulate", &simulate);
}

const Submodule kProcessSubmodule{"process", bind_process};

}  // namespace
}  // namespace longwave::bindings
