// The processes that share a run. All that the program knows of MPI is behind this interface.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

namespace thermolb {

struct HaloBuffers {
  std::span<std::byte> to_below, to_above, from_below, from_above;
};

/// Trades halos with the neighbouring slabs. Work done between begin() and finish() overlaps the transfer.
class HaloExchange {
 public:
  virtual ~HaloExchange() = default;
  virtual void begin(const HaloBuffers& buffers) = 0;
  virtual void finish() = 0;
  /// Replaces each counter by its sum over all slabs.
  virtual void add_up(std::span<unsigned long long> counters) = 0;
};

/// A failure that all ranks know of, so that they can end in good order. BadInput and Diverged always are.
class SharedFailure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// What one run may take of its machine.
struct HostShare {
  int threads;
  std::size_t bytes;
  int runs = 1;  // side by side, which share the disk and the GPUs
};

/// This class is a process on its own; MPI overrides it. Every rank must make the same calls in the same order.
class Ranks {
 public:
  virtual ~Ranks() = default;

  virtual int rank() const { return 0; }
  virtual int size() const { return 1; }
  virtual int rank_on_machine() const { return 0; }
  virtual int size_on_machine() const { return 1; }
  /// Set where several runs share one process.
  virtual std::optional<HostShare> allotted_share() const { return std::nullopt; }
  bool is_root() const { return rank() == 0; }

  /// Every rank's bytes, end to end in the order of the ranks.
  virtual std::vector<std::byte> gather_bytes(std::span<const std::byte> mine) const {
    return {mine.begin(), mine.end()};
  }
  /// The same ranks, for the use of another thread. It sleeps while it waits for the others.
  virtual std::unique_ptr<Ranks> for_background() const { return std::make_unique<Ranks>(); }
  /// Null for a process on its own.
  virtual std::unique_ptr<HaloExchange> halo_exchange(bool /*periodic*/) const { return nullptr; }
  /// After a failure that only this rank knows of: if there are others, reports it and ends them all.
  virtual void abort(const char* /*message*/) const {}

  template <class Item>
  std::vector<Item> gather(const std::vector<Item>& mine) const {
    const auto bytes = gather_bytes(std::as_bytes(std::span(mine)));
    std::vector<Item> all(bytes.size() / sizeof(Item));
    std::copy(bytes.begin(), bytes.end(), reinterpret_cast<std::byte*>(all.data()));
    return all;
  }
  /// Element by element, with the same bits on every rank.
  std::vector<double> sum(const std::vector<double>& mine) const;
  double max(double mine) const;

  /// Runs `work`, which must not talk to other ranks. If it throws on any rank, all throw the first rank's error.
  void together(const std::function<void()>& work) const;
  void on_root(const std::function<void()>& work) const;
  /// As together(), but one rank after the other.
  void in_turn(const std::function<void()>& work) const;
};

/// A process on its own.
const Ranks& alone();

/// The ranks that mpirun or srun started; without a launcher MPI is not touched. Call it once.
std::unique_ptr<Ranks> join_launch();

/// Empty in a build without MPI.
std::string mpi_library();

}  // namespace thermolb
