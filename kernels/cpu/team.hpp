// Threads that share out a piece of work, many times a millisecond.
#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace thermolb::kernels::cpu {

/// Made for a machine that has other work too. OpenMP's barrier waits for every thread, and spins while it does, so one
/// thread that has lost its core stalls them all. Here a share that its own thread has not begun goes to any thread
/// that is free, and a thread that has waited for long sleeps.
class Team {
 public:
  /// The caller of run() is one of the threads.
  explicit Team(int threads);
  ~Team();
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  int size() const { return static_cast<int>(shares_.size()); }

  /// Calls work(share) once for each share from 0 to size() - 1, with denormal numbers flushed. It must not throw.
  void run(const std::function<void(int)>& work);

  /// Calls use(item, share) for each of `count` items. A share is a run of them.
  template <class Use>
  void for_each(int count, Use use) {
    const auto first_of = [&](int share) { return static_cast<int>(std::int64_t{count} * share / size()); };
    run([&](int share) {
      for (int item = first_of(share); item < first_of(share + 1); ++item) use(item, share);
    });
  }

 private:
  struct alignas(64) Share {
    std::atomic<std::uint64_t> taken_in = 0;  // the last round in which a thread took it
  };

  /// Where threads wait for something to change.
  class Lobby {
   public:
    /// A thread that gives way lets any other have its core while it spins.
    explicit Lobby(bool gives_way) : gives_way_(gives_way) {}

    void wait_until(const std::function<bool()>& is_over);
    void announce();

   private:
    bool gives_way_;
    std::mutex mutex_;
    std::condition_variable changed_;
    std::atomic<int> sleepers_ = 0;
  };

  void serve(int own_share);
  void take_shares(int own_share, std::uint64_t round);

  std::vector<Share> shares_;
  const std::function<void(int)>* work_ = nullptr;
  std::atomic<std::uint64_t> round_ = 0;
  std::atomic<int> unfinished_ = 0;
  std::atomic<bool> closing_ = false;
  Lobby for_work_{true}, for_results_{false};
  std::vector<std::thread> helpers_;
};

}  // namespace thermolb::kernels::cpu
