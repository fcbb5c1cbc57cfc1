#include <pybind11/stl.h>

#include "bindings/submodule.hpp"
#include "bindings/vectors.hpp"
#include "family/mixture.hpp"
#include "family/smearing.hpp"

namespace longwave::bindings {
namespace {

/// One family for each draw. Blocks are (points, draws).
struct Families {
  Families(const DoubleArray& skews, const std::array<double, 3>& range) {
    for (Index k = 0; k < skews.shape(0); ++k) {
      const auto field = [&](Index j) { return skews.at(k, j); };
      each.push_back({{field(0), field(1), field(2), field(3), field(4), field(5), field(6)},
                      {range[0], range[1], range[2]}});
    }
  }

  [[nodiscard]] Index count() const { return static_cast<Index>(each.size()); }

  template <double (Family::*function)(double) const>
  [[nodiscard]] DoubleArray apply(const DoubleArray& block) const {
    check_length(block, block.shape(0) * count());
    DoubleArray out({block.shape(0), count()});
    double* values = out.mutable_data();
    for (Index i = 0; i < block.size(); ++i)
      values[i] = (each[i % count()].*function)(block.data()[i]);
    return out;
  }

  [[nodiscard]] Columns smeared(const Columns& centres, const Columns& spreads,
                                const Columns& effects, const DoubleArray& noise) const {
    const Index points = centres.shape(0);
    check_length(centres, points * count());
    check_length(spreads, centres.size());
    check_length(effects, noise.size() * count());
    Columns out({points, count()});
    for (Index k = 0; k < count() && points > 0; ++k) {
      using Column = Eigen::Map<const Eigen::ArrayXd>;
      const Column centre(centres.data(0, k), points), spread(spreads.data(0, k), points);
      const Smearing mean(each[k], Column(effects.data(0, k), noise.size()), as_vector(noise),
                          span_of(centre), span_of(spread));
      double* values = out.mutable_data(0, k);
      for (Index i = 0; i < points; ++i) values[i] = mean(centre[i], spread[i]);
    }
    return out;
  }

  [[nodiscard]] DoubleArray summarised(const DoubleArray& centres, const DoubleArray& spreads,
                                       const std::vector<double>& scores) const {
    check_length(centres, centres.shape(0) * count());
    check_length(spreads, centres.size());
    DoubleArray out({centres.shape(0), static_cast<Index>(scores.size()) + 1});
    double* values = out.mutable_data();
    for (Index i = 0; i < centres.shape(0); ++i) {
      const SeenMixture law{each, centres.data(i, 0), spreads.data(i, 0)};
      *values++ = law.mean();
      for (const double z : scores) *values++ = law.quantile(z);
    }
    return out;
  }

  std::vector<Family> each;
};

void bind_family(py::module_& module) {
  py::class_<Families>(module, "Families")
      .def(py::init<const DoubleArray&, const std::array<double, 3>&>())
      .def("seen", &Families::apply<&Family::seen>)
      .def("threshold", &Families::apply<&Family::threshold>)
      .def("smeared", &Families::smeared)
      .def("summarised", &Families::summarised);
}

const Submodule kFamilySubmodule{"family", bind_family};

}  // namespace
}  // namespace longwave::bindings
