#include "kernels/cpu/team.hpp"

#include <system_error>

#include "base/stopwatch.hpp"
#include "kernels/cpu/host.hpp"

namespace thermolb::kernels::cpu {
namespace {

/// About what it costs to fall asleep and be woken.
constexpr double spin_seconds = 25e-6;

}  // namespace

void Team::Lobby::wait_until(const std::function<bool()>& is_over) {
  for (const Stopwatch watch; watch.seconds() < spin_seconds;) {
    if (is_over()) return;
    if (gives_way_) std::this_thread::yield();
  }
  std::unique_lock lock(mutex_);
  ++sleepers_;
  changed_.wait(lock, is_over);
  --sleepers_;
}

void Team::Lobby::announce() {
  if (sleepers_ == 0) return;
  { const std::scoped_lock lock(mutex_); }  // a thread on its way to sleep has now arrived
  changed_.notify_all();
}

Team::Team(int threads) : shares_(threads) {
  for (int share = 1; share < threads; ++share) {
    try {
      helpers_.emplace_back([this, share] { serve(share); });
    } catch (const std::system_error&) {
      break;  // the threads that the system allows take the other shares too
    }
  }
}

Team::~Team() {
  closing_ = true;
  for_work_.announce();
  for (auto& helper : helpers_) helper.join();
}

void Team::run(const std::function<void(int)>& work) {
  work_ = &work;
  unfinished_ = size();
  const auto round = ++round_;
  for_work_.announce();
  take_shares(0, round);
  for_results_.wait_until([this] { return unfinished_ == 0; });
}

void Team::serve(int own_share) {
  for (std::uint64_t round = 0; !closing_;) {
    for_work_.wait_until([&] { return round_ != round || closing_; });
    round = round_;
    take_shares(own_share, round);
  }
}

/// A thread starts with its own share, whose memory is in its cache. One that comes late finds them all taken.
void Team::take_shares(int own_share, std::uint64_t round) {
  const FlushDenormals flush;
  for (int i = 0; i < size(); ++i) {
    const int share = (own_share + i) % size();
    auto& taken_in = shares_[share].taken_in;
    auto last_round = round - 1;
    if (taken_in != last_round || !taken_in.compare_exchange_strong(last_round, round)) continue;
    (*work_)(share);
    if (--unfinished_ == 0) for_results_.announce();
  }
}

}  // namespace thermolb::kernels::cpu
