#pragma once
#include <pybind11/pybind11.h>

#include <functional>
#include <utility>
#include <vector>

#include "support/parallel.hpp"

namespace longwave::bindings {

namespace py = pybind11;

/// A file of bindings defines one of these at namespace scope to appear as `_core.<name>`.
class Submodule {
 public:
  using Binder = void (*)(py::module_&);
  Submodule(const char* name, Binder bind) noexcept { all().emplace_back(name, bind); }

  static std::vector<std::pair<const char*, Binder>>& all() {
    static std::vector<std::pair<const char*, Binder>> submodules;
    return submodules;
  }
};

/// Runs `work` without the GIL, stops it on Ctrl-C, and calls `progress(done, total)` meanwhile
/// unless that is None.
inline void run_interruptibly(const std::function<void(Job&)>& work,
                              const py::object& progress = py::none()) {
  const py::gil_scoped_release release;
  run_watched(work, [&](const Job& job) {
    const py::gil_scoped_acquire acquire;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    if (!progress.is_none()) progress(job.done.load(), job.total.load());
  });
}

/// Short work that is done often skips the cost of a watching thread.
inline void run_if_long(bool is_long, const std::function<void()>& work) {
  if (is_long) return run_interruptibly([&](Job&) { work(); });
  const py::gil_scoped_release release;
  work();
}

}  // namespace longwave::bindings
