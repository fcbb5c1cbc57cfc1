#include "bindings/submodule.hpp"
#include "bindings/vectors.hpp"
#include "noise/prior.hpp"

namespace longwave::bindings {
namespace {

template <class Get>
auto each_parameter(Get get) {
  return [get](const NoiseModel& model) {
    py::list list;
    for (const NoiseComponent::Parameter& parameter : model.parameters()) {
      list.append(get(parameter));
    }
    return list;
  };
}

std::vector<double> values_at(const NoiseModel& model, const std::vector<double>& point,
                              double scale) {
  check_length(point, model.dimension());
  return NoisePrior(model, 0, 0).values(point, scale);
}

/// (draws, angles), from values (draws, names).
DoubleArray spectra(const NoiseModel& model, const DoubleArray& values,
                    const std::vector<double>& angles) {
  check_length(values, values.shape(0) * (model.dimension() + 1));
  const Frequencies<double> at(angles);
  std::vector<double> own(at.size());
  DoubleArray result({values.shape(0), static_cast<Index>(angles.size())});
  for (Index draw = 0; draw < values.shape(0); ++draw) {
    model.spectrum(values.data(draw), at, own.data());
    std::copy_n(own.begin(), angles.size(), result.mutable_data(draw));
  }
  return result;
}

/// (draws, components).
DoubleArray memories(const NoiseModel& model, const DoubleArray& values) {
  check_length(values, values.shape(0) * (model.dimension() + 1));
  DoubleArray result({values.shape(0), static_cast<Index>(model.parts().size())});
  double* out = result.mutable_data();
  for (Index draw = 0; draw < values.shape(0); ++draw) {
    for (const auto& part : model.parts())
      *out++ = part.component->memory(values.data(draw) + part.shape);
  }
  return result;
}

std::optional<std::pair<int, int>> arma_orders(const NoiseModel& model) {
  const Arfima* arfima = model.arfima();
  if (arfima == nullptr || arfima->fixed_d) return std::nullopt;
  return std::pair(arfima->ar_order, arfima->ma_order);
}

void bind_noise(py::module_& module) {
  py::class_<NoiseModel>(module, "NoiseModel")
      .def(py::init<const std::string&, Index>(), py::arg("spelling"), py::arg("stride") = 1)
      .def_property_readonly("stride", &NoiseModel::stride)
      .def("__repr__", &NoiseModel::spelling)
      .def("__reduce__",
           [](const NoiseModel& model) {
             return py::make_tuple(py::type::of<NoiseModel>(),
                                   py::make_tuple(model.spelling(), model.stride()));
           })
      .def_property_readonly("names", each_parameter([](const auto& p) { return p.name; }))
      .def_property_readonly(
          "bounds", each_parameter([](const auto& p) { return py::make_tuple(p.lower, p.upper); }))
      .def_property_readonly("hidden", each_parameter([](const auto& p) { return p.hidden; }))
      .def_property_readonly("is_flexible", &NoiseModel::is_flexible)
      .def("spectra", &spectra)
      .def("memories", &memories)
      .def_property_readonly("shape_count", &NoiseModel::shape_count)
      .def_property_readonly("arma_orders", &arma_orders)
      .def("values", &values_at);
}

const Submodule kNoiseSubmodule{"noise", bind_noise};

}  // namespace
}  // namespace longwave::bindings
