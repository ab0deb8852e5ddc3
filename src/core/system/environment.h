#pragma once

#include <array>
#include <csignal>
#include <map>
#include <string>

namespace rodfsi {

using Environment = std::map<std::string, std::string>;

/// But for those whose names start with one of these.
[[nodiscard]] Environment environment_variables(std::initializer_list<const char*> left_out = {});

/// Puts the environment back as it was, whatever was set for a library or by one.
class KeptEnvironment {
 public:
  KeptEnvironment() = default;
  KeptEnvironment(const KeptEnvironment&) = delete;
  KeptEnvironment& operator=(const KeptEnvironment&) = delete;
  ~KeptEnvironment();

 private:
  Environment kept_ = environment_variables();
};

/// Likewise for the handlers of signals.
class KeptSignalHandlers {
 public:
  KeptSignalHandlers();
  KeptSignalHandlers(const KeptSignalHandlers&) = delete;
  KeptSignalHandlers& operator=(const KeptSignalHandlers&) = delete;
  ~KeptSignalHandlers();

 private:
  std::array<struct sigaction, NSIG> kept_{};
};

}  // namespace rodfsi
