#include "support/parallel.hpp"

#include <algorithm>
#include <chrono>
#include <future>
#include <vector>

namespace longwave {
namespace {

thread_local const Job* current_job = nullptr;

}  // namespace

void run_watched(const std::function<void(Job&)>& work,
                 const std::function<void(const Job&)>& watch) {
  Job job;
  std::future<void> finished = std::async(std::launch::async, [&] {
    current_job = &job;
    work(job);
  });
  try {
    while (finished.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready) {
      watch(job);
    }
  } catch (...) {
    job.stopped = true;
    finished.wait();
    throw;
  }
  finished.get();
}

void throw_if_stopped() {
  if (current_job != nullptr && current_job->stopped.load(std::memory_order_relaxed)) {
    throw Interrupted();
  }
}

void parallel_for(Index count, int threads, const std::function<void(Index)>& task) {
  std::atomic<Index> next{0};
  const auto drain = [&, job = current_job] {
    current_job = job;
    try {
      for (Index i = next++; i < count; i = next++) {
        throw_if_stopped();
        task(i);
      }
    } catch (...) {
      next = count;
      throw;
    }
  };
  // A future from std::async waits for its thread when destroyed, so unwinding is safe.
  std::vector<std::future<void>> others;
  for (Index i = 1; i < std::min<Index>(threads, count); ++i) {
    others.push_back(std::async(std::launch::async, drain));
  }
  drain();
  for (auto& other : others) other.get();
}

}  // namespace longwave
