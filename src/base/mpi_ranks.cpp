// MPI's default error handler ends every rank, so no call here can return a failure.
#include <mpi.h>

#include <array>
#include <chrono>
#include <cstdlib>
#include <mutex>
#include <numeric>
#include <thread>

#include "base/errors.hpp"
#include "base/launcher.hpp"
#include "base/ranks.hpp"

namespace thermolb {
namespace {

/// The run and its writer thread both call MPI. They take turns, so that MPI_THREAD_SERIALIZED is enough: many builds
/// lack MPI_THREAD_MULTIPLE, or give up their fastest network for it. No call that waits may hold the turn.
std::unique_lock<std::mutex> take_turn() {
  static std::mutex turn;
  return std::unique_lock(turn);
}

/// A thread in the background sleeps meanwhile, and leaves its core to the run.
void wait_for(std::span<MPI_Request> requests, bool background) {
  const auto are_done = [&] {
    const auto turn = take_turn();
    int done = 0;
    MPI_Testall(static_cast<int>(requests.size()), requests.data(), &done, MPI_STATUSES_IGNORE);
    return done != 0;
  };
  while (!are_done()) {
    if (background) {
      std::this_thread::sleep_for(std::chrono::microseconds(100));
    } else {
      std::this_thread::yield();
    }
  }
}

/// Starts a nonblocking call, which `start` makes with the request that it is given, and waits for it.
template <class Start>
void complete(bool background, Start start) {
  std::array<MPI_Request, 1> request{};
  {
    const auto turn = take_turn();
    start(request.data());
  }
  wait_for(request, background);
}

struct Place {
  int rank = 0, size = 0;
};

Place place_in(MPI_Comm group) {
  Place place;
  MPI_Comm_rank(group, &place.rank);
  MPI_Comm_size(group, &place.size);
  return place;
}

class MpiHalos final : public HaloExchange {
 public:
  MpiHalos(MPI_Comm group, Place place, bool periodic) : group_(group) {
    const auto turn = take_turn();
    const auto [rank, size] = place;
    below_ = rank > 0 || periodic ? (rank + size - 1) % size : MPI_PROC_NULL;
    above_ = rank + 1 < size || periodic ? (rank + 1) % size : MPI_PROC_NULL;
    MPI_Type_contiguous(unit_bytes, MPI_BYTE, &unit_);
    MPI_Type_commit(&unit_);
  }
  ~MpiHalos() override {
    const auto turn = take_turn();
    MPI_Type_free(&unit_);
  }
  MpiHalos(const MpiHalos&) = delete;
  MpiHalos& operator=(const MpiHalos&) = delete;

  void begin(const HaloBuffers& halo) override {
    constexpr int upward = 1;
    constexpr int downward = 2;
    const int count = static_cast<int>(halo.to_below.size() / unit_bytes);
    const auto turn = take_turn();
    MPI_Irecv(halo.from_below.data(), count, unit_, below_, upward, group_, &requests_.at(0));
    MPI_Irecv(halo.from_above.data(), count, unit_, above_, downward, group_, &requests_.at(1));
    MPI_Isend(halo.to_below.data(), count, unit_, below_, downward, group_, &requests_.at(2));
    MPI_Isend(halo.to_above.data(), count, unit_, above_, upward, group_, &requests_.at(3));
  }

  void finish() override { wait_for(requests_, false); }

  void add_up(std::span<unsigned long long> counters) override {
    complete(false, [&](MPI_Request* request) {
      MPI_Iallreduce(MPI_IN_PLACE, counters.data(), static_cast<int>(counters.size()), MPI_UNSIGNED_LONG_LONG, MPI_SUM,
                     group_, request);
    });
  }

 private:
  /// MPI counts in 32 bits, and a plane can have more bytes than that. Every line of a grid is a multiple of this.
  static constexpr int unit_bytes = 32;

  MPI_Comm group_;
  MPI_Datatype unit_{};
  int below_, above_;
  std::array<MPI_Request, 4> requests_{};
};

class MpiRanks final : public Ranks {
 public:
  /// The foreground ranks own MPI itself.
  MpiRanks(Place in_world, Place on_machine, bool background)
      : in_world_(in_world), on_machine_(on_machine), background_(background) {
    complete(background_, [&](MPI_Request* request) { MPI_Comm_idup(MPI_COMM_WORLD, &group_, request); });
  }
  ~MpiRanks() override {
    const auto turn = take_turn();
    MPI_Comm_free(&group_);
    if (!background_) MPI_Finalize();
  }
  MpiRanks(const MpiRanks&) = delete;
  MpiRanks& operator=(const MpiRanks&) = delete;

  int rank() const override { return in_world_.rank; }
  int size() const override { return in_world_.size; }
  int rank_on_machine() const override { return on_machine_.rank; }
  int size_on_machine() const override { return on_machine_.size; }

  std::vector<std::byte> gather_bytes(std::span<const std::byte> mine) const override {
    const std::uint64_t count = mine.size();
    std::vector<std::uint64_t> starts(size() + 1);
    complete(background_, [&](MPI_Request* request) {
      MPI_Iallgather(&count, 1, MPI_UINT64_T, &starts[1], 1, MPI_UINT64_T, group_, request);
    });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<std::byte> all(starts.back());
    std::ranges::copy(mine, all.data() + starts[rank()]);
    // MPI counts in 32 bits, so the whole is filled a piece at a time, by the ranks that have a part in that piece.
    constexpr std::uint64_t piece = std::uint64_t{1} << 30;
    for (std::uint64_t first = 0; first < all.size(); first += piece) {
      const auto within = [&](int rank) {
        return static_cast<int>(std::clamp(starts[rank], first, first + piece) - first);
      };
      std::vector<int> offsets(size());
      std::vector<int> counts(size());
      for (int rank = 0; rank < size(); ++rank) {
        offsets[rank] = within(rank);
        counts[rank] = within(rank + 1) - within(rank);
      }
      complete(background_, [&](MPI_Request* request) {
        MPI_Iallgatherv(MPI_IN_PLACE, 0, MPI_BYTE, &all[first], counts.data(), offsets.data(), MPI_BYTE, group_,
                        request);
      });
    }
    return all;
  }

  std::unique_ptr<Ranks> for_background() const override {
    return std::make_unique<MpiRanks>(in_world_, on_machine_, true);
  }

  std::unique_ptr<HaloExchange> halo_exchange(bool periodic) const override {
    return size() > 1 ? std::make_unique<MpiHalos>(group_, in_world_, periodic) : nullptr;
  }

  void abort(const char* message) const override {
    if (size() == 1) return;
    fmt::print(stderr, "thermolb: rank {}: {}\n", rank(), message);
    const auto turn = take_turn();
    MPI_Abort(group_, 1);
  }

 private:
  Place in_world_, on_machine_;
  bool background_;
  MPI_Comm group_{};
};

}  // namespace

std::unique_ptr<Ranks> join_launch() {
  const std::array launcher_marks{"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"};
  if (wants_to_run_alone() || std::none_of(launcher_marks.begin(), launcher_marks.end(), std::getenv)) {
    require_no_lost_ranks(1, true);
    return std::make_unique<Ranks>();
  }
  int support = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &support);
  if (support < MPI_THREAD_SERIALIZED)
    fail("this MPI library lacks MPI_THREAD_SERIALIZED, which the output thread needs. Use a build with threads.");
  MPI_Comm machine{};
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  auto ranks = std::make_unique<MpiRanks>(place_in(MPI_COMM_WORLD), place_in(machine), false);
  MPI_Comm_free(&machine);
  require_no_lost_ranks(ranks->size(), true);
  return ranks;
}

std::string mpi_library() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  const std::string version(text.data());
  return version.substr(0, version.find_first_of(",\n"));
}

}  // namespace thermolb
