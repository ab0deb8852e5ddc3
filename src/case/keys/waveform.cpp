#include <fmt/format.h>

#include "case/keys/rod_forcing.h"
#include "core/limits.h"

namespace rodfsi {
namespace {

struct WaveformKeys {
  std::string file;
  std::string x_file;
  std::string y_file;
  std::string z_file;
  TraceSettings trace;
  double period = 0;
  double time_scale = 1;
  double delay = 0;
  bool is_mirrored = false;
  bool follows_base = false;
};

void declare_selection(Keys& keys, TraceSettings& trace) {
  keys.section("columns", Presence::optional, "Which of its columns are which: a header, or a number from 1.",
               [&](Keys& columns) {
                 columns.optional("x", trace.columns.x, Text(), "`x`", "One coordinate, if a row is a point.");
                 columns.optional("y", trace.columns.y, Text(), "`y`", "The other.");
                 columns.optional("z", trace.columns.z, Text(), "`z`, or else 0", "In space, the third.");
                 only_in_space(columns, {"z"});
                 columns.optional("t", trace.columns.t, Text(), "`t`, `time` or `frame`",
                                  "The time, which the points of a frame share.");
                 columns.optional("track", trace.columns.track, Text(), "`track`, `individual` or `animal`",
                                  "What tells several animals apart.");
               });
  keys.optional("block", trace.block, Text(), "its only one",
                "Which block of numbers of the file: its number from 1, or its title.");
  keys.optional("track", trace.track, Text(), "its only one", "The animal's name or number in the file.");
  keys.optional("landmarks", trace.landmarks, ListOf<Text>{{}, limits::shape_points}, "all, in the file's order",
                "The names of those on the centreline, from the base to the tip.");
  if (Vec2 range;
      keys.optional("frames", range, pair_of_numbers, "all",
                    "The first and the last that are used, by the file's numbers, or else counted from 0.")) {
    trace.frames = {range.x(), range.y()};
    if (range.x() >= range.y()) keys.problem("frames", "the range is empty; give [first, last]");
  }
  keys.optional("min_score", trace.min_score, any_number, "half of the usual score",
                "A point with a lower score is lost.");
  using Layout = TraceSettings::Layout;
  keys.optional("layout", trace.layout, Choice<Layout>{{"rows", Layout::rows}, {"columns", Layout::columns}},
                "found from the data", "What the frames of `x_file` are.");
}

bool declare_source(Keys& keys, WaveformKeys& parsed) {
  const int before = keys.problems();
  keys.optional("file", parsed.file, Text(), "",
                "A [data file](beats.md#forms-of-a-trace) with a row for each point or for each frame, or WCON; "
                "relative to the case file.");
  keys.optional("x_file", parsed.x_file, Text(), "",
                "In place of `file`: a matrix of x, with a row or a column for each frame.");
  keys.optional("y_file", parsed.y_file, Text(), "", "Likewise of y.");
  keys.optional("z_file", parsed.z_file, Text(), "", "In space, likewise of z.");
  only_in_space(keys, {"z_file"});
  parsed.trace.reads_z = is_in_space(keys);
  declare_selection(keys, parsed.trace);
  keys.optional("period", parsed.period, positive, "found from the data", "Of the beat, in the file's time.");
  keys.defaulted("time_scale", parsed.time_scale, positive, "The case's time per unit of the file's.");
  keys.defaulted("delay", parsed.delay, any_number, "The case's time at which the file's is 0.");
  keys.defaulted("mirror", parsed.is_mirrored, Flag(), "Turns y over, as for an image whose y runs down.");
  keys.defaulted(
      "follow_base", parsed.follows_base, Flag(),
      "The clamp at s = 0 turns as the traced base does. The rod's `angle_degrees` then turns the whole trace.");
  if (keys.describing()) return false;
  const bool has_source = keys.one_of({"file", "x_file"});
  if (keys.has("x_file") != keys.has("y_file"))
    keys.problem("", "'x_file' and 'y_file' go together; give both, or 'file'");
  for (const char* key : {"columns", "track", "landmarks", "min_score"}) {
    if (keys.has("x_file")) keys.refuse(key, "a matrix holds only the points of one filament; remove it");
  }
  for (const char* key : {"layout", "z_file"}) {
    if (!keys.has("x_file")) keys.refuse(key, "it goes with 'x_file' only; remove it");
  }
  return has_source && keys.problems() == before;
}

/// Rods that differ only in their use of a trace share its fit.
std::shared_ptr<const Waveform> fitted(Keys& keys, const WaveformKeys& source, ParsedCase& parsed) {
  DataFiles& data = parsed.data;
  std::vector<std::pair<std::size_t, std::string>> taken;
  std::vector<std::string> paths;
  for (const auto& [key, name] : {std::pair("file", source.file),
                                  {"x_file", source.x_file},
                                  {"y_file", source.y_file},
                                  {"z_file", source.z_file}}) {
    if (name.empty()) continue;
    taken.emplace_back(data.take(keys, key, name), (data.folder / name).string());
    paths.push_back(data.copies[taken.back().first].path);
  }
  std::shared_ptr<const Waveform>& known = parsed.fits[{paths, source.trace, source.period}];
  if (known) return known;
  std::vector<std::pair<std::string_view, std::string>> files;
  files.reserve(taken.size());
  for (const auto& [copy, path] : taken) files.emplace_back(data.copies[copy].bytes, path);
  const Trace trace =
      files.size() > 1 ? read_trace(files, source.trace) : read_trace(files[0].first, files[0].second, source.trace);
  known = std::make_shared<const Waveform>(fit_waveform(trace, source.period));
  parsed.warnings.insert(parsed.warnings.end(), known->warnings.begin(), known->warnings.end());
  return known;
}

void drive_by(const std::shared_ptr<const Waveform>& beat, const WaveformKeys& source, ParsedRod& parsed,
              Scope& scope) {
  RodSettings& rod = parsed.settings;
  const double side = source.is_mirrored ? -1 : 1;
  const auto phase = [delay = source.delay, period = source.time_scale * beat->period](double t) {
    return (t - delay) / period;
  };
  const auto curvature = [=, length = rod.length](const Arguments& at) {
    return -side * beat->turning(at.s / length, phase(at.t)) / length;
  };
  rod.spontaneous_curvature = {curvature, true};
  scope.functions_of_time.push_back({rod.spontaneous_curvature, true});
  if (!rod.initial_curvature && !rod.has_prescribed_shape)
    rod.initial_curvature = {
        [=, reference = rod.reference_curvature](const Arguments& at) { return reference(at.s) + curvature({at.s}); },
        false};
  if (beat->lateral_series.size() > 0) {
    const auto lateral = [=, length = rod.length](const Arguments& at) {
      return beat->lateral_curvature(at.s / length, phase(at.t)) / length;
    };
    rod.lateral.spontaneous = {lateral, true};
    scope.functions_of_time.push_back({rod.lateral.spontaneous, true});
    if (!rod.lateral.initial && !rod.has_prescribed_shape)
      rod.lateral.initial = {
          [=, reference = rod.lateral.reference](const Arguments& at) { return reference(at.s) + lateral({at.s}); },
          false};
  }
  parsed.waveform = beat;
  parsed.beat_period = source.time_scale * beat->period;
  if (!source.follows_base) return;
  const auto axes = [=, whole = rod.axes](const Mat3& /*first*/, Instant t) {
    const Eigen::DiagonalMatrix<double, 3> mirror(1, side, 1);
    return Mat3(whole * mirror * beat->base_axes(phase(t)) * mirror);
  };
  rod.axes = axes(rod.axes, {});
  if (scope.dimensions == 3) {
    rod.ends[rod_start].driven_axes = axes;
    rod.angle_degrees = std::atan2(rod.axes(1, 0), rod.axes(0, 0)) / degree;
    for (int k = 0; k < 3; ++k)
      scope.functions_of_time.push_back(
          {{[=](const Arguments& at) { return axes(Mat3::Identity(), at.t)(k, 0); }, true}, false});
    return;
  }
  const auto base = [=, turn = rod.angle_degrees](const Arguments& at) {
    return turn + side * beat->angle(0, phase(at.t)) / degree;
  };
  rod.angle_degrees = base({});
  rod.ends[rod_start].driven_angle_degrees = {base, true};
  parsed.follows_base = true;
  scope.functions_of_time.push_back({{base, true}, false});
}

}  // namespace

void declare_waveform(Keys& keys, ParsedRod& rod, ParsedCase& parsed) {
  WaveformKeys source;
  std::shared_ptr<const Waveform> beat;
  keys.section(
      "waveform", Presence::optional,
      "[Traced centrelines](beats.md#traced-beats), whose fit gives the spontaneous curvature.", [&](Keys& section) {
        if (!declare_source(section, source)) return;
        const EndSettings& start = rod.settings.ends[rod_start];
        if (source.follows_base &&
            (start.support != Support::clamped || start.driven_angle_degrees || start.driven_axes))
          section.problem("follow_base",
                          "it turns a clamp; give the rod 'start: {support: clamped}', with no 'motion.angle_degrees'");
        try {
          beat = fitted(section, source, parsed);
        } catch (const InputError& error) {
          section.problem(source.file.empty() ? "x_file" : "file", error.what());
        }
      });
  if (!beat || rod.settings.length == 0) return;
  const auto& responses = rod.settings.feedback.responses;
  if (!rod.settings.spontaneous_curvature.is_zero() ||
      std::any_of(responses.begin(), responses.end(),
                  [](const Response& one) { return one.kind == Response::Kind::curvature; }))
    keys.problem("waveform",
                 "it gives 'spontaneous.curvature'; remove that, and use 'reference_curvature' to add a lasting bend");
  const auto bends_sideways = [](const Response& one) { return one.kind == Response::Kind::lateral_curvature; };
  if (beat->lateral_series.size() > 0 &&
      (!rod.settings.lateral.spontaneous.is_zero() || std::ranges::any_of(responses, bends_sideways)))
    keys.problem("waveform", "it gives 'spontaneous.lateral_curvature'; remove that");
  if (rod.settings.ring)
    keys.problem("waveform", "a traced filament has two ends, and a ring none; remove one of them");
  drive_by(beat, source, rod, keys.scope());
}

}  // namespace rodfsi
