#include <pybind11/numpy.h>

#include <cstdint>

#include "bindings/submodule.hpp"
#include "random/gig.hpp"
#include "random/truncated_normal.hpp"

namespace longwave::bindings {
namespace {

using Column = py::array_t<double>;

/// One draw for each row of the parameters, which are one-dimensional and may have zero strides.
template <class Draw, class... Views>
Column draw_each(std::uint64_t seed, Index count, Draw draw, const Views&... parameters) {
  if (((parameters.shape(0) != count) || ...)) {
    throw py::value_error("The parameters must be of equal length.");
  }
  Column draws(count);
  double* out = draws.mutable_data();
  const auto fill = [&](Job&) {
    Rng rng(seed);
    for (Index i = 0; i < count; ++i) {
      if (i % 65536 == 0) throw_if_stopped();
      out[i] = draw(rng, parameters(i)...);
    }
  };
  run_interruptibly(fill);
  return draws;
}

void bind_random(py::module_& module) {
  module.def("truncated_normal", [](const Column& mean, const Column& sd, const Column& lower,
                                    const Column& upper, std::uint64_t seed) {
    return draw_each(seed, mean.size(), truncated_normal, mean.unchecked<1>(), sd.unchecked<1>(),
                     lower.unchecked<1>(), upper.unchecked<1>());
  });
  module.def("gig", [](const Column& p, const Column& a, const Column& b, std::uint64_t seed) {
    return draw_each(seed, p.size(), gig, p.unchecked<1>(), a.unchecked<1>(), b.unchecked<1>());
  });
}

const Submodule kRandomSubmodule{"random", bind_random};

}  // namespace
}  // namespace longwave::bindings
