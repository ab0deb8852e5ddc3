#include "core/system/sandbox.h"

#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <fstream>

#include "core/system/files.h"
#include "core/system/process_pool.h"
#include "support/jobs.h"
#include "support/unit.h"

namespace rodfsi {
namespace {

std::optional<std::string> answer_of(const std::string& job, const std::string& request = "") {
  ProcessPool pool;
  pool.start(0, job, request);
  return existing(pool.next()).answer;
}

std::string meddle(const Path& folder) {
  // UBSan opens a pipe when it first meets each type of stream, which the sandbox would refuse.
  std::ofstream(folder / "kept") << "text";
  if (read_file(folder / "kept") != "text" || !enter_sandbox()) return "no sandbox";
  std::ofstream(folder / "new") << "a";
  std::ofstream(folder / "kept", std::ios::app) << "more";
  std::error_code ignored;
  std::filesystem::create_directory(folder / "inner", ignored);
  std::filesystem::resize_file(folder / "kept", 0, ignored);
  std::filesystem::rename(folder / "kept", folder / "moved", ignored);
  std::filesystem::remove(folder / "kept", ignored);
  return read_file(folder / "kept").value_or("gone");
}

TEST(Sandbox, ReadsFilesButChangesNone) {
  const Path folder = Path(testing::TempDir()) / ("sandbox-" + std::to_string(getpid()));
  make_directories(folder);
  EXPECT_EQ(answer_of("meddle", folder), "text");
  EXPECT_EQ(std::filesystem::remove_all(folder), 2);
}

TEST(Sandbox, StartsNoProcessAndOpensNoSocket) {
  EXPECT_EQ(answer_of("escape"), "-1-1");
}

TEST(ProcessPool, TellsHowEachTaskHasEnded) {
  ProcessPool pool;
  pool.start(1, "pause", "");
  while (pool.progress(1) != 0.5) ASSERT_FALSE(pool.next(0.01));

  pool.start(2, "crash", "");
  const ProcessPool::Outcome crashed = existing(pool.next());
  EXPECT_EQ(crashed.task, 2);
  EXPECT_EQ(crashed.answer, std::nullopt);
  EXPECT_EQ(crashed.signal, SIGKILL);

  pool.start(3, "echo", std::string(1'000'000, 'a'));
  EXPECT_EQ(existing(pool.next()).answer, std::string(1'000'000, 'a'));
  EXPECT_THAT(pool.tasks(), testing::ElementsAre(1));
}

TEST(ProcessPool, KeepsAWorkerUntilItIsLost) {
  ProcessPool pool;
  const auto worker = [&] {
    pool.start(0, "id", "");
    return std::stoi(existing(pool.next()).answer.value_or("0"));
  };
  const int first = worker();
  ASSERT_GT(first, 0);
  kill(first, SIGTERM);
  EXPECT_EQ(worker(), first);
  kill(first, SIGKILL);
  siginfo_t ended{};
  waitid(P_PID, first, &ended, WEXITED | WNOWAIT);
  EXPECT_THAT(worker(), testing::AllOf(testing::Gt(0), testing::Ne(first)));
}

}  // namespace

void add_test_jobs(Jobs& jobs) {
  jobs["meddle"] = [](ByteReader& request) -> std::string { answer_and_exit(meddle(request.rest)); };
  jobs["escape"] = [](ByteReader& /*request*/) -> std::string {
    if (!enter_sandbox()) return "no sandbox";
    execl("/bin/true", "true", nullptr);
    answer_and_exit(std::to_string(fork()) + std::to_string(socket(AF_UNIX, SOCK_STREAM, 0)));
  };
  jobs["pause"] = [](ByteReader& /*request*/) {
    report_progress(0.5);
    return std::to_string(pause());
  };
  jobs["crash"] = [](ByteReader& /*request*/) { return std::to_string(raise(SIGKILL)); };
  jobs["echo"] = [](ByteReader& request) { return std::string(request.rest); };
  jobs["id"] = [](ByteReader& /*request*/) { return std::to_string(getpid()); };
}

}  // namespace rodfsi
