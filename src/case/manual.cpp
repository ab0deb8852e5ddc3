#include "case/manual.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "case/case.h"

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
  }
  for (const int length : std::vector<int>(type.lists.rbegin(), type.lists.rend())) {
    schema = {{"type", "array"}, {"items", schema}};
    if (length > 0) schema["minItems"] = schema["maxItems"] = length;
  }
  return schema;
}

Json schema_of(const KeyInfo& key) {
  Json schema = {{"type", "object"}, {"additionalProperties", false}};
  for (const KeyInfo& child : key.children) {
    (child.name == "NAME" ? schema["additionalProperties"] : schema["properties"][child.name]) = schema_of(child);
    if (child.required) schema["required"].push_back(child.name);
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

void add_rows(const KeyInfo& key, const std::string& path, std::string& page) {
  std::string value = key.type.text;
  if (key.holds == KeyInfo::Holds::list) value = "list";
  if (key.holds == KeyInfo::Holds::section) value += value.empty() ? "section" : ", or a section";
  const bool same_as_start = path == "rods.NAME.end";
  page += fmt::format("| `{}` | {} | {} | {}{} |\n", path, value, key.required ? "required" : key.default_text,
                      key.help, same_as_start ? " It has the keys of `start`." : "");
  if (same_as_start) return;
  const auto is_name = [](const KeyInfo& child) { return child.name == "name"; };
  const char* item = std::any_of(key.children.begin(), key.children.end(), is_name) ? ".NAME." : ".INDEX.";
  for (const KeyInfo& child : key.children)
    add_rows(child, path + (key.holds == KeyInfo::Holds::list ? item : ".") + child.name, page);
}

}  // namespace

std::string case_schema() {
  Json schema = {{"$schema", "http://json-schema.org/draft-07/schema#"}, {"title", "rodfsi case"}};
  schema.update(schema_of(describe_case()));
  return schema.dump(2) + '\n';
}

std::string case_manual() {
  std::string page =
      "# Case keys\n\n"
      "<!-- Made from the declarations in src/case by: rodfsi schema --markdown > docs/case-keys.md -->\n\n"
      "Keys are shown as `--set` takes them; an INDEX counts from 0. [Writing a case](cases.md) covers expressions and "
      "conventions.\n";
  for (const KeyInfo& key : describe_case().children) {
    page += fmt::format("\n## {}\n\n| key | value | default | meaning |\n|---|---|---|---|\n", key.name);
    add_rows(key, key.name, page);
  }
  return page;
}

}  // namespace rodfsi
