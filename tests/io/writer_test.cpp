#include <gtest/gtest.h>

#include <atomic>
#include <future>
#include <numeric>

#include "base/errors.hpp"
#include "io/csv.hpp"
#include "io/writer_thread.hpp"

namespace thermolb::test {
namespace {

TEST(Writer, KeepsOrderAndBoundsWhatIsPending) {
  std::vector<int> written;
  std::atomic<std::size_t> done = 0;
  WriterThread writer(alone());
  for (int i = 0; i < 40; ++i) {
    writer.submit([&, i](const Ranks&) {
      std::this_thread::sleep_for(std::chrono::microseconds(200));  // a slow disk
      written.push_back(i);
      ++done;
    });
    EXPECT_LE(i + 1 - done, WriterThread::most_pending);
  }
  writer.drain();
  std::vector<int> expected(40);
  std::iota(expected.begin(), expected.end(), 0);
  EXPECT_EQ(written, expected);
}

TEST(Writer, RunsBesideItsCaller) {
  std::promise<void> caller_went_on;
  auto status = std::future_status::timeout;
  WriterThread writer(alone());
  writer.submit([&](const Ranks&) { status = caller_went_on.get_future().wait_for(std::chrono::seconds(60)); });
  caller_went_on.set_value();
  writer.drain();
  EXPECT_EQ(status, std::future_status::ready);
}

TEST(Writer, ReportsAFailureAndWritesNothingAfterIt) {
  bool later_job_ran = false;
  WriterThread writer(alone());
  writer.submit([](const Ranks&) { fail("disk on fire"); });
  for (int i = 0; i < 3; ++i) writer.submit([&](const Ranks&) { later_job_ran = true; });
  writer.drain();
  EXPECT_THROW(writer.rethrow_failure(), std::runtime_error);
  EXPECT_FALSE(later_job_ran);
}

TEST(Csv, TextStaysText) {
  EXPECT_EQ(csv_text("a,\"b\""), R"("a,""b""")");
  EXPECT_EQ(csv_text("=1+2"), "'=1+2");
  EXPECT_EQ(csv_text("-1e3"), "-1e3");
}

}  // namespace
}  // namespace thermolb::test
