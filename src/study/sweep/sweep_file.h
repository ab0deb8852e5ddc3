#pragma once

#include <string>
#include <vector>

#include "core/system/files.h"
#include "input/keys.h"
#include "mesh/gmsh/gmsh_file.h"

namespace rodfsi {

struct SweepRequest {
  Path file;                           ///< a sweep file, or a case
  std::vector<std::string> varied;     ///< KEY=A,B,C
  std::vector<std::string> overrides;  ///< KEY=VALUE
  Path folder;                         ///< empty for the default
};

struct SweepValue {
  std::string yaml;   ///< as --set takes it; equal numbers have one spelling
  std::string label;  ///< as the table shows it
  std::string where;  ///< the user wrote it
};

struct SweepAxis {
  std::string key;
  std::vector<SweepValue> values;
};

/// What a sweep file and the options ask for.
struct Sweep {
  Path case_file;
  std::string case_text;
  std::vector<std::string> overrides;
  std::vector<SweepAxis> axes;
  Path folder;
  int runs = 0;
  std::shared_ptr<GmshReadings> readings = std::make_shared<GmshReadings>();
};

/// Throws an InputError that lists every mistake. It does not look into the case.
[[nodiscard]] Sweep read_sweep(const SweepRequest& request);

/// "sweep" or "optimize" for a file of that command, and else nothing.
[[nodiscard]] std::string command_for(const Path& file);

// What the file of an optimization shares with that of a sweep.
[[nodiscard]] Sweep sweep_of_options(const SweepRequest& request);
[[nodiscard]] Path default_sweep_folder(const Path& file, const std::string& suffix);
void declare_swept_case(Keys& keys, const Path& file, Sweep& sweep);
void require_variable_key(Keys& keys, const std::string& key, const Sweep& sweep);

}  // namespace rodfsi
