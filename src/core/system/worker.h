#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "core/bytes.h"

/// The child's side of a ProcessPool.
namespace rodfsi {

/// Each reads its request and returns its answer. One that throws ends the worker without an answer.
using Jobs = std::map<std::string, std::function<std::string(ByteReader&)>>;

/// Whether the program has been started by a pool. Every program that uses one must then call serve().
[[nodiscard]] bool is_worker(int argc, char** argv);
/// Does one task after the other, until the pool ends or `is_done` holds after one.
[[noreturn]] void serve(
    const Jobs& jobs, const std::function<bool()>& is_done = [] { return false; });

/// It is dropped if the pool has not looked for long.
void report_progress(double value);
/// For a job after which the process is of no further use.
[[noreturn]] void answer_and_exit(std::string_view answer);

/// What passes between the two, followed by `size` bytes.
struct WorkerMessage {
  static constexpr const char* option = "--worker";
  static constexpr int descriptor = 3;

  enum class Kind : std::uint64_t { task, progress, answer, last_answer } kind = Kind::task;
  std::uint64_t size = 0;

  [[nodiscard]] static std::string of(Kind kind, std::string_view bytes) {
    const WorkerMessage header{kind, bytes.size()};
    return std::string(reinterpret_cast<const char*>(&header), sizeof header).append(bytes);
  }
};

}  // namespace rodfsi
