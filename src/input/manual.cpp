#include "input/manual.h"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

namespace rodfsi {
namespace {

using Json = nlohmann::ordered_json;

Json value_schema(const TypeInfo& type) {
  Json schema;
  if (type.kind == TypeInfo::Kind::flag) {
    schema["type"] = "boolean";
  } else if (type.kind == TypeInfo::Kind::choice) {
    schema["enum"] = type.choices;
    // YAML 1.1 reads on and off as flags.
    if (type.choices.front() == "on") schema["enum"].insert(schema["enum"].end(), {true, false});
  } else {
    schema["type"] = Json::array({"number", "string"});
    if (type.kind == TypeInfo::Kind::number_or_flag) schema["type"].push_back("boolean");
  }
  for (const int length : std::vector<int>(type.lists.rbegin(), type.lists.rend())) {
    const Json item = schema;
    schema = {{"type", "array"}, {"items", item}};
    if (length != 0) schema.update({{"minItems", std::abs(length)}, {"maxItems", length > 0 ? length : 3}});
    if (length == TypeInfo::one_or_triple) schema = {{"anyOf", Json::array({item, schema})}};
  }
  return schema;
}

Json schema_of(const KeyInfo& key) {
  Json schema = {{"type", "object"}, {"additionalProperties", false}};
  for (const KeyInfo& child : key.children) {
    (child.name == "NAME" ? schema["additionalProperties"] : schema["properties"][child.name]) = schema_of(child);
    if (child.required) schema["required"].push_back(child.name);
    if (!child.default_text.starts_with("required without `")) continue;
    Json ways = Json::array({{{"required", {child.name}}}});
    for (const KeyInfo& other : key.children) {
      if (child.default_text.find('`' + other.name + '`') != std::string::npos)
        ways.push_back({{"required", {other.name}}});
    }
    schema["allOf"].push_back({{"anyOf", ways}});
  }
  if (key.holds == KeyInfo::Holds::value) {
    schema = value_schema(key.type);
  } else if (key.holds == KeyInfo::Holds::list) {
    schema = {{"type", "array"}, {"items", schema}};
  } else if (key.type.kind != TypeInfo::Kind::none) {
    schema = {{"anyOf", Json::array({value_schema(key.type), schema})}};
  }
  schema["description"] = key.help + (key.type.text.empty() ? "" : " Value: " + key.type.text + ".") +
                          (key.default_text.empty() ? "" : " Default: " + key.default_text + ".");
  return schema;
}

/// An earlier section beside this one that has the same keys.
const KeyInfo* twin_of(const KeyInfo& key, const KeyInfo& parent) {
  const auto same = [](const KeyInfo& a, const KeyInfo& b) { return a.name == b.name && a.help == b.help; };
  for (const KeyInfo& other : parent.children) {
    if (&other == &key || key.children.empty()) break;
    if (std::equal(key.children.begin(), key.children.end(), other.children.begin(), other.children.end(), same))
      return &other;
  }
  return nullptr;
}

void add_rows(const KeyInfo& key, const KeyInfo& parent, const std::string& path, std::string& page) {
  std::string value = key.type.text;
  if (key.holds == KeyInfo::Holds::list) value = "list";
  if (key.holds == KeyInfo::Holds::section) value += value.empty() ? "section" : ", or a section";
  const KeyInfo* twin = twin_of(key, parent);
  page += fmt::format("| `{}` | {} | {} | {}{} |\n", path, value, key.required ? "required" : key.default_text,
                      key.help, twin != nullptr ? " It has the keys of `" + twin->name + "`." : "");
  if (twin != nullptr) return;
  const auto is_name = [](const KeyInfo& child) { return child.name == "name"; };
  const char* item = std::any_of(key.children.begin(), key.children.end(), is_name) ? ".NAME." : ".INDEX.";
  for (const KeyInfo& child : key.children)
    add_rows(child, key, path + (key.holds == KeyInfo::Holds::list ? item : ".") + child.name, page);
}

}  // namespace

std::string json_schema(const KeyInfo& root, const std::string& title) {
  Json schema = {{"$schema", "http://json-schema.org/draft-07/schema#"}, {"title", title}};
  schema.update(schema_of(root));
  return schema.dump(2) + '\n';
}

std::string key_tables(const KeyInfo& root) {
  std::string page;
  for (const KeyInfo& key : root.children) {
    page += fmt::format("\n## {}\n\n| key | value | default | meaning |\n|---|---|---|---|\n", key.name);
    add_rows(key, root, key.name, page);
  }
  return page;
}

}  // namespace rodfsi
