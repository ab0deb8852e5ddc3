#pragma once

#include <string>
#include <vector>

#include "case/geometry_file.h"
#include "case/keys.h"
#include "core/files.h"
#include "stepping/model.h"

namespace rodfsi {

/// Raise it with any release that resolves a case to another text, by a new key or another default.
inline constexpr int defaults_revision = 2;

struct OutputSettings {
  Path directory;
  double every = 0;             ///< infinity for no frames
  Vec2 average = Vec2::Zero();  ///< from, to
};

/// A case that has been read and checked, with every default filled in.
struct Case {
  std::string name;  ///< the stem of its file
  Model model;
  OutputSettings output;

  Node resolved;
  Settings settings;
  GeometryCopy geometry;
  std::vector<std::string> warnings;

  /// The resolved case as a result folder keeps it, so that it works wherever the folder goes.
  [[nodiscard]] std::string text_for_folder() const;
};

/// Each override is KEY=VALUE. Throws an InputError that lists every mistake.
[[nodiscard]] Case load_case(const Path& file, const std::vector<std::string>& overrides = {});

/// The same for decoded text, as if it were in `file`.
[[nodiscard]] Case parse_case(const std::string& text, const Path& file,
                              const std::vector<std::string>& overrides = {});

/// Every key that a case can have.
[[nodiscard]] KeyInfo describe_case();

}  // namespace rodfsi
