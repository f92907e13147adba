// What this machine's processors and memory offer.
#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <string>

#include "kernels/cpu/instruction_set.hpp"

namespace thermolb::kernels::cpu {

/// The widest that the processor has, or a narrower one named in THERMOLB_INSTRUCTION_SET.
InstructionSet instruction_set();
std::string name_of(InstructionSet set);
std::string processor_name();
/// How many processors' worth of time the process's control groups and their parents allow; infinite if none limits
/// it. `groups` lists them as /proc/self/cgroup does, and `mounts` holds them as /sys/fs/cgroup does.
double processor_quota(const std::filesystem::path& groups, const std::filesystem::path& mounts);
/// Likewise, the bytes of memory that they have left.
double memory_room(const std::filesystem::path& groups, const std::filesystem::path& mounts);
/// The threads that can run at once in each of `sharers` processes: within the affinity mask, the quota and
/// OMP_NUM_THREADS.
int default_threads(int sharers);
std::size_t cache_bytes();
/// What can be allocated without swapping, within any limit on the process or its control group.
std::size_t available_memory();

/// Zeroed, aligned and in huge pages where it can be. A page goes to the memory node of the thread that first writes
/// it.
std::shared_ptr<std::byte> allocate(std::size_t bytes);

/// Bytes read plus bytes written in a second, by the faster of memcpy and a plain loop, on arrays of `bytes` each.
double copy_bandwidth(std::size_t bytes, int threads);

/// While it lives, this thread treats denormal numbers as zero. They fill the gas ahead of a front, and are very slow.
class FlushDenormals {
 public:
  FlushDenormals();
  ~FlushDenormals();
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;

 private:
  unsigned saved_ = 0;
};

}  // namespace thermolb::kernels::cpu
