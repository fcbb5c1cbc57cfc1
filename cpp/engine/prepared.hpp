#pragma once
#include <array>
#include <memory>
#include <mutex>
#include <string>

#include "engine/adaptive/design.hpp"
#include "engine/chain.hpp"
#include "engine/problem.hpp"

namespace longwave {

namespace exact {
struct LinearDesign;
}

/// A design that fits one series after another, on any thread, and does their shared work once.
class PreparedDesign {
 public:
  /// `method` is "adaptive", "ko" or "remenyi".
  PreparedDesign(std::string method, Design design);

  [[nodiscard]] const Design& design() const { return design_; }
  Posterior fit(const Observations& observations, RunSettings settings, Job& job);
  /// Null unless the default method can do without a chain for some series of this design.
  std::shared_ptr<const exact::LinearDesign> linear();

 private:
  std::shared_ptr<const AdaptiveDesign> adaptive(bool complete, int threads);

  std::string method_;
  Design design_;
  std::mutex mutex_;
  /// For series that cannot be given cosines, and for those that can.
  std::array<std::shared_ptr<const AdaptiveDesign>, 2> adaptive_;
  std::shared_ptr<const exact::LinearDesign> linear_;
};

}  // namespace longwave
