#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <map>
#include <stdexcept>

#include "bindings/submodule.hpp"
#include "engine/adaptive/sampler.hpp"
#include "engine/chain.hpp"
#include "engine/problem.hpp"
#include "engine/published/ko.hpp"
#include "engine/published/remenyi.hpp"

namespace longwave::bindings {
namespace {

using Columns = py::array_t<double, py::array::f_style | py::array::forcecast>;

template <class Value>
Value named(const std::map<std::string, Value>& choices, const std::string& name) {
  const auto found = choices.find(name);
  if (found == choices.end()) throw std::invalid_argument("Unknown option '" + name + "'.");
  return found->second;
}

std::unique_ptr<Sampler> make_sampler(const std::string& method, const Design& design,
                                      const Observations& observations, int threads) {
  if (method == "adaptive") {
    return std::make_unique<AdaptiveSampler>(
        std::make_shared<AdaptiveDesign>(design, observations.complete(), threads), observations);
  }
  if (method == "ko") return make_ko_sampler(design, observations);
  if (method == "remenyi") return make_remenyi_sampler(design, observations);
  throw std::invalid_argument("Unknown method '" + method + "'.");
}

Eigen::VectorXd to_vector(const Columns& values, Index n) {
  if (values.ndim() != 1 || values.size() != n) {
    throw std::invalid_argument("The series and its design must have the same length.");
  }
  return Eigen::Map<const Eigen::VectorXd>(values.data(), n);
}

/// Hands the run's memory to NumPy without a copy.
py::dict to_dict(std::unique_ptr<Run> owned) {
  const Run& run = *owned;
  const py::capsule owner(owned.release(), [](void* held) { delete static_cast<Run*>(held); });
  const auto names = static_cast<Index>(run.names.size());
  const auto kept = static_cast<Index>(run.trend_draw_index.size());
  const auto n = static_cast<Index>(run.trend_mean.size());
  py::dict result;
  result["names"] = run.names;
  result["warmup"] = run.warmup;
  result["values"] = py::array_t<double>({names, run.chains, run.draws}, run.values.data(), owner);
  for (const char* key : {"trend_draws", "trend_draw_index", "trend_mean"})
    result[key] = py::none();
  if (n > 0) {
    result["trend_draws"] = py::array_t<float>({kept, n}, run.trend_draws.get(), owner);
    result["trend_draw_index"] = py::array_t<Index>(kept, run.trend_draw_index.data(), owner);
    result["trend_mean"] = py::array_t<double>(n, run.trend_mean.data(), owner);
  }
  return result;
}

py::dict fit_one(const std::string& method, const Design& design, const Columns& values,
                 const std::optional<Columns>& sigma, const RunSettings& settings,
                 const py::object& progress) {
  const Index n = design.covariates.rows();
  const Observations observations{to_vector(values, n),
                                  sigma ? to_vector(*sigma, n) : Eigen::VectorXd()};
  auto run = std::make_unique<Run>();
  run_interruptibly(
      [&](Job& job) {
        const auto sampler = make_sampler(method, design, observations, settings.threads);
        *run = run_chains(*sampler, settings, job);
      },
      progress);
  return to_dict(std::move(run));
}

NoiseSpec make_noise(const std::string& family, int ar_order, int ma_order,
                     std::optional<double> fixed_d, bool plus_white) {
  if (ar_order < 0 || ma_order < 0) throw std::invalid_argument("An order cannot be negative.");
  return {named<NoiseFamily>({{"arfima", NoiseFamily::arfima}, {"fgn", NoiseFamily::fgn}}, family),
          ar_order, ma_order, fixed_d, plus_white};
}

Design make_design(const Columns& covariates, std::vector<bool> selectable,
                   const std::string& trend, const NoiseSpec& noise, std::string wavelet) {
  if (covariates.ndim() != 2 || covariates.shape(1) != static_cast<Index>(selectable.size())) {
    throw std::invalid_argument("covariates must have one column for each entry of selectable.");
  }
  return {Eigen::Map<const Eigen::MatrixXd>(covariates.data(), covariates.shape(0),
                                            covariates.shape(1)),
          std::move(selectable),
          named<TrendKind>({{"constant", TrendKind::constant},
                            {"linear", TrendKind::linear},
                            {"wavelet", TrendKind::wavelet}},
                           trend),
          noise, std::move(wavelet)};
}

RunSettings make_settings(int chains, std::optional<Index> draws, std::optional<Index> warmup,
                          std::uint64_t seed, std::uint64_t stream, int threads, bool keep_trend) {
  return {chains, draws, warmup, seed, stream, threads, keep_trend};
}

void bind_sampler(py::module_& module) {
  using py::literals::operator""_a;
  py::class_<NoiseSpec>(module, "NoiseSpec")
      .def(py::init(&make_noise), py::kw_only(), "family"_a = "arfima", "ar_order"_a = 0,
           "ma_order"_a = 0, "fixed_d"_a = py::none(), "plus_white"_a = false);
  py::class_<Design>(module, "Design")
      .def(py::init(&make_design), py::kw_only(), "covariates"_a, "selectable"_a, "trend"_a,
           "noise"_a, "wavelet"_a = "");
  py::class_<RunSettings>(module, "RunSettings")
      .def(py::init(&make_settings), py::kw_only(), "chains"_a = 4, "draws"_a = py::none(),
           "warmup"_a = py::none(), "seed"_a = 0, "stream"_a = 0, "threads"_a = 1,
           "keep_trend"_a = true);
  module.def("fit", &fit_one, "method"_a, "design"_a, "values"_a, "sigma"_a, "settings"_a,
             "progress"_a = py::none());
}

const Submodule kSamplerSubmodule{"sampler", bind_sampler};

}  // namespace
}  // namespace longwave::bindings
