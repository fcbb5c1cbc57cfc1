#include <pybind11/stl.h>

#include <optional>
#include <stdexcept>

#include "bindings/submodule.hpp"
#include "bindings/vectors.hpp"
#include "forecast/continuation.hpp"
#include "forecast/moving_weights.hpp"
#include "forecast/scoring.hpp"
#include "likelihood/kriging.hpp"

namespace longwave::bindings {
namespace {

using SingleArray = py::array_t<float, py::array::c_style | py::array::forcecast>;
using Steps = std::vector<Index>;

void check_ahead(const Steps& steps) {
  if (steps.empty() || steps.front() < 1 || !std::is_sorted(steps.begin(), steps.end()))
    throw std::invalid_argument("steps must rise from 1 or more");
}

/// A series as its forecasts see it. Arrays have a row for each draw.
class Past {
 public:
  Past(NoiseModel model, const DoubleArray& values, const std::optional<DoubleArray>& sigma,
       double noise_variance, Index singles, double widening)
      : model_(std::move(model)),
        n_(values.size()),
        history_(measured(values, sigma, noise_variance), {0, n_ - 1}, singles, widening),
        blocks_(static_cast<Index>(history_.blocks().size())) {
    if (blocks_ == 0) throw std::invalid_argument("no value is observed");
  }

  [[nodiscard]] DoubleArray averages(const DoubleArray& series) const {
    check_length(series, series.shape(0) * n_);
    DoubleArray means({series.shape(0), blocks_});
    for (Index i = 0; i < series.shape(0); ++i)
      history_.average(series.data(i), means.mutable_data(i));
    return means;
  }

  [[nodiscard]] py::tuple predict(const DoubleArray& values, const DoubleArray& noise,
                                  const Steps& steps) const {
    const Index count = checked_count(values, noise, steps), width = model_.dimension() + 1;
    Steps times = steps;
    for (Index& time : times) time += n_ - 1;
    Eigen::MatrixXd means(count, times.size()), variances(count, times.size());
    run_interruptibly([&](Job&) {
      Prediction prediction;
      for (Index i = 0; i < count; ++i) {
        throw_if_stopped();
        const double* own = values.data() + i * width;
        if (i == 0 || !std::equal(own, own + width, own - width))
          prediction = krige({model_, own, times.back()}, history_.blocks(), times);
        means.row(i) = Eigen::Map<const Eigen::RowVectorXd>(noise.data() + i * blocks_, blocks_)
                           .lazyProduct(prediction.weights);
        variances.row(i) = prediction.variances.transpose();
      }
    });
    return py::make_tuple(as_columns(means), as_columns(variances));
  }

  [[nodiscard]] Columns score(const DoubleArray& values, const DoubleArray& noise,
                              const Steps& steps, const DoubleArray& errors,
                              const DoubleArray& held_out, bool in_turn, std::uint64_t seed) const {
    const Index count = checked_count(values, noise, steps), length = errors.size();
    check_length(steps, length);
    check_length(held_out, count * length * 5);
    std::vector<PointRun> points;
    for (Index k = 0; k < length; ++k) {
      const Index time = n_ - 1 + steps[k];
      points.push_back({{time, time}, errors.at(k) * errors.at(k), {}});
    }
    Eigen::MatrixXd chances(count, length);
    run_interruptibly([&](Job&) {
      std::vector<HeldOut> own(length);
      for (Index i = 0; i < count; ++i) {
        throw_if_stopped();
        for (Index k = 0; k < length; ++k) {
          const double* field = held_out.data() + 5 * (i * length + k);
          own[k] = {field[0], field[1], field[2], field[3], field[4]};
        }
        const AveragedVariogram variogram(model_, values.data() + i * (model_.dimension() + 1),
                                          points.back().span.last);
        Rng rng(seed, n_, i);
        chances.row(i) = log_chances(variogram, history_.blocks(), noise.data() + i * blocks_,
                                     points, own, in_turn, rng)
                             .transpose();
      }
    });
    return as_columns(chances);
  }

 private:
  static Measured measured(const DoubleArray& values, const std::optional<DoubleArray>& sigma,
                           double noise_variance) {
    if (sigma) check_length(*sigma, values.size());
    return {values.data(), sigma ? sigma->data() : nullptr, noise_variance};
  }

  [[nodiscard]] Index checked_count(const DoubleArray& values, const DoubleArray& noise,
                                    const Steps& steps) const {
    check_ahead(steps);
    check_length(values, values.shape(0) * (model_.dimension() + 1));
    check_length(noise, values.shape(0) * blocks_);
    return values.shape(0);
  }

  NoiseModel model_;
  Index n_;
  History history_;
  Index blocks_;
};

DoubleArray moving_weights(const NoiseModel& model, const DoubleArray& values, Index count) {
  check_length(values, values.shape(0) * (model.dimension() + 1));
  DoubleArray weights({values.shape(0), count});
  MovingWeights of(model, count);
  for (Index i = 0; i < values.shape(0); ++i)
    Eigen::Map<Eigen::VectorXd>(weights.mutable_data(i), count) = of(values.data(i));
  return weights;
}

/// Events come as rows of (draw, position, size).
py::tuple continued(const SingleArray& curves, const DoubleArray& jumps, const DoubleArray& bends,
                    const Steps& steps, Index trials) {
  check_ahead(steps);
  std::vector<TrendDraw> draws(curves.shape(0));
  for (Index i = 0; i < curves.shape(0); ++i) draws[i].curve = curves.data(i);
  const auto hand_out = [&](const DoubleArray& events, std::vector<Event> TrendDraw::* kind) {
    for (Index k = 0; k < events.shape(0); ++k) {
      (draws.at(static_cast<std::size_t>(events.at(k, 0))).*kind)
          .push_back({static_cast<Index>(events.at(k, 1)), events.at(k, 2)});
    }
  };
  hand_out(jumps, &TrendDraw::jumps);
  hand_out(bends, &TrendDraw::bends);
  const Index n = curves.shape(1);
  Continuation law;
  run_interruptibly([&](Job&) { law = continue_trends(draws, n, steps, trials); });
  return py::make_tuple(as_columns(law.means), as_columns(law.variances), law.is_flat);
}

void bind_forecast(py::module_& module) {
  using py::literals::operator""_a;
  py::class_<Past>(module, "Past")
      .def(py::init<NoiseModel, const DoubleArray&, const std::optional<DoubleArray>&, double,
                    Index, double>(),
           "noise"_a, "values"_a, "sigma"_a, py::kw_only(), "noise_variance"_a, "singles"_a,
           "widening"_a)
      .def("averages", &Past::averages)
      .def("predict", &Past::predict)
      .def("score", &Past::score);
  module.def("moving_weights", &moving_weights);
  module.def("continue_trends", &continued);
}

const Submodule kForecastSubmodule{"forecast", bind_forecast};

}  // namespace
}  // namespace longwave::bindings
