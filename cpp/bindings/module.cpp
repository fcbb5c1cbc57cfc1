#include "bindings/submodule.hpp"
#include "support/simd.hpp"

PYBIND11_MODULE(_core, module) {
  module.doc() = "The compiled core of longwave. Private.";
  module.def("avx2_enabled", &longwave::simd::avx2_enabled);
  module.def("allow_avx2", &longwave::simd::allow_avx2, pybind11::arg("allowed"));
  for (const auto& [name, bind] : longwave::bindings::Submodule::all()) {
    pybind11::module_ submodule = module.def_submodule(name);
    bind(submodule);
  }
}
