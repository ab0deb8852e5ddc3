// An input that starts with = is an expression, and one that starts with // is a geometry script. One that starts like
// a checkpoint, a saved state, a manifest, an outline or a DXF file is one. One that starts with a digit, or like the
// shipped trace, DeepLabCut's table or WCON, is a data file. One that starts with "case:" is an optimization. Any other
// is a case, in which each "\n--set " starts an override.
#include "readers.h"

#include <algorithm>
#include <stdexcept>

#include "api/saved_state.h"
#include "case/case.h"
#include "core/bytes.h"
#include "data/table.h"
#include "input/expression.h"
#include "input/overrides.h"
#include "input/text.h"
#include "input/yaml.h"
#include "mesh/drawing/drawn_domain.h"
#include "mesh/drawing/dxf/dxf.h"
#include "mesh/gmsh/geo_script.h"
#include "model/planar/planar_run.h"
#include "results/checkpoint/checkpoint.h"
#include "results/manifest.h"
#include "study/optimize/problem.h"

namespace rodfsi {
namespace {

const Path case_file = "case.yaml";

void fuzz_expression(std::string_view text) {
  const Expression expression =
      compile_expression(parse_expression(std::string(text)), "stxy", {{"a", 2}, {"amplitude", -0.5}});
  if (expression.formula) expression.formula({0.5, Instant::estimated(1), -2, 0});
}

void fuzz_checkpoint(std::string_view bytes) {
  try {
    [[maybe_unused]] const Sections whole = decode_checkpoint(bytes);
  } catch (const DamagedCheckpoint&) {
    // Hardly any change keeps the checksum, so the body gets its own turn.
  }
  constexpr std::size_t header = 22;
  constexpr std::size_t checksum = 4;
  if (bytes.size() < header + checksum) return;
  const std::uint32_t version = std::clamp<int>(bytes[header - 4], 1, 3);
  const Sections checkpoint = decode_checkpoint_body(bytes.substr(header, bytes.size() - header - checksum), version);
  static const Case seed = parse_case(
      "{domain: {box: {min: [0, 0], max: [2, 1]}}, fluid: {viscosity: 1}, rods: [{name: a, position: [0.5, 0.5], "
      "length: 1, thickness: 0.2, elements: 2, stiffness: {axial: 1, bending: 1}}]}",
      case_file);
  std::ignore = load_part<StoredCase>(checkpoint);
  std::ignore = load_part<Recorded>(checkpoint);
  ModelRun::require_fit(seed.model, checkpoint);
}

void fuzz_outline(std::string_view text) {
  const Drawing drawing = from_outline(text);
  if (to_outline(from_outline(to_outline(drawing))) != to_outline(drawing))
    throw std::logic_error("the stored outline is another");
  std::vector<std::string> warnings;
  const Domain domain = drawn_domain(drawing, {}, warnings);
  if (domain.loops.empty()) throw std::logic_error("the domain has no boundary");
}

void fuzz_script(const std::string& text) {
  for (const Commands commands : {Commands::any, Commands::harmless}) {
    const GeoScript script = prepare_script(text, "a.geo", commands);
    if (std::count(script.text.begin(), script.text.end(), '\n') != std::count(text.begin(), text.end(), '\n') + 1)
      throw std::logic_error("the script's lines have other numbers");
  }
}

void fuzz_dxf(std::string_view bytes) {
  fuzz_outline(to_outline(drawing_of_dxf(decode_text(bytes, "a.dxf"), {})));
}

void fuzz_manifest(std::string_view bytes) {
  write_file(".manifest", bytes);
  Manifest manifest(".", [](const std::string&) {});
  const std::vector<std::string> names = manifest.names();
  manifest.adopt(".manifest");
  manifest.save();
  if (Manifest(".", {}).names().size() < names.size()) throw std::logic_error("the manifest has lost a file");
}

void fuzz_data(std::string_view bytes) {
  const auto unless_refused = [](const auto& use) {
    try {
      use();
    } catch (const InputError&) {
      // The next use may take it.
    }
  };
  const bool is_even = bytes.size() % 2 == 0;
  unless_refused([&] {
    const Table table(read_sheet(data_text(bytes, "a.csv"), "a.csv", is_even ? "" : "2"),
                      {.name = "a", .is_periodic = bytes.size() % 3 == 0, .branch = is_even ? "" : "mean"});
  });
  const auto fit = [](const Trace& trace, double period) {
    const Waveform beat = fit_waveform(trace, period);
    if (!std::isfinite(beat.turning(0.5, 0.3) + beat.lateral_curvature(0.5, 0.3) + beat.base_axes(0.3).sum()))
      throw std::logic_error("the fit is not finite");
  };
  unless_refused([&] {
    fit(read_trace(bytes, "a.csv", {.track = is_even ? "" : "1", .reads_z = true}), bytes.size() % 3 == 0 ? 30.8 : 0);
  });
  std::string other(bytes);
  std::ranges::replace(other, '1', '7');
  unless_refused([&] { fit(read_trace({{bytes, "x.csv"}, {other, "y.csv"}}, {}), 0); });
  std::string third(bytes);
  std::ranges::replace(third, '2', '5');
  unless_refused([&] {
    fit(read_trace({{bytes, "x.csv"}, {other, "y.csv"}, {third, "z.csv"}}, {.reads_z = true}), 0);
  });
}

bool names_another_folder(const Node& node) {
  return ((folded(node.key).ends_with("file") || folded(node.key) == "case") &&
          node.text.find('/') != std::string::npos) ||
         std::any_of(node.items.begin(), node.items.end(), [](const Node& item) { return names_another_folder(item); });
}

/// Keeps the files of a case within the working folder.
bool names_another_folder(const std::string& text, const std::vector<std::string>& overrides) {
  Problems problems("");
  Node root = parse_yaml(text, problems);
  if (!root.is_map()) return false;
  for (const std::string& assignment : overrides) apply_override(root, assignment, describe_case, problems);
  return names_another_folder(root);
}

void fuzz_case(std::string_view bytes) {
  constexpr std::string_view separator = "\n--set ";
  std::vector<std::string> overrides;
  for (std::size_t at = bytes.rfind(separator); at != std::string_view::npos; at = bytes.rfind(separator)) {
    overrides.emplace_back(bytes.substr(at + separator.size()));
    bytes = bytes.substr(0, at);
  }
  const std::string text = decode_text(bytes, case_file);
  if (names_another_folder(text, overrides)) return;
  const Case first = parse_case(text, case_file, overrides);
  try {
    const Case second = parse_case(decode_text(to_yaml(first.resolved), case_file), case_file);
    if (to_yaml(second.resolved) != to_yaml(first.resolved)) throw std::logic_error("the resolved case is another");
  } catch (const InputError& error) {
    throw std::logic_error(std::string("the resolved case is refused: ") + error.what());
  }
}

void fuzz_problem(std::string_view bytes) {
  const std::string text = decode_text(bytes, case_file);
  if (names_another_folder(text, {})) return;
  for (const VariedKey& varied : parse_problem(text, {.file = case_file}).keys) {
    const double share = varied.share_of(varied.value_at(0.3));
    if (!(std::abs(share - 0.3) < 1e-3)) throw std::logic_error("a point does not come back");
  }
}

void fuzz_file(std::string_view bytes) {
  if (bytes.starts_with("rodfsi checkpoint")) return fuzz_checkpoint(bytes);
  if (bytes.starts_with("rodfsi state")) return void(decode_state(std::string(bytes) + digest(bytes)));
  if (bytes.starts_with("case:")) return fuzz_problem(bytes);
  if (bytes.starts_with(R"({"curves")")) return fuzz_outline(bytes);
  if (bytes.starts_with("rodfsi manifest")) return fuzz_manifest(bytes);
  if (bytes.starts_with("999\n") || bytes.starts_with("0\nSECTION")) return fuzz_dxf(bytes);
  if (bytes.starts_with("//")) return fuzz_script(std::string(bytes));
  if (!bytes.empty() && is_digit(bytes[0])) return fuzz_data(bytes);
  if (bytes.starts_with("# Synthetic") || bytes.starts_with("scorer") || bytes.starts_with(R"({"units")"))
    return fuzz_data(bytes);
  fuzz_case(bytes);
}

}  // namespace
}  // namespace rodfsi

// NOLINTNEXTLINE(readability-identifier-naming, readability-non-const-parameter): libFuzzer's name and signature
extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
  rodfsi::Jobs jobs;
  rodfsi::add_geometry_job(jobs);
  if (rodfsi::is_worker(*argc, *argv)) rodfsi::serve(jobs);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  if (bytes.starts_with("=")) {
    try {
      rodfsi::fuzz_expression(bytes.substr(1));
    } catch (const rodfsi::BadValue&) {
    }
    return 0;
  }
  try {
    rodfsi::fuzz_file(bytes);
  } catch (const rodfsi::DamagedCheckpoint&) {
  } catch (const rodfsi::InputError&) {
  }
  return 0;
}
