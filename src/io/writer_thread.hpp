// Writes files while the run goes on.
#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>

#include "base/ranks.hpp"

namespace thermolb {

/// Jobs run in order. After one fails, the rest are dropped, so that nothing later overwrites what is good.
class WriterThread {
 public:
  /// A job is given the ranks that it may talk to. Every rank must submit it.
  using Job = std::function<void(const Ranks&)>;
  static constexpr std::size_t most_pending = 2;

  explicit WriterThread(const Ranks& ranks);
  /// Finishes the pending jobs.
  ~WriterThread();
  WriterThread(const WriterThread&) = delete;
  WriterThread& operator=(const WriterThread&) = delete;

  /// Call it before gathering a job's data: a slow disk then slows the run instead of filling the memory.
  void wait_for_room() { wait_until_fewer_than(most_pending); }
  void submit(Job job);
  void drain() { wait_until_fewer_than(1); }
  /// Throws the failure of a job, if there was one.
  void rethrow_failure();

 private:
  void wait_until_fewer_than(std::size_t jobs);
  void work();

  std::unique_ptr<Ranks> ranks_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Job> jobs_;  // the first is running
  std::exception_ptr failure_;
  bool closing_ = false;
  std::thread thread_;
};

}  // namespace thermolb
