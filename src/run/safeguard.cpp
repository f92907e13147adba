#include "run/safeguard.hpp"

#include <algorithm>
#include <utility>

#include "run/stop_request.hpp"

namespace thermolb {
namespace {

constexpr double longest_batch = 5;  // seconds of steps for a GPU, which a signal must wait for

}  // namespace

std::int64_t Safeguard::next_step() {
  const auto step = loop_.step();
  if (!solver_.setup().device.card) {
    const auto blocks = 1 + 20'000'000 * std::int64_t{solver_.ranks().size()} / solver_.plan().node_count();
    return std::min(loop_.next_check(), step + 16 * blocks);
  }
  const double rate =
      step > loop_.first_step() ? static_cast<double>(step - loop_.first_step()) / loop_.timing().stepping : 0;
  return step + 16 * (1 + static_cast<std::int64_t>(-solver_.ranks().max(-rate) * longest_batch / 16));
}

std::optional<Status> Safeguard::act() {
  if (solver_.setup().device.card) loop_.row();  // so that the clock shows the steps that were sent
  const double stepping = loop_.timing().stepping;
  const double last_advance = stepping - std::exchange(stepping_so_far_, stepping);
  if (loop_.step() > loop_.first_step()) longest_advance_ = std::max(longest_advance_, last_advance);
  const bool is_due = since_checkpoint_.seconds() >= solver_.problem().output.checkpoint_interval;
  const auto wishes = solver_.ranks().sum({stop_requested() || out_of_time() ? 1.0 : 0.0, is_due ? 1.0 : 0.0});
  if (wishes[0] > 0) return Status::interrupted;
  if (wishes[1] > 0) {
    recorder_.checkpoint();
    since_checkpoint_ = {};
  }
  return std::nullopt;
}

/// Leaves time for one more advance, and to write the last files to a disk that takes 100 MB/s.
bool Safeguard::out_of_time() const {
  if (!request_.wall_time) return false;
  // The state and the fields; and with mean fields, their sums and their file. A file's vectors have three parts.
  const int per_node =
      solver_.setup().device.scalar_bytes * (solver_.grid().values + most_components) +
      (loop_.state().mean_samples > 0 ? 8 * (kernels::summed_count(solver_.grid().axes) + 2 * most_components) : 0);
  const int writers = solver_.ranks().allotted_share().value_or(HostShare{}).runs;
  const double bytes = static_cast<double>(solver_.plan().node_count()) * per_node * writers;
  return request_.clock.seconds() + 2 * longest_advance_ + bytes / 1e8 + std::min(0.1 * *request_.wall_time, 10.0) +
             0.3 >
         *request_.wall_time;
}

}  // namespace thermolb
