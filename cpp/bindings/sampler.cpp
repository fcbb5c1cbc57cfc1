#include <map>

#include "bindings/submodule.hpp"
#include "bindings/vectors.hpp"
#include "engine/network/sampler.hpp"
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
template <class Scalar>
py::array_t<Scalar> stacked(const Posterior& posterior, std::vector<Scalar> Snapshot::* field,
                            float absent = 0) {
  std::size_t width = 0;
  for (const Snapshot& each : posterior.snapshots) width = std::max(width, (each.*field).size());
  py::array_t<Scalar> table({posterior.snapshots.size(), width});
  Scalar* out = table.mutable_data();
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
  fields.attr("pop")("of_blocks");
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
  fields["widening"] = stacked(posterior, &Snapshot::widening);
  fields["latent_values"] = stacked(posterior, &Snapshot::latent_values);
  fields["latent_skew"] = stacked(posterior, &Snapshot::skew);
  fields["latent_coefficients"] = stacked(posterior, &Snapshot::latent_coefficients);
  fields["latent_spread"] = stacked(posterior, &Snapshot::latent_spread);
  fields["latent_trend"] = stacked(posterior, &Snapshot::latent_trend);
  fields["latent_jumps"] = event_arrays(posterior, &Snapshot::latent_jumps);
  fields["latent_bends"] = event_arrays(posterior, &Snapshot::latent_bends);
  return fields;
}

/// `rows` is (rows, 5), with the fields of each `Row`.
Observations observations_for(const PreparedDesign& prepared, const DoubleArray& values,
                              const std::optional<DoubleArray>& sigma,
                              const std::optional<DoubleArray>& rows, const std::string& skewness,
                              const std::array<double, 3>& range, double grain) {
  const std::map<std::string, Skewness> skews{{"none", Skewness::none},
                                              {"if evident", Skewness::if_evident},
                                              {"either", Skewness::either},
                                              {"right", Skewness::right},
                                              {"left", Skewness::left}};
  check_length(values, prepared.design().covariates.rows());
  if (sigma) check_length(*sigma, values.size());
  Observations observations{as_vector(values),
                            sigma ? Eigen::VectorXd(as_vector(*sigma)) : Eigen::VectorXd(),
                            {},
                            skews.at(skewness),
                            {range[0], range[1], range[2]},
                            grain};
  for (Index i = 0; rows && i < rows->shape(0); ++i) {
    const auto field = [&](Index k) { return rows->at(i, k); };
    observations.rows.push_back({std::lround(field(0)), field(1), field(2), field(3), field(4)});
  }
  if (const Index shared = prepared.design().departures.rows())
    check_length(observations.rows, shared);
  return observations;
}

py::dict fit_series(PreparedDesign& prepared, const Observations& observations,
                    RunSettings settings, Index stride, const py::object& progress) {
  settings.kept_weight = stride;
  auto posterior = std::make_unique<Posterior>();
  run_interruptibly([&](Job& job) { *posterior = prepared.fit(observations, settings, job); },
                    progress);
  return fields_of(std::move(posterior));
}

/// Each site is its design, its observations, its start and its unit. Returns the fields of each
/// part, what they have in common by draw, and the number of factors.
py::tuple fit_network(
    const std::vector<std::tuple<const PreparedDesign*, Observations, Index, double>>& given,
    const PreparedDesign& shared, const RunSettings& settings, const py::object& progress) {
  std::vector<network::Site> sites;
  sites.reserve(given.size());
  for (const auto& [prepared, observations, start, unit] : given)
    sites.push_back({prepared->design(), observations, {start, observations.values.size(), unit}});
  network::NetworkPosterior found;
  run_interruptibly(
      [&](Job& job) { found = network::fit(std::move(sites), shared.design(), settings, job); },
      progress);
  const Index draws = found.parts[0].chains * found.parts[0].draws;
  const Index width = static_cast<Index>(found.common.size()) / draws;
  py::list parts;
  for (Posterior& part : found.parts)
    parts.append(fields_of(std::make_unique<Posterior>(std::move(part))));
  return py::make_tuple(parts, DoubleArray({draws, width}, found.common.data()), found.factors);
}

Eigen::MatrixXd as_matrix(const Columns& columns) {
  return Eigen::Map<const Eigen::MatrixXd>(columns.data(), columns.shape(0), columns.shape(1));
}

Block make_block(Index first, Index end, const std::string& prior, const std::string& role,
                 Index position, double odds, Index part) {
  const std::map<std::string, Block::Prior> priors{{"flat", Block::Prior::flat},
                                                   {"selected", Block::Prior::selected},
                                                   {"one of", Block::Prior::one_of},
                                                   {"learned", Block::Prior::learned}};
  const std::map<std::string, Block::Role> roles{{"effect", Block::Role::effect},
                                                 {"step", Block::Role::step},
                                                 {"trend", Block::Role::trend},
                                                 {"bend", Block::Role::bend}};
  if (prior == "learned" && end - first > Block::kMostLearned)
    throw std::invalid_argument("A learned block has too many columns.");
  return {first, end, priors.at(prior), roles.at(role), position, odds, part};
}

std::unique_ptr<PreparedDesign> prepare(std::string method, const Columns& covariates,
                                        std::vector<Block> blocks, const std::string& trend,
                                        const NoiseModel& noise, std::string wavelet, double season,
                                        const std::optional<Columns>& departures) {
  const std::map<std::string, TrendKind> trends{{"constant", TrendKind::constant},
                                                {"linear", TrendKind::linear},
                                                {"piecewise", TrendKind::piecewise},
                                                {"wavelet", TrendKind::wavelet}};
  if ((blocks.empty() ? 0 : blocks.back().end) != covariates.shape(1))
    throw std::invalid_argument("The blocks must cover the columns.");
  return std::make_unique<PreparedDesign>(
      std::move(method),
      Design{as_matrix(covariates), std::move(blocks), trends.at(trend), noise, std::move(wavelet),
             season, departures ? as_matrix(*departures) : Eigen::MatrixXd()});
}

void bind_sampler(py::module_& module) {
  using py::literals::operator""_a;
  py::class_<RunSettings>(module, "RunSettings")
      .def(py::init<int, std::optional<Index>, std::optional<Index>, std::uint64_t, std::uint64_t,
                    int, bool>(),
           py::kw_only(), "chains"_a = 4, "draws"_a = py::none(), "warmup"_a = py::none(),
           "seed"_a = 0, "stream"_a = 0, "threads"_a = 1, "keep_trend"_a = true)
      .def_readonly("seed", &RunSettings::seed)
      .def_readonly("keep_trend", &RunSettings::keep_trend);
  py::class_<Block>(module, "Block")
      .def(py::init(&make_block), "first"_a, "end"_a, "prior"_a = "flat", "role"_a = "effect",
           "position"_a = 0, "odds"_a = 1, "part"_a = 0);
  const py::class_<Observations> observations(module, "Observations");
  py::class_<PreparedDesign>(module, "PreparedDesign")
      .def(py::init(&prepare), py::kw_only(), "method"_a, "covariates"_a, "blocks"_a, "trend"_a,
           "noise"_a, "wavelet"_a, "season"_a = 0, "departures"_a = py::none())
      .def("observations", &observations_for, "values"_a, "sigma"_a, "rows"_a = py::none(),
           "skewness"_a = "none", "range"_a = std::array{-kUnbounded, kUnbounded, 0.0},
           "grain"_a = 0)
      .def("fit", &fit_series, "observations"_a, "settings"_a, "stride"_a = 1,
           "progress"_a = py::none());
  module.def("fit_network", &fit_network, "sites"_a, "shared"_a, "settings"_a,
             "progress"_a = py::none());
}

const Submodule kSamplerSubmodule{"sampler", bind_sampler};

}  // namespace
}  // namespace longwave::bindings
