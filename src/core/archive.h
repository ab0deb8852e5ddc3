#pragma once

#include <map>
#include <stdexcept>
#include <string>

#include "core/bytes.h"

namespace rodfsi {

/// What the parts of a run remember, each under its own name.
using Sections = std::map<std::string, std::string>;

/// The bytes are no usable checkpoint. The message says why.
class DamagedCheckpoint : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline void require_sound(bool holds, const char* otherwise = "its contents are garbled") {
  if (!holds) throw DamagedCheckpoint(otherwise);
}

/// Saves or loads sections, so that a part lists its fields once, in `serialize(Archive&)`. That list is a stored
/// format: to change it, raise the checkpoint's version and convert the old section in old_formats.cpp.
class Archive {
 public:
  /// For saving.
  Archive() = default;

  /// For loading. The sections must outlive it.
  explicit Archive(const Sections& stored) : stored_(&stored) {}

  [[nodiscard]] bool is_loading() const { return stored_ != nullptr; }

  /// Whether it loads a checkpoint that is older than this section.
  [[nodiscard]] bool lacks(const std::string& name) const { return is_loading() && !stored_->contains(name); }

  [[nodiscard]] Sections saved() && { return std::move(saved_); }

  /// Loading throws a DamagedCheckpoint unless the section holds exactly these values.
  template <class... Values>
  void section(const std::string& name, Values&... values) {
    if (is_loading()) {
      const auto found = stored_->find(name);
      require_sound(found != stored_->end(), "a section is missing");
      ByteReader reader{found->second};
      (reader.read(values), ...);
      require_sound(reader.sound && reader.rest.empty());
    } else {
      ByteWriter writer;
      (writer.write(values), ...);
      if (!saved_.emplace(name, std::move(writer.bytes)).second)
        throw std::logic_error("two sections are named " + name);
    }
  }

 private:
  const Sections* stored_ = nullptr;
  Sections saved_;
};

template <class Part>
[[nodiscard]] Part load_part(const Sections& sections) {
  Part part;
  Archive archive(sections);
  part.serialize(archive);
  return part;
}

}  // namespace rodfsi
