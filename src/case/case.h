#pragma once

#include <string>
#include <vector>

#include "body/rod/settings.h"
#include "case/data_files.h"
#include "case/geometry_file.h"
#include "case/parameters.h"
#include "core/system/files.h"
#include "data/waveform/waveform.h"
#include "input/keys.h"
#include "model/model.h"
#include "model/planar/measurements.h"
#include "stepping/ending/ending.h"

namespace rodfsi {

/// Raise it with any release that resolves a case to another text, by a new key or another default.
inline constexpr int defaults_revision = 6;

struct OutputSettings {
  Path directory;
  double every = 0;                    ///< infinity for no frames
  Vec2 average = Vec2::Zero();         ///< from, to
  bool average_is_open = false;        ///< it stands only if `time.until` does not end the run early
  int shapes = 0;                      ///< points a rod; 0 for no file
  std::vector<NamedQuantity> results;  ///< their reductions are of built-in columns
};

/// The last whole periods that fill half of a run up to `end`, or at least one; without a period, its second half.
[[nodiscard]] Vec2 default_window(double end, double period);

/// The fit that drives a rod. Of rods that share one, only the first is listed.
struct TracedBeat {
  std::string rod;
  std::shared_ptr<const Waveform> fit;
  double period = 0;  ///< in the case's time

  /// A sentence on the fit.
  [[nodiscard]] std::string describe() const;
};

/// How far a run has been refined for its `accuracy`. Work is counted in steps times unknowns.
struct RefinedSettings {
  struct Key {
    Setting given;      ///< as the case had it
    std::string value;  ///< as --set takes it

    static auto fields(auto& v) { return std::tie(v.given, v.value); }
  };
  std::map<std::string, Key> keys;
  int rounds = 0;
  double work_left = 0;
  double seconds = 0;                ///< of the earlier rounds
  int most_steps = 0;                ///< of this round; 0 for no limit
  std::vector<std::string> undoing;  ///< the overrides that lead back to the round before
  std::string failure;               ///< of a finer round, which has been undone

  /// A value of the round before, and how much it had changed from a coarser mesh.
  struct Trend {
    double refinement;
    double value;
    double change;

    static auto fields(auto& v) { return std::tie(v.refinement, v.value, v.change); }
  };
  std::map<std::string, Trend> trends;

  [[nodiscard]] std::vector<std::string> overrides() const;

  static auto fields(auto& v) {
    return std::tie(v.keys, v.rounds, v.work_left, v.seconds, v.most_steps, v.undoing, v.failure, v.trends);
  }
};

/// A case that has been read and checked, with every default filled in.
struct Case {
  std::string name;     ///< the stem of its file
  std::string caption;  ///< of a sweep's run: its name and its values
  Model model;
  std::vector<RodSettings> rods;  ///< of the model's first bodies
  std::vector<Probe> probes;
  bool has_polymer = false;
  std::vector<std::string> species_names;
  std::vector<PointSet> tracers;  ///< at t = 0
  OutputSettings output;
  double accuracy = 0;  ///< 0 for no check
  RefinedSettings refined;
  std::vector<TracedBeat> beats;

  Node resolved;
  Settings settings;
  Parameters parameters;
  GeometryCopy geometry;
  std::shared_ptr<GmshReadings> readings = std::make_shared<GmshReadings>();  ///< for reading it again
  std::vector<DataCopy> data;
  std::vector<std::string> warnings;

  [[nodiscard]] std::vector<std::string> rod_names() const;

  /// The rods, and then the rigid bodies.
  [[nodiscard]] std::vector<std::string> body_names() const;

  /// The window of the means in a run that has ended in this way.
  [[nodiscard]] Vec2 window_after(const Stop& stop) const;
  /// A sentence on whether forces are whole or per unit depth.
  [[nodiscard]] std::string measure_of_forces() const;

  /// The resolved case as a result folder keeps it, so that it works wherever the folder goes.
  [[nodiscard]] std::string text_for_folder() const;
};

/// The fitted nodes of each rod.
using RodNodes = std::vector<std::vector<double>>;

/// What a case that is read again has from before.
struct KeptChoices {
  RodNodes nodes;
  /// Its copies stand in for data files that are gone. An empty path means the case's own result folder.
  std::optional<Path> folder;
  Steering steering;
  std::shared_ptr<GmshReadings> readings = std::make_shared<GmshReadings>();
};

/// Each override is KEY=VALUE. Throws an InputError that lists every mistake.
[[nodiscard]] Case load_case(const Path& file, const std::vector<std::string>& overrides = {},
                             const KeptChoices& kept = {});

/// As load_case(), for decoded text, as if it were in `file`.
[[nodiscard]] Case parse_case(const std::string& text, const Path& file, const std::vector<std::string>& overrides = {},
                              const KeptChoices& kept = {});

/// Only the first part of that: the YAML, with the overrides in it.
[[nodiscard]] Node parse_with_overrides(const std::string& text, const std::vector<std::string>& overrides,
                                        Problems& problems);

/// Every key that a case can have.
[[nodiscard]] KeyInfo describe_case();

/// The manual's page on them, in Markdown.
[[nodiscard]] std::string case_manual();

}  // namespace rodfsi
