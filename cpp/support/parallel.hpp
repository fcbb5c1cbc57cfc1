#pragma once
#include <atomic>
#include <exception>
#include <functional>

#include "support/index.hpp"

namespace longwave {

struct Interrupted : std::exception {
  [[nodiscard]] const char* what() const noexcept override { return "the run was interrupted"; }
};

/// What running work shares with the thread that watches it.
struct Job {
  std::atomic<bool> stopped{false};
  std::atomic<Index> done{0};
  std::atomic<Index> total{0};
};

/// Runs `work` on a new thread while this one calls `watch(job)` about 20 times a second. If
/// `watch` throws, the work stops at its next `throw_if_stopped` and the exception passes on.
void run_watched(const std::function<void(Job&)>& work,
                 const std::function<void(const Job&)>& watch);

/// Throws Interrupted if this thread works for a job that has been stopped. Call it in long loops.
void throw_if_stopped();

/// Calls `task(i)` for i in [0, count) on up to `threads` threads, the caller's among them.
/// Rethrows the first exception once all threads have ended.
void parallel_for(Index count, int threads, const std::function<void(Index)>& task);

}  // namespace longwave
