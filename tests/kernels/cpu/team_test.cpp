#include "kernels/cpu/team.hpp"

#include <gmock/gmock.h>
#include <sched.h>

#include <cmath>
#include <fstream>
#include <map>
#include <set>

#include "io/scratch_folder.hpp"
#include "kernels/cpu/host.hpp"

namespace thermolb::kernels::cpu {
namespace {

TEST(Team, DoesEachShareOnceInEachRound) {
  Team team(5);
  std::vector<int> done(team.size());
  for (int round = 1; round <= 2000; ++round) {
    if (round % 100 == 0) std::this_thread::sleep_for(std::chrono::milliseconds(1));  // so that the helpers fall asleep
    team.run([&](int share) { ++done[share]; });
    ASSERT_THAT(done, testing::Each(round));
  }
}

TEST(Team, WakesItsHelpers) {
  Team team(3);
  std::this_thread::sleep_for(std::chrono::milliseconds(20));
  std::atomic<int> begun = 0;
  std::vector<std::thread::id> threads(team.size());
  team.run([&](int share) {
    threads[share] = std::this_thread::get_id();
    for (++begun; begun < team.size();) std::this_thread::yield();
  });
  EXPECT_EQ(std::set(threads.begin(), threads.end()).size(), 3);
}

/// A limit, as it is read from control groups with these files.
template <auto Limit>
double limit_in(const std::string& groups, const std::map<std::string, std::string>& files) {
  const ScratchFolder folder;
  for (const auto& [name, text] : files) {
    fs::create_directories((folder / "mounts" / name).parent_path());
    std::ofstream(folder / "mounts" / name) << text << "\n";
  }
  std::ofstream(folder / "groups") << groups << "\n";
  return Limit(folder / "groups", folder / "mounts");
}

TEST(Memory, RoomIsTheLeastOfAGroupAndItsParents) {
  const auto room = limit_in<memory_room>;
  EXPECT_EQ(
      room("0::/job/step",
           {{"job/memory.max", "5000"}, {"job/memory.stat", "anon 1000\nfile 3000"}, {"job/step/memory.max", "max"}}),
      4000);
  EXPECT_EQ(room("4:cpu:/\n3:memory:/slurm/job/task",
                 {{"memory/slurm/job/memory.limit_in_bytes", "7000"},
                  {"memory/slurm/job/memory.stat", "rss 0\ntotal_rss 500"},
                  {"memory/slurm/job/task/memory.limit_in_bytes", "9223372036854771712"}}),
            6500);
  EXPECT_EQ(room("0::/", {{"memory.max", "max"}}), HUGE_VAL);
}

TEST(Threads, QuotaIsTheLeastOfAGroupAndItsParents) {
  const auto quota = limit_in<processor_quota>;
  EXPECT_EQ(quota("0::/job/step", {{"job/cpu.max", "300000 100000"}, {"job/step/cpu.max", "max 100000"}}), 3);
  EXPECT_EQ(quota("0::/", {{"cpu.max", "150000 100000"}}), 1.5);
  EXPECT_EQ(quota("3:cpuset:/\n2:cpu,cpuacct:/job",
                  {{"cpu,cpuacct/job/cpu.cfs_quota_us", "200000"}, {"cpu,cpuacct/job/cpu.cfs_period_us", "50000"}}),
            4);
  EXPECT_EQ(quota("2:cpu:/", {{"cpu/cpu.cfs_quota_us", "-1"}, {"cpu/cpu.cfs_period_us", "100000"}}), HUGE_VAL);
}

TEST(Threads, StayWithinTheAffinityMask) {
  unsetenv("OMP_NUM_THREADS");
  int threads = 0;
  std::thread([&] {
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    if (sched_setaffinity(0, sizeof(one), &one) == 0) threads = default_threads(1);
  }).join();
  EXPECT_EQ(threads, 1);
}

}  // namespace
}  // namespace thermolb::kernels::cpu
