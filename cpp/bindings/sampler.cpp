#include <map>

#include "bindings/submodule.hpp"
#include "bindings/vectors.hpp"
#include "engine/prepared.hpp"

namespace longwave::bindings {
namespace {

/// (rows, positions, sizes), where a row is a snapshot's number.
py::tuple event_arrays(const Posterior& posterior, std::vector<Event> Snapshot::* kind) {
  std::vector<Index> rows, positions;
  std::vector<double> sizes;
  for (std::size_t row = 0; row < posterior.snapshots.size(); ++row) {
    for (const Event& event : posterior.snapshots[row].*kind) {
      rows.push_back(static_cast<Index>(row));
      positions.push_back(event.position);
      sizes.push_back(event.size);
    }
  }
  const auto count = static_cast<Index>(rows.size());
  return py::make_tuple(py::array_t<Index>(count, rows.data()),
                        py::array_t<Index>(count, positions.data()),
                        DoubleArray(count, sizes.data()));
}

/// (snapshots, values), with `absent` in the rows of those that have none.
py::array_t<float> stacked(const Posterior& posterior, std::vector<float> Snapshot::* field,
                           float absent) {
  std::size_t width = 0;
  for (const Snapshot& each : posterior.snapshots) width = std::max(width, (each.*field).size());
  py::array_t<float> table({posterior.snapshots.size(), width});
  float* out = table.mutable_data();
  for (const Snapshot& each : posterior.snapshots) {
    out = (each.*field).empty() ? std::fill_n(out, width, absent)
                                : std::copy_n((each.*field).begin(), width, out);
  }
  return table;
}

/// The fields of Python's `Posterior`. The large ones are handed over without a copy.
py::dict fields_of(std::unique_ptr<Posterior> owned) {
  const Posterior& posterior = *owned;
  const py::capsule owner(owned.release(),
                          [](void* held) { delete static_cast<Posterior*>(held); });
  py::dict fields;
  Scalars::for_each_field([&](const char* name, auto field) {
    const std::vector<double>& values = posterior.scalars.*field;
    const Index width = static_cast<Index>(values.size()) / (posterior.chains * posterior.draws);
    fields[name] = DoubleArray({posterior.chains * posterior.draws, width}, values.data(), owner);
  });
  const auto count = static_cast<Index>(posterior.snapshots.size());
  const auto n = static_cast<Index>(posterior.trend_mean.size());
  py::array_t<Index> kept(count);
  for (Index row = 0; row < count; ++row) kept.mutable_at(row) = posterior.snapshots[row].draw;
  fields["chains"] = posterior.chains;
  fields["warmup"] = posterior.warmup;
  fields["engine"] = posterior.is_exact ? "exact" : "chain";
  fields["has_tree"] = posterior.has_tree;
  fields["unsolved_gaps"] = posterior.unsolved_gaps;
  fields["kept"] = kept;
  fields["trend_draws"] = py::array_t<float>({count, n}, posterior.trend_draws.get(), owner);
  fields["trend_mean"] = DoubleArray(n, posterior.trend_mean.data(), owner);
  fields["jumps"] = event_arrays(posterior, &Snapshot::jumps);
  fields["bends"] = event_arrays(posterior, &Snapshot::bends);
  fields["outlook"] = stacked(posterior, &Snapshot::outlook, 0);
  fields["season"] = stacked(posterior, &Snapshot::season, 0);
  fields["wild_points"] = event_arrays(posterior, &Snapshot::wild_points);
  fields["loudness"] = stacked(posterior, &Snapshot::loudness, 1);
  return fields;
}

py::dict fit_series(PreparedDesign& prepared, const DoubleArray& values,
                    const std::optional<DoubleArray>& sigma, const RunSettings& settings,
                    double floor, const py::object& progress) {
  check_length(values, prepared.design().covariates.rows());
  if (sigma) check_length(*sigma, values.size());
  const Observations observations{
      as_vector(values), sigma ? Eigen::VectorXd(as_vector(*sigma)) : Eigen::VectorXd(), floor};
  auto posterior = std::make_unique<Posterior>();
  run_interruptibly([&](Job& job) { *posterior = prepared.fit(observations, settings, job); },
                    progress);
  return fields_of(std::move(posterior));
}

std::unique_ptr<PreparedDesign> prepare(std::string method, const Columns& covariates,
                                        std::vector<bool> selectable, const std::string& trend,
                                        const NoiseModel& noise, std::string wavelet, double season,
                                        std::vector<std::array<Index, 2>> variants) {
  const std::map<std::string, TrendKind> trends{{"constant", TrendKind::constant},
                                                {"linear", TrendKind::linear},
                                                {"piecewise", TrendKind::piecewise},
                                                {"wavelet", TrendKind::wavelet}};
  check_length(selectable, covariates.shape(1));
  return std::make_unique<PreparedDesign>(
      std::move(method), Design{Eigen::Map<const Eigen::MatrixXd>(
                                    covariates.data(), covariates.shape(0), covariates.shape(1)),
                                std::move(selectable), trends.at(trend), noise, std::move(wavelet),
                                season, std::move(variants)});
}

void bind_sampler(py::module_& module) {
  using py::literals::operator""_a;
  py::class_<RunSettings>(module, "RunSettings")
      .def(py::init<int, std::optional<Index>, std::optional<Index>, std::uint64_t, std::uint64_t,
                    int, bool>(),
           py::kw_only(), "chains"_a = 4, "draws"_a = py::none(), "warmup"_a = py::none(),
           "seed"_a = 0, "stream"_a = 0, "threads"_a = 1, "keep_trend"_a = true)
      .def_readonly("seed", &RunSettings::seed);
  py::class_<PreparedDesign>(module, "PreparedDesign")
      .def(py::init(&prepare), py::kw_only(), "method"_a, "covariates"_a, "selectable"_a, "trend"_a,
           "noise"_a, "wavelet"_a, "season"_a = 0, "variants"_a = py::tuple())
      .def("fit", &fit_series, "values"_a, "sigma"_a, "settings"_a, "floor"_a = 0,
           "progress"_a = py::none());
}

const Submodule kSamplerSubmodule{"sampler", bind_sampler};

}  // namespace
}  // namespace longwave::bindings
