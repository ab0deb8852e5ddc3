#pragma once

#include <map>
#include <string>

namespace rodfsi {

[[nodiscard]] std::map<std::string, std::string> environment_variables();

/// Puts the environment back as it was, whatever was set for a library or by one.
class KeptEnvironment {
 public:
  KeptEnvironment() = default;
  KeptEnvironment(const KeptEnvironment&) = delete;
  KeptEnvironment& operator=(const KeptEnvironment&) = delete;
  ~KeptEnvironment();

 private:
  std::map<std::string, std::string> kept_ = environment_variables();
};

}  // namespace rodfsi
