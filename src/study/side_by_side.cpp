#include "study/side_by_side.hpp"

#include <fmt/core.h>

#include <deque>
#include <future>
#include <list>
#include <mutex>
#include <numeric>
#include <thread>

#include "run/stop_request.hpp"

namespace thermolb {
namespace {

/// Text that one thread writes, and another takes.
class SharedLines : public std::streambuf {
 public:
  std::vector<std::string> take() {
    const std::scoped_lock lock(mutex_);
    return std::exchange(lines_, {});
  }

 private:
  int_type overflow(int_type character) override {
    const std::scoped_lock lock(mutex_);
    unfinished_ += traits_type::to_char_type(character);
    if (character == '\n') lines_.push_back(std::exchange(unfinished_, ""));
    return character;
  }

  std::mutex mutex_;
  std::string unfinished_;
  std::vector<std::string> lines_;
};

/// A thread that runs one job at a time. It picks its GPU by its number, as a rank does.
class Lane final : public Ranks {
 public:
  Lane(int number, HostShare share) : number_(number), share_(share) {}
  /// After a failure on the caller's thread, the run must not go on for days.
  ~Lane() override { stop(); }
  Lane(const Lane&) = delete;
  Lane& operator=(const Lane&) = delete;

  int rank_on_machine() const override { return number_; }
  std::optional<HostShare> allotted_share() const override { return share_; }

  bool is_busy() const { return work_.valid(); }
  void stop() { must_stop_ = true; }

  void start(const Jobs& jobs, std::size_t job) {
    job_ = job;
    work_ = std::async(std::launch::async, [this, &jobs] {
      const StopWhen asked([this] { return must_stop_.load(); });
      std::ostream text(&lines_);
      jobs.run(job_, {*this, text, text});
    });
  }

  /// Prints what the job has said, and returns its number once it has ended.
  std::optional<std::size_t> attend(std::ostream& progress) {
    const bool has_ended = is_busy() && work_.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
    for (const auto& line : lines_.take()) progress << fmt::format("[{}] {}", job_ + 1, line) << std::flush;
    if (!has_ended) return std::nullopt;
    work_.get();
    return job_;
  }

 private:
  int number_;
  HostShare share_;
  std::size_t job_ = 0;
  std::atomic<bool> must_stop_ = false;
  SharedLines lines_;
  std::future<void> work_;  // last, so that its thread ends before the rest is gone
};

void run_in_turn(const Jobs& jobs, const Context& context) {
  for (std::size_t job = 0; job < jobs.waits_for.size(); ++job) {
    jobs.run(job, context);
    if (!jobs.conclude(job)) return;
  }
}

}  // namespace

void run_side_by_side(const Jobs& jobs, int lanes, const Context& context) {
  if (lanes == 1) return run_in_turn(jobs, context);
  const HostShare whole = host_share(context.ranks);
  std::deque<Lane> all;
  for (int number = 0; number < lanes; ++number)
    all.emplace_back(number, HostShare{std::max(1, (whole.threads + number) / lanes), whole.bytes / lanes, lanes});

  std::list<std::size_t> waiting(jobs.waits_for.size());
  std::iota(waiting.begin(), waiting.end(), 0);
  std::vector<bool> has_ended(waiting.size());
  const auto is_ready = [&](std::size_t job) { return !jobs.waits_for[job] || has_ended[*jobs.waits_for[job]]; };
  while (!waiting.empty() || std::ranges::any_of(all, &Lane::is_busy)) {
    for (auto& lane : all) {
      if (stop_requested()) lane.stop();
      if (const auto job = lane.attend(context.progress)) {
        has_ended[*job] = true;
        if (!jobs.conclude(*job)) waiting.clear();
      }
      if (lane.is_busy()) continue;
      if (const auto next = std::ranges::find_if(waiting, is_ready); next != waiting.end()) {
        lane.start(jobs, *next);
        waiting.erase(next);
      }
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
}

}  // namespace thermolb
