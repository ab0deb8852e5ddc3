#pragma once

#include <algorithm>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "core/archive.h"

namespace rodfsi {

using Notify = std::function<void(const std::string&)>;

/// Tells the user of each kind of thing once in a run, however often that is resumed.
class Notices {
 public:
  explicit Notices(Notify notify) : notify_(std::move(notify)) {}

  void tell_once(const std::string& kind, const std::string& text) {
    if (std::find(told_of_.begin(), told_of_.end(), kind) != told_of_.end()) return;
    told_of_.push_back(kind);
    notify_(text);
  }

  void serialize(Archive& archive) { archive.section("notices", told_of_); }

 private:
  Notify notify_;
  std::vector<std::string> told_of_;
};

}  // namespace rodfsi
