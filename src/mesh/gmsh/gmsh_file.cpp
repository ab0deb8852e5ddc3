#include "mesh/gmsh/gmsh_file.h"

#include <fmt/format.h>
#include <gmsh.h>
#include <sys/mman.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <iterator>
#include <regex>
#include <set>
#include <sstream>

#include "core/errors.h"
#include "core/limits.h"
#include "core/system/process_pool.h"
#include "core/system/sandbox.h"
#include "core/wording.h"
#include "mesh/gmsh/geo_script.h"
#include "mesh/gmsh/gmsh_session.h"

namespace rodfsi {
namespace {

/// The first letter of the child's answer.
enum Answer : char { refused = 'r', alone = 'a', with_others = 'o' };

/// For a busy machine, and for a script that waits instead of computing.
constexpr double patience = 4;
constexpr const char* reading_job = "geometry";
constexpr std::size_t most_file_warnings = 5;

/// Version 2 names the entities that repeat, but those have become groups here. It also lists their nodes, as text.
void mark_periodic_nodes(const std::string& contents, Drawing& drawing) {
  const std::size_t start = contents.rfind("\n$Periodic");
  if (start == std::string::npos) return;
  std::istringstream lines(contents.substr(start));
  std::set<int> nodes;
  for (std::string line; std::getline(lines, line) && !line.starts_with("$EndPeriodic");) {
    std::istringstream words(line);
    const std::vector<int> numbers{std::istream_iterator<int>(words), {}};
    if (numbers.size() == 2) nodes.insert(numbers.front());
  }
  for (Drawing::Curve& edge : drawing.curves) edge.is_periodic = nodes.contains(edge.from) && nodes.contains(edge.to);
}

/// Lives in the child, and does all that there is to do there.
class Reader {
 public:
  Reader(const std::string& contents, const Path& path)
      : contents_(contents), path_(path), is_mesh_(is_gmsh_mesh(contents)) {}

  [[nodiscard]] std::string answer() {
    return guarded([&] {
      load();
      return finish();
    });
  }

 private:
  template <class Work>
  [[nodiscard]] std::string guarded(const Work& work) const {
    std::string error;
    try {
      error = gmsh_error_of([&] { answer_and_exit(work()); });
    } catch (const InputError& thrown) {
      return static_cast<char>(refused) + std::string(thrown.what());
    } catch (const std::bad_alloc&) {
      return fmt::format(
          "{}{}: reading it takes more than the limit of {} MB; look for an endless loop, or simplify it",
          static_cast<char>(refused), path_.string(), limits::geometry_megabytes);
    }
    return static_cast<char>(refused) + unreadable(error);
  }

  void load() {
    const Descriptor copy(memfd_create("geometry", 0));
    limit_resources(limits::geometry_seconds, std::size_t{limits::geometry_megabytes} << 20U);
    session_.emplace();
    gmsh::option::setNumber("General.Verbosity", 4);
    // In version 2 the groups belong to the cells, and converters leave the entities out.
    entities_are_groups_ = is_mesh_ && std::regex_search(contents_.substr(0, 4096), std::regex(R"(\$MeshFormat\s+2)"));
    gmsh::option::setNumber("Mesh.SwitchElementTags", entities_are_groups_ ? 1 : 0);
    // A script's `Exit` ends the process.
    on_exit(
        [](int, void* reader) {
          auto& self = *static_cast<Reader*>(reader);
          answer_and_exit(self.guarded([&] { return self.finish(); }));
        },
        this);

    is_sandboxed_ = enter_sandbox();
    if (!is_mesh_)
      script_ = prepare_script(contents_, path_.string(), is_sandboxed_ ? Commands::any : Commands::harmless);
    // Gmsh looks for other files beside the one that it reads. Otherwise a copy keeps NAME.geo.opt out of it.
    // Without a sandbox it must read only what has been screened.
    opened_ =
        script_.names_other_files && is_sandboxed_ ? path_.string() : fmt::format("/proc/self/fd/{}", copy.number());
    const std::string& text = is_mesh_ ? contents_ : script_.text;
    if (write(copy.number(), text.data(), text.size()) != std::ssize(text)) throw std::bad_alloc();
    gmsh::merge(opened_);
  }

  /// "FILE:LINE:" and the rest of one of Gmsh's messages.
  [[nodiscard]] std::pair<std::string, std::string> located(const std::string& message) const {
    std::smatch parts;
    const std::string start = message.substr(0, 1000);
    if (!std::regex_search(start, parts, std::regex(R"(^'(.*)', line (\d+) ?: (.*))")))
      return {path_.string() + ":", start};
    return {fmt::format("{}:{}:", parts.str(1) == opened_ ? path_.string() : parts.str(1), parts.str(2)), parts.str(3)};
  }

  [[nodiscard]] std::string unreadable(const std::string& message) const {
    auto [place, what] = located(message);
    if (const std::size_t at = what.find(opened_); at != std::string::npos)
      what.replace(at, opened_.size(), path_.string());
    const char* remedy = "open the file in Gmsh to mend it";
    if (what.find('\xEF') != std::string::npos) remedy = "save the file as UTF-8";  // how U+FFFD starts
    if (folded(place).find(".dxf:") != std::string::npos) remedy = "name the .dxf file itself in 'domain.file'";
    return fmt::format("{} Gmsh cannot read it: {}; {}", place, what, remedy);
  }

  /// Gmsh goes on after most errors. Only those that cannot change the shape may pass.
  void judge(const std::string& line, std::vector<std::string>& warnings) {
    // Whole starts of messages, since Gmsh quotes the user's own words in others.
    static const std::regex harmless(
        R"(^(Unknown (number|string|color) option( category)? '(?!Geometry|Mesh\.Scal)\w+(\.[\w.]+)?'$)"
        R"(|No view|Unknown view|No field with id|Unknown (mesh size )?field|Cannot (create|add|delete) [Ff]ield|Field (id )?\d+)"
        R"(|(Unknown (option|callback)|Cannot assign a \w+ value to +option) '\w+' in field \d+|Only .* background field)"
        R"(|Unknown transfinite mesh type|Wrong (number of points for|definition of) [Tt]ransfinite)"
        R"(|Unknown point \d+ in transfinite|Only automatic transfinite|Unknown (option '\w+' or )?plugin)"
        R"(|Could not find (curve|surface) -?\d+ or -?\d+ for periodic|Could not find periodic))");
    const std::size_t colon = line.find(": ");
    const std::string level = line.substr(0, colon);
    const std::string message = line.substr(std::min(colon + 2, line.size()));
    files_read_ += message.starts_with("Reading '") ? 1 : 0;
    if (message.starts_with("Calling '") || message.starts_with("Could not find /bin/sh")) {
      warnings.emplace_back(
          "it asks to run a program, which a geometry file may not do here; if the shape depends on that, run it "
          "yourself and remove the line");
      return;
    }
    if (level != "Error" && level != "Warning") return;
    const std::string what = located(message).second;
    if (what.starts_with("Unable to open") || what.starts_with("Could not open") ||
        (level == "Error" && !std::regex_search(what, harmless)))
      throw InputError(unreadable(message));
    if (level == "Warning" && std::regex_search(what, std::regex("[Uu]nknown (curve|surface|Open)")))
      warnings.push_back("Gmsh says: " + what + "; check that 'rodfsi check' lists the boundaries that you mean");
  }

  [[nodiscard]] Drawing drawing() const {
    gmsh::vectorpair entities;
    gmsh::model::getEntities(entities, 3);
    if (!entities.empty()) {
      throw InputError(
          fmt::format("{}: it has volume {}, so the geometry is 3D, and rodfsi is 2D; remove the Extrude or Volume, "
                      "and keep the surface at z = 0",
                      path_.string(), entities.front().second));
    }
    gmsh::model::getEntities(entities, 2);
    const auto is_discrete = [](const std::pair<int, int>& entity) {
      std::string type;
      gmsh::model::getType(entity.first, entity.second, type);
      return type.starts_with("Discrete");
    };
    if (is_mesh_ || std::any_of(entities.begin(), entities.end(), is_discrete))
      return drawing_of_mesh(entities_are_groups_);
    return drawing_of_geometry();
  }

  [[nodiscard]] std::string finish() {
    std::vector<std::string> log;
    gmsh::logger::get(log);
    // A script can silence the log.
    if (GmshSession::first_error().empty()) {
      std::string error;
      gmsh::logger::getLastError(error);
      if (!error.empty()) log.push_back("Error: " + error);
    }
    std::vector<std::string> warnings;
    for (const std::string& line : log) judge(line, warnings);
    warnings.erase(std::unique(warnings.begin(), warnings.end()), warnings.end());
    warnings.resize(std::min(warnings.size(), most_file_warnings));
    if (!is_sandboxed_ && !is_mesh_)
      warnings.emplace_back(
          "this machine's kernel offers no sandbox, so only a list of words has kept the file from running programs; "
          "use files that you trust");

    Drawing result = drawing();
    if (entities_are_groups_) mark_periodic_nodes(contents_, result);
    result.warnings.insert(result.warnings.begin(), warnings.begin(), warnings.end());
    gmsh::option::getNumber("Mesh.ScalingFactor", result.scale);
    if (!(result.scale > 0)) throw InputError(path_.string() + ": its Mesh.ScalingFactor is not positive; make it so");
    for (Drawing::Curve& curve : result.curves) {
      script_.restore_names(curve.groups);
      if (!std::all_of(curve.points.begin(), curve.points.end(), [](const Vec2& point) { return point.allFinite(); }))
        throw InputError(fmt::format("{}: curve {} has a point that is no number; check its coordinates",
                                     path_.string(), curve.tag));
    }
    script_.restore_names(result.empty_groups);
    for (Drawing::Surface& surface : result.surfaces) script_.restore_names(surface.groups);
    return static_cast<char>(is_mesh_ || script_.names_other_files || files_read_ > 1 ? with_others : alone) +
           to_outline(result);
  }

  const std::string& contents_;
  const Path& path_;
  bool is_mesh_;
  std::optional<GmshSession> session_;
  GeoScript script_;
  std::string opened_;
  bool is_sandboxed_ = false;
  bool entities_are_groups_ = false;
  int files_read_ = 0;
};

}  // namespace

GmshReading read_gmsh_file(const std::string& contents, const Path& path, GmshReadings& known) {
  const std::string key = digest(contents);
  if (known.contains(key)) return known.at(key);
  ProcessPool pool;
  pool.start(0, reading_job, encoded(contents, path.string()));
  const std::optional<ProcessPool::Outcome> outcome = pool.next(patience * limits::geometry_seconds);
  if (!outcome || outcome->signal == SIGXCPU) {
    throw InputError(
        fmt::format("{}: reading it takes more than the limit of {} seconds; look for an endless loop, or mesh it in "
                    "Gmsh and give the .msh file",
                    path.string(), limits::geometry_seconds));
  }
  const std::string answer = outcome->answer.value_or("");
  if (answer.empty()) {
    throw InputError(
        fmt::format("{}: Gmsh crashed on it, or took more than the limit of {} MB; open the file in Gmsh to mend it",
                    path.string(), limits::geometry_megabytes));
  }
  if (answer.front() == refused) throw InputError(answer.substr(1));
  GmshReading reading{answer.substr(1), answer.front() == alone};
  if (reading.stands_alone || is_gmsh_mesh(contents)) known[key] = reading;
  return reading;
}

void add_geometry_job(Jobs& jobs) {
  jobs[reading_job] = [](ByteReader& request) -> std::string {
    std::string contents;
    std::string path;
    request.read(contents, path);
    answer_and_exit(Reader(contents, path).answer());
  };
}

}  // namespace rodfsi
