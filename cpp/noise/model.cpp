#include "noise/model.hpp"

#include <cctype>
#include <stdexcept>

#include "noise/fgn.hpp"
#include "noise/random_walk.hpp"

namespace longwave {
namespace {

std::shared_ptr<const NoiseComponent> component_named(const std::string& text) {
  if (text == "fgn") return std::make_shared<Fgn>();
  if (text == "random-walk") return std::make_shared<RandomWalk>();
  return Arfima::parse(text);
}

/// Splits at each plus outside brackets, and drops white space and capitals.
std::vector<std::string> summands(const std::string& spelling) {
  std::vector<std::string> parts(1);
  bool bracketed = false;
  for (const unsigned char letter : spelling) {
    if (letter == '(' || letter == ')') bracketed = letter == '(';
    if (letter == '+' && !bracketed) {
      parts.emplace_back();
    } else if (std::isspace(letter) == 0) {
      parts.back() += static_cast<char>(std::tolower(letter));
    }
  }
  return parts;
}

}  // namespace

NoiseModel::NoiseModel(const std::string& spelling) {
  for (const std::string& text : summands(spelling)) {
    const auto component = component_named(text);
    if (!component || (!parts_.empty() && text != "white")) {
      throw std::invalid_argument(
          "noise must be 'arfima(p,d,q)' with whole numbers for p and q, 'fgn', either of those "
          "followed by '+white', 'white' or 'auto', not '" +
          spelling + "'.");
    }
    for (const Part& earlier : parts_) {
      if (earlier.component->spelling() != component->spelling()) continue;
      throw std::invalid_argument("noise '" + spelling + "' is " + text +
                                  " noise twice over; name it once.");
    }
    parts_.push_back({component, static_cast<Index>(parameters_.size()), 0});
    for (const auto& parameter : component->parameters()) parameters_.push_back(parameter);
  }
  for (Part& part : parts_) {
    part.variance = static_cast<Index>(parameters_.size());
    const std::string suffix = &part == &parts_.front() ? "" : "_" + part.component->spelling();
    parameters_.push_back({"sigma2" + suffix, -kLargestLogVarianceRatio, kLargestLogVarianceRatio});
  }
}

std::string NoiseModel::spelling() const {
  std::string text;
  for (const Part& part : parts_) text += (text.empty() ? "" : "+") + part.component->spelling();
  return text;
}

int NoiseModel::order() const {
  int total = 0;
  for (const Part& part : parts_) total += part.component->order();
  return total;
}

bool NoiseModel::has_peaks() const {
  return std::any_of(parts_.begin(), parts_.end(),
                     [](const Part& part) { return part.component->has_peaks(); });
}

const Arfima* NoiseModel::arfima() const {
  return parts_.size() == 1 ? dynamic_cast<const Arfima*>(parts_[0].component.get()) : nullptr;
}

double NoiseModel::write_values(const double* point, std::vector<double>& values) const {
  values.assign(point, point + shape_count());
  for (const Part& part : parts_) part.component->to_values(values.data() + part.shape);
  values.push_back(1);
  double later = 0;
  for (Index i = shape_count(); i < dimension(); ++i) {
    later += values.emplace_back(std::exp(point[i]));
  }
  return later;
}

double NoiseModel::memory(const double* values) const {
  return parts_[0].component->memory(values);
}

}  // namespace longwave
