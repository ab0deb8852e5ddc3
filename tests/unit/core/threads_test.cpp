#include "core/threads.h"

#include <gmock/gmock.h>

#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

namespace rodfsi {
namespace {

TEST(Threads, ALoopVisitsEachIndexOnce) {
  for (const int count : {0, 1, 7, 8, 1001}) {
    std::vector<int> visits(count, 0);
    with_threads(2, [&] { for_each_index(count, 4, [&](int k) { ++visits[k]; }); });
    EXPECT_EQ(visits, std::vector<int>(count, 1));
  }
}

TEST(Threads, OneThreadIsTheCallersOwn) {
  std::vector<std::thread::id> workers(100'000);
  with_threads(1, [&] { for_each_index(100'000, 1, [&](int k) { workers[k] = std::this_thread::get_id(); }); });
  EXPECT_THAT(workers, testing::Each(std::this_thread::get_id()));
}

TEST(Threads, TheFirstFailureGetsOutWhicheverCameSooner) {
  const auto fail_late = [](int k) {
    if (k == 0) std::this_thread::sleep_for(std::chrono::milliseconds(20));
    if (k >= 3) throw std::runtime_error(std::to_string(k));
  };
  EXPECT_THAT([&] { with_threads(2, [&] { for_each_index(100, 4, fail_late); }); },
              testing::ThrowsMessage<std::runtime_error>(testing::StrEq("3")));
}

}  // namespace
}  // namespace rodfsi
