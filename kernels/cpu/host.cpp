#include "kernels/cpu/host.hpp"

#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#ifdef __x86_64__
#include <xmmintrin.h>
#endif

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <new>
#include <thread>

#include "base/stopwatch.hpp"
#include "base/text.hpp"
#include "kernels/cpu/team.hpp"

namespace thermolb::kernels::cpu {
namespace {

/// What follows the colon on the first line of a /proc file that starts with `key`.
std::string proc_entry(const char* file, const std::string& key) {
  std::ifstream in(file);
  for (std::string line; std::getline(in, line);) {
    const auto start = line.find_first_not_of(' ', line.find(':') + 1);
    if (line.starts_with(key) && start != std::string::npos) return line.substr(start);
  }
  return {};
}

/// One control group's own limit, in processors.
double quota_of(const std::filesystem::path& group) {
  double time = 0;
  double period = 0;
  if (!(std::ifstream(group / "cpu.max") >> time >> period)) {
    std::ifstream(group / "cpu.cfs_quota_us") >> time;
    std::ifstream(group / "cpu.cfs_period_us") >> period;
  }
  return time > 0 && period > 0 ? time / period : HUGE_VAL;
}

/// One control group's own limit less what its processes hold, in bytes. The cache of files gives way.
double room_of(const std::filesystem::path& group) {
  double limit = 0;
  if (!(std::ifstream(group / "memory.max") >> limit) && !(std::ifstream(group / "memory.limit_in_bytes") >> limit))
    return HUGE_VAL;
  std::ifstream statistics(group / "memory.stat");
  double bytes = 0;
  for (std::string name; statistics >> name >> bytes;) {
    if (name == "anon" || name == "total_rss") return std::max(limit - bytes, 0.0);
  }
  return limit;
}

double least_of_groups(const std::filesystem::path& groups, const std::filesystem::path& mounts,
                       const std::string& controller, double (*limit_of)(const std::filesystem::path&)) {
  double least = HUGE_VAL;
  std::ifstream memberships(groups);
  for (std::string line; std::getline(memberships, line);) {  // ID:CONTROLLERS:PATH; version 2 names no controller
    const auto start = line.find(':') + 1;
    const auto end = line.find(':', start);
    if (end == std::string::npos) continue;
    const auto controllers = line.substr(start, end - start);
    if (!controllers.empty() && std::ranges::count(split(controllers, ','), controller) == 0) continue;
    auto group = mounts / controllers;
    least = std::min(least, limit_of(group));
    for (const auto& part : std::filesystem::path(line.substr(end + 1)).relative_path())
      least = std::min(least, limit_of(group /= part));
  }
  return least;
}

InstructionSet widest_instruction_set() {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f")) return InstructionSet::avx512;
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return InstructionSet::avx2;
#endif
  return InstructionSet::baseline;
}

}  // namespace

InstructionSet instruction_set() {
  const char* wanted = std::getenv("THERMOLB_INSTRUCTION_SET");
  for (const auto set : {InstructionSet::baseline, InstructionSet::avx2}) {
    if (wanted != nullptr && name_of(set) == wanted) return std::min(set, widest_instruction_set());
  }
  return widest_instruction_set();
}

std::string name_of(InstructionSet set) { return std::array{"baseline", "avx2", "avx512"}.at(static_cast<int>(set)); }

std::string processor_name() {
  const auto name = proc_entry("/proc/cpuinfo", "model name");
  return name.empty() ? "unknown processor" : name;
}

double processor_quota(const std::filesystem::path& groups, const std::filesystem::path& mounts) {
  return least_of_groups(groups, mounts, "cpu", quota_of);
}

double memory_room(const std::filesystem::path& groups, const std::filesystem::path& mounts) {
  return least_of_groups(groups, mounts, "memory", room_of);
}

int default_threads(int sharers) {
  const int online = static_cast<int>(std::thread::hardware_concurrency());
  cpu_set_t mask;
  const int allowed = sched_getaffinity(0, sizeof(mask), &mask) == 0 ? CPU_COUNT(&mask) : online;
  const char* variable = std::getenv("OMP_NUM_THREADS");
  const int asked = variable != nullptr ? std::atoi(variable) : 0;
  const double share = std::min<double>(online, processor_quota("/proc/self/cgroup", "/sys/fs/cgroup")) / sharers;
  return std::clamp(static_cast<int>(share), 1, asked > 0 ? std::min(asked, allowed) : allowed);
}

std::size_t cache_bytes() { return std::max(sysconf(_SC_LEVEL2_CACHE_SIZE), 1L << 20); }

std::size_t available_memory() {
  const auto kilobytes = proc_entry("/proc/meminfo", "MemAvailable");
  std::size_t bytes =
      kilobytes.empty() ? sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE) : std::stoull(kilobytes) * 1024;
  bytes = static_cast<std::size_t>(
      std::min(static_cast<double>(bytes), memory_room("/proc/self/cgroup", "/sys/fs/cgroup")));
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0) bytes = std::min<std::size_t>(bytes, limit.rlim_cur);
  return bytes;
}

std::shared_ptr<std::byte> allocate(std::size_t bytes) {
  constexpr std::size_t huge_page = 2 << 20;
  const std::size_t alignment = bytes < huge_page / 8 ? 1 : huge_page;
  const std::size_t mapped = bytes + 2 * alignment;
  void* start = mmap(nullptr, mapped, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start == MAP_FAILED) throw std::bad_alloc();
  if (alignment == huge_page) madvise(start, mapped, MADV_HUGEPAGE);
  void* aligned = start;
  std::size_t space = mapped;
  std::align(alignment, bytes, aligned, space);
  return {static_cast<std::byte*>(aligned), [start, mapped](std::byte*) { munmap(start, mapped); }};
}

double copy_bandwidth(std::size_t bytes, int threads) {
  const std::size_t words = bytes / sizeof(std::uint64_t) / threads;
  const auto source = allocate(bytes);
  const auto target = allocate(bytes);
  Team team(threads);
  double best = 0;
  for (int round = 0; round < 7; ++round) {
    const Stopwatch watch;
    team.run([&](int part) {
      auto* from = reinterpret_cast<std::uint64_t*>(source.get()) + part * words;
      auto* to = reinterpret_cast<std::uint64_t*>(target.get()) + part * words;
      if (round == 0) std::fill_n(from, words, 1);
      if (round % 2 == 0) {
        std::memcpy(to, from, words * sizeof(*to));
      } else {
        std::transform(from, from + words, to, [](std::uint64_t word) { return word + 1; });
      }
    });
    best = std::max(best, 2.0 * static_cast<double>(bytes) / watch.seconds());
  }
  return best;
}

#ifdef __x86_64__
constexpr unsigned flush_to_zero = 0x8040;  // the FTZ and DAZ bits of MXCSR
FlushDenormals::FlushDenormals() : saved_(_mm_getcsr()) { _mm_setcsr(saved_ | flush_to_zero); }
FlushDenormals::~FlushDenormals() { _mm_setcsr(saved_); }
#else
FlushDenormals::FlushDenormals() = default;
FlushDenormals::~FlushDenormals() = default;
#endif

}  // namespace thermolb::kernels::cpu
