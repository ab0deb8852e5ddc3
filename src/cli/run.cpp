#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/console.h"
#include "cli/process.h"
#include "results/folder.h"

namespace rodfsi {
namespace {

constexpr std::size_t most_rods_shown = 4;

/// Empty if the value has none.
std::string bar_text(const Summary& summary, const std::string& name, double other_part = 0) {
  if (!summary.errors.contains(name)) return "";
  const ErrorBar& bar = summary.errors.at(name);
  return fmt::format(" +- {:.2g}{}", std::hypot(bar.size, other_part), bar.is_zero ? " (zero within that)" : "");
}

std::string velocity_bar_text(const Summary& summary, const std::string& body) {
  double across = 0;
  for (const int axis : {1, 2}) {
    if (const auto bar = summary.errors.find(mean_velocity_name(body, axis)); bar != summary.errors.end())
      across = std::hypot(across, bar->second.size);
  }
  return bar_text(summary, mean_velocity_name(body, 0), across);
}

std::string results_text(const RunResult& result) {
  const Summary& summary = result.summary;
  const bool steady = summary.steps == 0;
  std::string text =
      fmt::format("Reached t = {:.6g} in {} step{}", summary.time, summary.steps, summary.steps == 1 ? "" : "s");
  if (steady) text = summary.body_names.empty() ? "Solved the steady flow" : "Solved the first instant";
  if (steady && summary.seconds.contains("species")) text = "Solved the flow, and the species' steady state";
  constexpr std::array why{"", ", and is steady", ", and is periodic", ", where 'time.until' holds"};
  text += why.at(static_cast<std::size_t>(summary.stopped_by.value_or(Until::end)));
  text += fmt::format(" ({}).\n", duration_text(summary.wall_seconds));
  if (steady && summary.rods > 0)
    text += "The rods still have their first shape, so this is no steady state; add 'time' to let them settle.\n";
  const auto pair = [](const Vector& value) { return fmt::format("[{:.5g}]", fmt::join(value, ", ")); };
  const char* mean = steady ? "" : "mean ";
  for (std::size_t k = 0; k < std::min(summary.body_names.size(), most_rods_shown); ++k) {
    const BodyResult& rod = summary.means.bodies[k];
    text += fmt::format("  {}:", summary.body_names[k]);
    if (!steady) text += " displacement " + pair(rod.displacement) + (rod.mean_velocity ? "," : "");
    text += rod.mean_velocity ? fmt::format(" {}velocity {}{}\n", mean, pair(*rod.mean_velocity),
                                            velocity_bar_text(summary, summary.body_names[k]))
                              : "\n";
  }
  if (summary.body_names.size() > most_rods_shown)
    text += fmt::format("  ... and {} more\n", summary.body_names.size() - most_rods_shown);
  if (summary.means.dissipation) {
    const Vec2 window = summary.window.value_or(Vec2(summary.time / 2, summary.time));
    text += fmt::format("  {}dissipation {:.5g}{}", mean, *summary.means.dissipation,
                        bar_text(summary, mean_dissipation_name));
    text += steady
                ? "\n"
                : fmt::format(" (means over t = {:.4g} to {:.4g})\n", window.x(), std::min(window.y(), summary.time));
  }
  for (const auto& [rod, period, misfit] :
       std::span(summary.waveforms).first(std::min(summary.waveforms.size(), most_rods_shown)))
    text +=
        fmt::format("  the waveform of {}: period {:.6g}, misfit {:.2g}% of its length\n", rod, period, 100 * misfit);
  text += answers_text(summary);
  if (!summary.refined.empty()) text += fmt::format("For this accuracy it took {}\n", fmt::join(summary.refined, " "));
  text += fmt::format("Pictures are in {}\n", (result.folder / files::report).string());
  return text + fmt::format("Results are in {}\n", result.folder.string());
}

}  // namespace

std::string answers_text(const Summary& summary) {
  std::string text;
  for (const Answer& answer : summary.results)
    text += answer.value
                ? fmt::format("  {} = {:.6g}{}\n", answer.name, *answer.value + 0.0, bar_text(summary, answer.name))
                : fmt::format("  {} has no value: {}\n", answer.name, answer.reason);
  return text;
}

int run_command(const RunOptions& options) {
  Console console(options);
  const RunResult result = run_case(options.request, console.hooks());
  const int status = console.finish(result.summary.status, result.summary.message, result.folder);
  if (status == exit_done) print_result(results_text(result));
  return status;
}

}  // namespace rodfsi
