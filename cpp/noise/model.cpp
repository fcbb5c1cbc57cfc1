#include "noise/model.hpp"

#include <cctype>
#include <set>
#include <stdexcept>

#include "noise/fgn.hpp"
#include "noise/held.hpp"
#include "noise/random_walk.hpp"

namespace longwave {
namespace {

std::shared_ptr<const NoiseComponent> component_named(const std::string& text) {
  if (text == "fgn") return std::make_shared<Fgn>();
  if (text == "random-walk") return std::make_shared<RandomWalk>();
  if (text == "flexible") return std::make_shared<Flexible>();
  if (text == "flicker") return std::make_shared<Arfima>(0, 0.5, 0, text);
  if (text == "power-law") return std::make_shared<Arfima>(0, std::nullopt, 0, text);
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

void check_sum(const std::vector<NoiseModel::Part>& parts, const std::string& spelling) {
  std::set<std::string> seen;
  for (const NoiseModel::Part& part : parts) {
    const auto* arfima = dynamic_cast<const Arfima*>(part.component.get());
    const std::string own = part.component->spelling();
    std::string same = arfima == nullptr
                           ? own
                           : Arfima(arfima->ar_order, arfima->fixed_d, arfima->ma_order).spelling();
    if (same == "arfima(0,1,0)") same = "random-walk";
    if (!seen.insert(same).second) {
      std::string message = "noise '" + spelling;
      throw std::invalid_argument(
          message.append("' is ").append(own).append(" noise twice over; name it once."));
    }
    if (own == "flexible" && parts.size() > 1) {
      throw std::invalid_argument("noise 'flexible' already allows for any sum; name it alone.");
    }
  }
}

}  // namespace

NoiseModel::NoiseModel(const std::string& spelling, Index stride) : stride_(stride) {
  for (const std::string& text : summands(spelling)) {
    parts_.push_back({component_named(text), 0, 0});
    if (!parts_.back().component) {
      throw std::invalid_argument(
          "noise must be 'flexible', 'auto', or a sum such as 'flicker+white' of any of "
          "'power-law', "
          "'flicker', 'random-walk', 'white', 'fgn' and 'arfima(p,d,q)' with whole numbers for p "
          "and "
          "q, not '" +
          spelling + "'.");
    }
  }
  // So that sigma2 and sigma2_white mean the same in any order.
  std::stable_partition(parts_.begin(), parts_.end(),
                        [](const Part& part) { return part.component->spelling() != "white"; });
  check_sum(parts_, spelling);
  is_flexible_ = parts_[0].component->spelling() == "flexible";
  if (is_flexible_ && stride > 1) parts_[0].component = std::make_shared<Held>(stride);
  const auto add = [&](NoiseComponent::Parameter parameter, const Part& part) {
    const auto is_taken = [&] {
      return std::any_of(parameters_.begin(), parameters_.end(),
                         [&](const auto& other) { return other.name == parameter.name; });
    };
    std::string kind = part.component->spelling();
    std::replace(kind.begin(), kind.end(), '-', '_');
    if (is_taken()) parameter.name += "_" + kind.substr(0, kind.find('('));
    if (is_taken()) parameter.name += std::to_string(&part - parts_.data() + 1);
    parameters_.push_back(std::move(parameter));
    return static_cast<Index>(parameters_.size()) - 1;
  };
  for (Part& part : parts_) {
    part.shape = static_cast<Index>(parameters_.size());
    for (const auto& parameter : part.component->parameters()) add(parameter, part);
  }
  for (Part& part : parts_) {
    part.variance = add({"sigma2", -kLargestLogVarianceRatio, kLargestLogVarianceRatio}, part);
  }
}

NoiseModel::NoiseModel(const SwingRange& swings) : NoiseModel("flexible") {
  swings_ = swings;
  parts_[0].component = std::make_shared<Flexible>(swings);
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

}  // namespace longwave
