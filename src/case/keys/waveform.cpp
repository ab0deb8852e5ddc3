#include <fmt/core.h>

#include "case/keys/rod_forcing.h"

namespace rodfsi {
namespace {

struct WaveformKeys {
  std::string file;
  std::string x_file;
  std::string y_file;
  std::array<std::string, 3> columns;
  double period = 0;
  double time_scale = 1;
  double delay = 0;
  bool is_mirrored = false;
  bool follows_base = false;
};

bool declare_source(Keys& keys, WaveformKeys& given) {
  const int before = keys.problems();
  keys.optional("file", given.file, Text(), "",
                "A [data file](beats.md#data-files) with a row for each traced point, relative to the case file.");
  keys.section("columns", Presence::optional, "Which of its columns are which: a header, or a number from 1.",
               [&](Keys& columns) {
                 columns.optional("x", given.columns[0], Text(), "`x`", "One coordinate.");
                 columns.optional("y", given.columns[1], Text(), "`y`", "The other.");
                 columns.optional("t", given.columns[2], Text(), "`t`, `time` or `frame`",
                                  "The time, which the points of a frame share.");
               });
  keys.optional("x_file", given.x_file, Text(), "", "In place of `file`: a matrix of x, with a row for each frame.");
  keys.optional("y_file", given.y_file, Text(), "", "Likewise of y.");
  keys.optional("period", given.period, positive, "found from the data", "Of the beat, in the file's time.");
  keys.defaulted("time_scale", given.time_scale, positive, "The case's time per unit of the file's.");
  keys.defaulted("delay", given.delay, any_number, "The case's time at which the file's is 0.");
  keys.defaulted("mirror", given.is_mirrored, Flag(), "Turns y over, as for an image whose y runs down.");
  keys.defaulted(
      "follow_base", given.follows_base, Flag(),
      "The clamp at s = 0 turns as the traced base does. The rod's `angle_degrees` then turns the whole trace.");
  if (keys.describing()) return false;
  const bool has_source = keys.one_of({"file", "x_file"});
  if (keys.has("x_file") != keys.has("y_file"))
    keys.problem("", "'x_file' and 'y_file' go together; give both, or 'file'");
  if (keys.has("x_file")) keys.refuse("columns", "a matrix has a column for each point; remove it");
  return has_source && keys.problems() == before;
}

/// Rods that differ only in their use of a trace share its fit.
std::shared_ptr<const Waveform> fitted(Keys& keys, const WaveformKeys& source, Given& given) {
  DataFiles& data = given.data;
  const bool is_matrix = source.file.empty();
  const std::size_t first = is_matrix ? data.take(keys, "x_file", source.x_file) : data.take(keys, "file", source.file);
  const std::size_t second = is_matrix ? data.take(keys, "y_file", source.y_file) : first;
  std::shared_ptr<const Waveform>& known =
      given.fits[fmt::format("{}\n{}\n{}\n{}\n{}\n{}", data.copies[first].path, data.copies[second].path,
                             source.columns[0], source.columns[1], source.columns[2], source.period)];
  if (known) return known;
  Trace trace = is_matrix ? trace_of_matrices(data.sheet(first, source.x_file), data.sheet(second, source.y_file))
                          : trace_of_points(data.sheet(first, source.file), source.columns);
  known = std::make_shared<const Waveform>(fit_waveform(std::move(trace), source.period));
  given.warnings.insert(given.warnings.end(), known->warnings.begin(), known->warnings.end());
  return known;
}

void drive_by(const std::shared_ptr<const Waveform>& beat, const WaveformKeys& source, GivenRod& given, Scope& scope) {
  RodSettings& rod = given.settings;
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
  given.waveform = beat;
  given.beat_period = source.time_scale * beat->period;
  if (!source.follows_base) return;
  const auto base = [=, turn = rod.angle_degrees](const Arguments& at) {
    return turn + side * beat->angle(0, phase(at.t)) / degree;
  };
  rod.angle_degrees = base({});
  rod.ends[rod_start].driven_angle_degrees = {base, true};
  given.follows_base = true;
  scope.functions_of_time.push_back({{base, true}, false});
}

}  // namespace

void declare_waveform(Keys& keys, GivenRod& rod, Given& given) {
  WaveformKeys source;
  std::shared_ptr<const Waveform> beat;
  keys.section(
      "waveform", Presence::optional,
      "[Traced centrelines](beats.md#traced-beats), whose fit gives the spontaneous curvature.", [&](Keys& section) {
        if (!declare_source(section, source)) return;
        const EndSettings& start = rod.settings.ends[rod_start];
        if (source.follows_base && (start.support != Support::clamped || start.driven_angle_degrees))
          section.problem("follow_base",
                          "it turns a clamp; give the rod 'start: {support: clamped}', with no 'motion.angle_degrees'");
        try {
          beat = fitted(section, source, given);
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
  if (rod.settings.ring)
    keys.problem("waveform", "a traced filament has two ends, and a ring none; remove one of them");
  drive_by(beat, source, rod, keys.scope());
}

}  // namespace rodfsi
