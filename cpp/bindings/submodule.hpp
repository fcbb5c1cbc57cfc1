#pragma once
#include <pybind11/pybind11.h>

#include <chrono>
#include <exception>
#include <functional>
#include <thread>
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

/// Lets other Python threads run while it lives. Use it in place of pybind11's guard: at exit
/// Python ends a daemon thread that asks for the GIL by unwinding it, which aborts in a destructor.
class ReleasedGil {
 public:
  ReleasedGil() : state_(PyEval_SaveThread()) {}
  ReleasedGil(const ReleasedGil&) = delete;
  ReleasedGil& operator=(const ReleasedGil&) = delete;
  ~ReleasedGil() {
    try {
      PyEval_RestoreThread(state_);
    } catch (...) {  // Wait for the process to end, as Python itself does from 3.14 on.
      for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
    }
  }

  void with_gil(const std::function<void()>& call) const {
    PyEval_RestoreThread(state_);
    try {
      call();
    } catch (const std::exception&) {  // A thread that is being ended has no GIL to give up.
      PyEval_SaveThread();
      throw;
    }
    PyEval_SaveThread();
  }

 private:
  PyThreadState* state_;
};

/// Runs `work` without the GIL, stops it on Ctrl-C, and calls `progress(done, total)` meanwhile
/// unless that is None.
inline void run_interruptibly(const std::function<void(Job&)>& work,
                              const py::object& progress = py::none()) {
  const ReleasedGil released;
  run_watched(work, [&](const Job& job) {
    released.with_gil([&] {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      if (!progress.is_none()) progress(job.done.load(), job.total.load());
    });
  });
}

/// Short work that is done often skips the cost of a watching thread.
inline void run_if_long(bool is_long, const std::function<void()>& work) {
  if (is_long) return run_interruptibly([&](Job&) { work(); });
  const ReleasedGil released;
  work();
}

}  // namespace longwave::bindings
