#include "input/keys.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "input/yaml.h"

namespace rodfsi {
namespace {

/// The copies of a repeated entry add to a setting only where they differ from the first, so that a value means the
/// same whether it is given or chosen.
void record_meaning(Reading& reading, const std::string& path, const std::string& meaning) {
  std::string& all = reading.settings[path].meaning;
  const auto copy = reading.scope.constants.find("i");
  if (copy == reading.scope.constants.end() || copy->second == 0) {
    all = meaning;
  } else if (std::string_view(all).substr(0, all.find('\n')) != meaning) {
    all += fmt::format("\n{}: {}", copy->second, meaning);
  }
}

}  // namespace

Node Resolved::to_node(const Choices& choices, Settings& settings) const {
  if (is_open) {
    const auto chosen = choices.by_path().find(path);
    if (chosen == choices.by_path().end()) return {};
    settings[path] = {to_flow_yaml(chosen->second), true};
    return chosen->second;
  }
  Node node = value;
  for (const Resolved& child : children) {
    Node item = child.to_node(choices, settings);
    if (item.kind != Node::Kind::null) node.add(child.key, std::move(item));
  }
  return node.is_map() && node.items.empty() ? Node() : node;
}

void Keys::read(Reading& reading, const Node& root, Resolved& resolved, KeyInfo& info, const Body& body) {
  resolved.value = Node::map();
  Keys(reading, root, resolved, info, {}).run(body);
}

void Keys::run(const Body& body) {
  body(*this);
  if (describing()) return;
  std::vector<std::string> names;
  for (const KeyInfo& child : info_.children) names.push_back(child.name);
  std::string where = name_.relative.empty() ? "" : " in " + quote(name_.relative.substr(0, name_.relative.size() - 1));
  if (!name_.owner.empty()) where += where.empty() ? " in" + name_.owner.substr(3) : name_.owner;

  for (const Node& entry : node_.items) {
    if (known_.contains(&entry)) continue;
    const auto same = [&](const std::string& name) { return folded(name) == folded(entry.key); };
    if (std::any_of(names.begin(), names.end(), same)) {
      reading_.problems.add(entry.key_place,
                            "duplicate key " + quote(entry.key) + where + ", in another spelling; keep only one");
      continue;
    }
    const std::string remedy = entry.key.find_first_of(":=") != std::string::npos
                                   ? "write 'key: value', with a space after the colon"
                                   : suggestion(entry.key, names);
    std::erase_if(missing_, [&](const std::string& name) { return remedy == "did you mean " + quote(name) + "?"; });
    reading_.problems.add(entry.key_place, fmt::format("unknown key {}{}; {}", quote(entry.key), where, remedy));
  }
  for (const KeyInfo& child : info_.children) {
    if (std::find(missing_.begin(), missing_.end(), child.name) == missing_.end()) continue;
    reading_.problems.add(place(), fmt::format("missing key {}{}; add it. {}", quote(child.name), where, child.help));
  }
}

Keys::Entry Keys::declare(const std::string& name, const char* help, TypeInfo type, Presence presence,
                          std::string default_text) {
  const bool is_required = presence == Presence::required;
  KeyInfo& info =
      info_.children.emplace_back(KeyInfo{name, help, std::move(type), is_required, std::move(default_text)});
  const Node* node = node_.find(name);
  if (node != nullptr && !known_.insert(node).second) node = nullptr;  // it belongs to a name in other letter case
  if (node == nullptr && is_required) missing_.push_back(name);
  return {node, info};
}

Keys::Entry Keys::declare_default(const std::string& name, const char* help, TypeInfo type, const Node& value) {
  const Entry entry =
      declare(name, help, std::move(type), Presence::defaulted, describing() ? "`" + to_flow_yaml(value) + "`" : "");
  if (entry.node != nullptr || describing()) return entry;
  resolve(name).value = value;
  std::string meaning;
  if (value.is_scalar()) meaning += value.text + ' ';
  for (const Node& item : value.items) meaning += item.text + ' ';
  record_meaning(reading_, name_.path + name, meaning);
  reading_.settings[name_.path + name].defaulted = true;
  return entry;
}

Resolved& Keys::resolve(const std::string& name) {
  return resolved_.children.emplace_back(Resolved{.key = name, .path = name_.path + name});
}

std::string Keys::label(const std::string& name) const {
  return quote(name_.relative + name) + name_.owner;
}

bool Keys::try_parse(const Entry& entry, const std::function<void()>& parse_value) {
  if (entry.node == nullptr) return false;
  const std::string& name = entry.info.name;
  reading_.scope.label = fmt::format("{} ({})", label(name), reading_.problems.where(entry.node->place));
  reading_.scope.path = name_.path + name;
  reading_.scope.meaning.clear();
  try {
    parse_value();
  } catch (const BadValue& bad) {
    reading_.problems.add(entry.node->place, label(name) + ": " + bad.what());
    return false;
  }
  resolve(name).value = *entry.node;
  record_meaning(reading_, name_.path + name, reading_.scope.meaning);
  return true;
}

bool Keys::enter(const Entry& entry, const Body& body) {
  const std::string& name = entry.info.name;
  entry.info.holds = KeyInfo::Holds::section;
  const Node absent{.place = place(), .key_place = place()};
  const Node& node = entry.node != nullptr ? *entry.node : absent;
  if (node.is_scalar() || node.is_list()) {
    reading_.problems.add(node.place, label(name) + ": this is a section; give its keys, as in {key: value}");
    return false;
  }
  const int before = problems();
  Resolved& resolved = resolve(name);
  resolved.value = Node::map();
  Keys(reading_, node, resolved, entry.info, {name_.path + name + ".", name_.relative + name + ".", name_.owner})
      .run(body);
  return entry.node != nullptr && problems() == before;
}

bool Keys::section(const std::string& name, Presence presence, const char* help, const Body& body) {
  const Entry entry = declare(name, help, {}, presence, "");
  return (entry.node != nullptr || presence == Presence::defaulted || describing()) && enter(entry, body);
}

void Keys::list(const std::string& name, const char* noun, int at_most, const char* help, const Body& body) {
  const Entry entry = declare(name, help, {}, Presence::optional, "");
  if (describing()) enter(entry, body);
  entry.info.holds = KeyInfo::Holds::list;
  if (entry.node == nullptr || entry.node->kind == Node::Kind::null) return;
  if (!try_parse(entry, [&] { require_list(*entry.node, at_most); })) return;

  Resolved& items = resolved_.children.back();
  items.value = Node::list();
  std::string& order = reading_.settings[name_.path + name].meaning;
  for (const Node& item : entry.node->items) {
    const Node* given = item.find("name");
    const bool named = given != nullptr && !given->text.empty();
    const std::string item_name = named ? given->text : std::to_string(items.children.size());
    Resolved& resolved = items.children.emplace_back(Resolved{.value = Node::map()});
    order += item_name + ' ';
    if (!item.is_map()) {
      reading_.problems.add(
          item.place, fmt::format("{}: each {} is a section; give its keys, as in {{name: a}}", label(name), noun));
      continue;
    }
    KeyInfo info;
    Keys(reading_, item, resolved, info,
         {fmt::format("{}{}.{}.", name_.path, name, item_name), "",
          fmt::format(" of {} {}{}", noun, quote(item_name), name_.owner)})
        .run(body);
  }
}

void Keys::read_again(const Body& body) const {
  Resolved resolved;
  KeyInfo info;
  Keys again(reading_, node_, resolved, info, name_);
  body(again);
}

std::vector<FunctionOfTime> Keys::collect_functions_of_time(const std::function<void()>& declare_keys) {
  std::vector<FunctionOfTime> earlier = std::exchange(scope().functions_of_time, {});
  declare_keys();
  return std::exchange(scope().functions_of_time, std::move(earlier));
}

Place Keys::place(const std::string& name) const {
  const Node* entry = name.empty() ? nullptr : node_.find(name);
  if (entry != nullptr) return entry->is_map() ? entry->key_place : entry->place;
  return node_.key.empty() ? node_.place : node_.key_place;
}

std::vector<std::string> Keys::own_names(int at_most) {
  std::vector<std::string> names;
  if (describing()) names.emplace_back("NAME");
  for (const Node& entry : node_.items) names.push_back(entry.key);
  if (length_of(names) > at_most) problem("", fmt::format("there are more than the limit of {}; use fewer", at_most));
  return names;
}

void Keys::problem(const std::string& name, const std::string& message) {
  if (describing()) return;
  std::string subject = label(name);
  if (name.empty() && name_.relative.empty()) subject = name_.owner.empty() ? "the case" : name_.owner.substr(4);
  if (name.empty() && !name_.relative.empty())
    subject = quote(name_.relative.substr(0, name_.relative.size() - 1)) + name_.owner;
  reading_.problems.add(place(name), subject + ": " + message);
}

void Keys::refuse(const std::string& name, const std::string& reason) {
  if (has(name)) problem(name, reason);
  leave_out(name);
}

void Keys::leave_out(const std::string& name) {
  std::erase_if(resolved_.children, [&](const Resolved& child) { return child.key == name; });
  Settings& settings = reading_.settings;
  const std::string path = name_.path + name;
  settings.erase(path);
  settings.erase(settings.lower_bound(path + '.'), settings.lower_bound(path + '/'));  // '/' follows '.'
}

bool Keys::one_of(const std::vector<std::string>& names) {
  std::vector<std::string> given;
  std::copy_if(names.begin(), names.end(), std::back_inserter(given),
               [&](const std::string& name) { return has(name); });
  // A misspelt key has its own message.
  const auto is_known = [&](const Node& entry) { return known_.contains(&entry); };
  if (given.empty() && std::all_of(node_.items.begin(), node_.items.end(), is_known)) {
    problem("", fmt::format("a key is missing; give one of '{}'", fmt::join(names, "', '")));
  }
  if (given.size() > 1) problem(given[1], fmt::format("it and '{}' exclude each other; keep only one", given[0]));
  return given.size() == 1;
}

void Keys::restate(const std::string& name, const Node& value, const std::string& meaning) {
  leave_out(name);
  resolve(name).value = value;
  reading_.settings[name_.path + name].meaning = meaning;
}

}  // namespace rodfsi
