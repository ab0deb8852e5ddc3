#include "case/parameters.h"

#include <fmt/format.h>

#include <algorithm>

namespace rodfsi {
namespace {

/// It has done its work by the time that the run starts, or tells only how that is computed and written.
bool keeps_first_value(const std::string& path) {
  for (const char* section : {"parameters.", "time.", "mesh.", "solver.", "contact."}) {
    if (path.starts_with(section)) return true;
  }
  return (path.starts_with("output.") && !path.starts_with("output.probes.")) || path.ends_with(".initial") ||
         path.ends_with(".initial_curvature") || path.ends_with(".elements");
}

bool shapes_rigid_rod(const std::string& path, const Settings& settings) {
  const std::size_t strain = path.rfind(".spontaneous.");
  const auto stiffness =
      strain == std::string::npos ? settings.end() : settings.find(path.substr(0, strain) + ".stiffness");
  return stiffness != settings.end() && stiffness->second.meaning.starts_with("rigid");
}

}  // namespace

Parameters::Parameters(const Node& root, const Scope& scope) : tables_{scope.defined.tables}, readers_(scope.readers) {
  const Node* section = root.find("parameters");
  if (section == nullptr) return;
  for (const Node& entry : section->items) {
    definitions_.emplace_back(entry.key, entry.text);
    values_[entry.key] = scope.constants.at(entry.key);
  }
}

std::vector<std::string> Parameters::names() const {
  std::vector<std::string> all;
  all.reserve(definitions_.size());
  for (const auto& [name, text] : definitions_) all.push_back(name);
  return all;
}

const std::map<std::string, Reader>& Parameters::readers_of(const std::string& name) const {
  static const std::map<std::string, Reader> none;
  return readers_.contains(name) ? readers_.at(name) : none;
}

/// A definition reads only those before it.
std::set<std::string> Parameters::with_dependants(std::set<std::string> names) const {
  for (const auto& definition : definitions_) {
    const std::string path = "parameters." + definition.first;
    if (std::any_of(names.begin(), names.end(),
                    [&](const std::string& name) { return readers_of(name).contains(path); }))
      names.insert(definition.first);
  }
  return names;
}

Constants Parameters::following(const Constants& set) const {
  std::set<std::string> changed;
  for (const auto& [name, value] : set) changed.insert(name);
  changed = with_dependants(std::move(changed));
  Constants all = values_;
  Constants result;
  for (const auto& [name, text] : definitions_) {
    if (!changed.contains(name)) continue;
    try {
      const double value =
          set.contains(name) ? set.at(name) : compile_expression(parse_expression(text), "", all, {}, tables_).constant;
      if (!any_number.allows(value))
        throw BadValue(fmt::format("it would be {}; keep it {}", value, any_number.demand()));
      all[name] = result[name] = value;
    } catch (const BadValue& bad) {
      throw InputError(fmt::format("parameter {}: {}", quote(name), bad.what()));
    }
  }
  return result;
}

void Parameters::require_settable(const std::string& name, const Settings& settings) const {
  if (!values_.contains(name)) {
    throw InputError(fmt::format("there is no parameter {}; {}", quote(name),
                                 values_.empty() ? "add it under 'parameters'" : suggestion(name, names())));
  }
  const auto refuse = [&](const std::string& why,
                          const char* remedy = "start a new simulation with it as an override") {
    throw InputError(fmt::format("parameter {} cannot change during a run: {}; {}", quote(name), why, remedy));
  };
  if (!settings.contains("time.end")) refuse("the case has no 'time'");
  bool acts = false;
  for (const std::string& changed : with_dependants({name})) {
    const std::string through = changed == name ? "" : fmt::format(" through {}", quote(changed));
    for (const auto& [path, reader] : readers_of(changed)) {
      if (!reader.follows_time && !keeps_first_value(path))
        refuse(fmt::format("{} reads it{}, and cannot depend on time", reader.label, through));
      if (shapes_rigid_rod(path, settings)) {
        refuse(fmt::format("{} reads it{}, and the shape of a rigid rod cannot jump", reader.label, through),
               "give the rod a stiffness, or let the shape read a variable and set that one's rate");
      }
      acts = acts || (reader.follows_time && !path.starts_with("output.results."));
    }
  }
  if (!acts) refuse("no function of time reads it");
}

std::vector<Reader> Parameters::motions_reading(const Constants& some) const {
  std::vector<Reader> motions;
  for (const auto& [name, value] : some) {
    for (const auto& [path, reader] : readers_of(name)) {
      if (path.find(".motion.") != std::string::npos) motions.push_back(reader);
    }
  }
  return motions;
}

bool Parameters::has_reader(const std::string& name, bool (*is_such)(const std::string& path)) const {
  const std::map<std::string, Reader>& readers = readers_of(name);
  return std::any_of(readers.begin(), readers.end(), [&](const auto& reader) { return is_such(reader.first); });
}

}  // namespace rodfsi
