#include "results/summary.h"

#include <algorithm>
#include <array>
#include "results/json.h"

#include "core/version.h"
#include "results/folder.h"
#include "results/old_folders.h"

namespace rodfsi {
namespace {

/// Of the result folder as a whole.
constexpr int folder_format = 1;
constexpr std::array<const char*, 4> status_names{"running", "completed", "failed", "interrupted"};
constexpr std::array<const char*, 4> stop_names{"end", "steady", "periodic", "condition"};

Json pair_or_null(const std::optional<Vector>& value) {
  return value ? Json(std::vector(value->begin(), value->end())) : Json();
}

/// A pair, or a triple.
Vector pair_from(const Json& json) {
  const Vec3 values(json.at(0).get<double>(), json.at(1).get<double>(), json.size() > 2 ? json.at(2).get<double>() : 0);
  return values.head(json.size() > 2 ? 3 : 2);
}

}  // namespace

const char* to_string(Status status) {
  return status_names.at(static_cast<std::size_t>(status));
}

std::string to_json(const Summary& summary) {
  Json json = {{"status", to_string(summary.status)},
               {"message", summary.message},
               {"version", version()},
               {"format", folder_format},
               {"time", summary.time},
               {"steps", summary.steps},
               {"remeshes", summary.remeshes},
               {"wall_seconds", summary.wall_seconds},
               {"seconds", summary.seconds},
               {"warnings", summary.warnings},
               {"mean_dissipation", summary.means.dissipation ? Json(*summary.means.dissipation) : Json()},
               {"rods", Json::object()},
               {"bodies", Json::object()}};
  for (std::size_t k = 0; k < summary.means.bodies.size(); ++k) {
    const BodyResult& rod = summary.means.bodies[k];
    json[static_cast<int>(k) < summary.rods ? "rods" : "bodies"][summary.body_names[k]] = {
        {"displacement", pair_or_null(rod.displacement)}, {"mean_velocity", pair_or_null(rod.mean_velocity)}};
  }
  json["result_warnings"] = summary.result_warnings;
  json["can_retry"] = summary.can_retry;
  json["petsc_options"] = summary.petsc_options;
  json["stopped_by"] = summary.stopped_by ? Json(stop_names.at(static_cast<std::size_t>(*summary.stopped_by))) : Json();
  json["window"] = summary.window ? pair_or_null(Vector(*summary.window)) : Json();
  json["period"] = summary.period > 0 ? Json(summary.period) : Json();
  json["results"] = json["reasons"] = Json::object();
  for (const Answer& result : summary.results) {
    json["results"][result.name] = result.value ? Json(*result.value + 0.0) : Json();
    if (!result.value) json["reasons"][result.name] = result.reason;
  }
  json["errors"] = Json::object();
  json["zeros"] = Json::array();
  for (const auto& [name, bar] : summary.errors) {
    json["errors"][name] = bar.size;
    if (!bar.reason.empty()) json["reasons"][name] = bar.reason;
    if (bar.is_zero) json["zeros"].push_back(name);
  }
  json["refined"] = summary.refined;
  for (const auto& [rod, period, misfit] : summary.waveforms)
    json["waveforms"][rod] = {{"period", period}, {"misfit", misfit}};
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

std::optional<Summary> read_summary(const Path& path) try {
  const Json json = Json::parse(read_file(path).value_or(""));
  const auto* const status = std::find(status_names.begin(), status_names.end(), json.at("status").get<std::string>());
  if (status == status_names.end()) return std::nullopt;
  Summary summary{static_cast<Status>(status - status_names.begin()),
                  json.at("message"),
                  json.at("time"),
                  json.at("steps"),
                  json.at("remeshes"),
                  json.at("wall_seconds"),
                  json.at("seconds"),
                  json.at("warnings")};
  if (!json.at("mean_dissipation").is_null()) summary.means.dissipation = json.at("mean_dissipation").get<double>();
  summary.rods = length_of(json.at("rods"));
  for (const Json& group : {json.at("rods"), json.value("bodies", Json::object())}) {
    for (const auto& [name, body] : group.items()) {
      summary.body_names.push_back(name);
      BodyResult& result = summary.means.bodies.emplace_back(BodyResult{pair_from(body.at("displacement"))});
      if (!body.at("mean_velocity").is_null()) result.mean_velocity = pair_from(body.at("mean_velocity"));
    }
  }
  summary.petsc_options = json.value("petsc_options", std::vector<std::string>());
  if (json.contains("can_retry")) {
    summary.result_warnings = json.at("result_warnings");
    summary.can_retry = json.at("can_retry");
  } else {
    migrate_summary(summary);
  }
  // The first release wrote none of these.
  const auto later = [&](const char* key) { return json.value(key, Json()); };
  if (summary.status == Status::completed) summary.stopped_by = Until::end;
  for (std::size_t k = 0; k < stop_names.size(); ++k) {
    if (later("stopped_by") == stop_names[k]) summary.stopped_by = static_cast<Until>(k);
  }
  if (!later("window").is_null()) summary.window = pair_from(later("window")).head<2>();
  if (!later("period").is_null()) summary.period = later("period");
  const Json waveforms = later("waveforms");
  for (const auto& [rod, fit] : waveforms.items())
    summary.waveforms.push_back({rod, fit.at("period"), fit.at("misfit")});
  const Json results = later("results");
  for (const auto& [name, value] : results.items()) {
    summary.results.push_back(value.is_null() ? Answer{.name = name, .reason = later("reasons").at(name)}
                                              : Answer{name, value.get<double>()});
  }
  const Json errors = later("errors");
  for (const auto& [name, size] : errors.items()) summary.errors[name] = {size, json.at("reasons").value(name, "")};
  for (const Json& name : later("zeros")) summary.errors[name].is_zero = true;
  summary.refined = json.value("refined", std::vector<std::string>());
  return summary;
} catch (const Json::exception&) {
  return std::nullopt;
}

}  // namespace rodfsi
