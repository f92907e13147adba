// tests/CMakeLists.txt also starts this under mpirun.
#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>

#include "base/ranks.hpp"

namespace thermolb::test {
namespace {

TEST(Ranks, GatherMoreBytesThanAnIntCounts) {
  constexpr std::size_t each = (std::size_t{1} << 30) + 5;
  const auto ranks = join_launch();
  if (ranks->size() != 2) GTEST_SKIP() << "it needs two ranks";
  if (sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE) < 12L << 30) GTEST_SKIP() << "it needs 12 GiB";
  const auto all = ranks->gather_bytes(std::vector(each, static_cast<std::byte>(ranks->rank() + 1)));
  ASSERT_EQ(all.size(), 2 * each);
  const std::vector first(1 << 20, std::byte{1});
  EXPECT_TRUE(std::ranges::equal(std::span(all).subspan(each - first.size(), first.size()), first));
  for (const std::size_t place : {each, 2 * each - 11, 2 * each - 10, 2 * each - 1})
    EXPECT_EQ(all[place], std::byte{2});
}

}  // namespace
}  // namespace thermolb::test
