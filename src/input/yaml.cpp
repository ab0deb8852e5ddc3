#include "input/yaml.h"

#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <cctype>
#include <map>
#include <optional>
#include <set>
#include <sstream>
#include <utility>

#include "core/limits.h"
#include "input/text.h"

namespace rodfsi {
namespace {

/// Where the quoted value that starts the text ends, or npos.
std::size_t closing_quote(std::string_view text) {
  for (std::size_t at = 1; at < text.size(); ++at) {
    const bool escapes = text[0] == '"' ? text[at] == '\\' : text.substr(at).starts_with("''");
    if (!escapes && text[at] == text[0]) return at;
    if (escapes) ++at;
  }
  return std::string_view::npos;
}

bool starts_with_key(std::string_view line) {
  line.remove_prefix(std::min(line.find_first_not_of(" -"), line.size()));
  const auto is_in_key = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c == '-'; };
  const auto length = static_cast<std::size_t>(std::find_if_not(line.begin(), line.end(), is_in_key) - line.begin());
  const std::string_view rest = line.substr(length);
  return length > 0 && std::isalpha(static_cast<unsigned char>(line[0])) != 0 &&
         (rest.starts_with(": ") || rest.starts_with(":\n"));
}

/// yaml-cpp lets a quote run to the end of the file, or over other keys to the next quote.
bool is_unclosed(std::string_view text, std::size_t start) {
  while (start < text.size() && (text[start] == '&' || text[start] == '!'))
    start = text.find_first_not_of(" \n", text.find_first_of(" \n", start));
  if (start >= text.size() || (text[start] != '"' && text[start] != '\'')) return false;
  const std::size_t length = closing_quote(text.substr(start));
  if (length == std::string_view::npos) return true;
  const std::string_view value = text.substr(start, length);
  for (std::size_t at = value.find('\n'); at != std::string_view::npos; at = value.find('\n', at + 1)) {
    // The second branch of `a ? b : c` may look like a key.
    if (starts_with_key(value.substr(at + 1)) && value.substr(0, at).find('?') == std::string_view::npos) return true;
  }
  return false;
}

/// Builds the tree from yaml-cpp's events, which unlike its own tree keep duplicate keys and show alias expansion.
class TreeBuilder final : public YAML::EventHandler {
 public:
  TreeBuilder(std::string_view text, Problems& problems, const std::string& option)
      : text_(text), problems_(problems), option_(option) {}

  [[nodiscard]] Node take_root() { return std::move(root_); }
  [[nodiscard]] Place place(const YAML::Mark& mark) const {
    return {std::max(mark.line, 0) + 1, std::max(mark.column, 0) + 1, option_};
  }

  void OnDocumentStart(const YAML::Mark& mark) override {
    if (++documents_ > limits::nesting)
      problems_.fail(place(mark), "the YAML makes no sense here; look for a stray ',' or '---'");
  }
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override { add({{.place = place(mark)}}, anchor); }

  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& value) override {
    check_tag(mark, tag);
    if (has_invalid_byte(value)) problems_.fail(place(mark), invalid_byte_message(value));
    if (tag != "?" && is_unclosed(text_, mark.pos))
      problems_.fail(place(mark), "this quote is not closed, so it would swallow what follows; close it");
    add({{.kind = Node::Kind::scalar, .text = value, .place = place(mark)}, 1 + static_cast<int>(value.size() / 64)},
        anchor);
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end()) problems_.fail(place(mark), "this alias lies inside its own anchor; move it out");
    count(found->second.values - 1, place(mark));
    Built copy = found->second;
    copy.alias_place = place(mark);
    add(std::move(copy), YAML::NullAnchor, true);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value style) override {
    open(Node::Kind::list, mark, tag, anchor, style);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value style) override {
    open(Node::Kind::map, mark, tag, anchor, style);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

 private:
  struct Built {
    Node node;
    int values = 1;
    int depth = 0;
    Place alias_place;
  };

  struct Open {
    Built built;
    YAML::anchor_t anchor;
    bool flow;
    std::optional<Node> key;
  };

  void check_tag(const YAML::Mark& mark, const std::string& tag) {
    if (tag.size() > 1 && !tag.starts_with("tag:yaml.org,2002:"))
      problems_.add(place(mark), "unknown tag " + quote(tag) + "; remove it");
  }

  void count(int values, const Place& where) {
    values_ += values;
    if (values_ <= limits::yaml_values) return;
    problems_.fail(where,
                   fmt::format("with its aliases expanded the file has more than the limit of {} values; use 'repeat'",
                               limits::yaml_values));
  }

  void require_shallow(int depth, const Place& where) {
    if (std::ssize(open_) + depth <= limits::nesting) return;
    problems_.fail(where,
                   fmt::format("nested deeper than the limit of {} levels; check the brackets", limits::nesting));
  }

  void open(Node::Kind kind, const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
            YAML::EmitterStyle::value style) {
    check_tag(mark, tag);
    require_shallow(1, place(mark));
    open_.push_back({{{.kind = kind, .place = place(mark)}}, anchor, style == YAML::EmitterStyle::Flow});
  }

  void close() {
    Open last = std::move(open_.back());
    open_.pop_back();
    if (last.flow) rejoin_split_values(last.built.node, problems_);
    if (last.built.node.is_map()) settle_keys(last.built.node);
    add(std::move(last.built), last.anchor);
  }

  /// Reports duplicate keys and expands merge keys.
  void settle_keys(Node& map) {
    std::vector<Node> merged;
    std::map<std::string, int> lines;
    std::set<std::string> taken;
    for (Node& entry : std::exchange(map.items, {})) {
      if (const auto [first, is_new] = lines.emplace(entry.key, entry.key_place.line); !is_new) {
        problems_.add(entry.key_place, fmt::format("duplicate key {}, first given on line {}; keep only one",
                                                   quote(entry.key), first->second));
      } else if (entry.key != "<<") {
        taken.insert(folded(entry.key));
        map.items.push_back(std::move(entry));
      } else {
        merged = entry.is_list() ? std::move(entry.items) : std::vector<Node>{std::move(entry)};
      }
    }
    for (Node& source : merged) {
      if (!source.is_map())
        problems_.fail(source.place, "'<<' merges maps; write '<<: *name' with the anchor of a map");
      for (Node& entry : source.items) {
        if (taken.insert(folded(entry.key)).second) map.items.push_back(std::move(entry));
      }
    }
  }

  void add(Built built, YAML::anchor_t anchor, bool is_alias = false) {
    const Place where = is_alias ? built.alias_place : built.node.place;
    count(anchor == YAML::NullAnchor ? 1 : built.values, where);
    require_shallow(built.depth, where);
    if (anchor != YAML::NullAnchor) anchors_[anchor] = built;
    if (open_.empty()) {
      if (built.node.kind == Node::Kind::null) return;
      if (root_.kind != Node::Kind::null)
        problems_.fail(where, "a second YAML document starts here; keep one to a file");
      root_ = std::move(built.node);
      return;
    }
    Open& parent = open_.back();
    parent.built.values += built.values;
    parent.built.depth = std::max(parent.built.depth, built.depth + 1);
    if (parent.built.node.is_list()) {
      parent.built.node.items.push_back(std::move(built.node));
    } else if (!parent.key) {
      if (!built.node.is_scalar())
        problems_.fail(where, "a key must be a word; check the commas, colons and brackets here");
      if (parent.built.node.items.size() == limits::keys_per_section) {
        problems_.fail(
            where, fmt::format("this section has more than the limit of {} keys; use fewer", limits::keys_per_section));
      }
      parent.key = std::move(built.node);
    } else {
      built.node.key_place = parent.key->place;
      if (built.node.kind == Node::Kind::null) built.node.place = parent.key->place;
      parent.built.node.add(parent.key->text, std::move(built.node));
      parent.key.reset();
    }
  }

  std::string_view text_;
  Problems& problems_;
  const std::string& option_;
  std::vector<Open> open_;
  std::map<YAML::anchor_t, Built> anchors_;
  int values_ = 0;
  int documents_ = 0;
  Node root_;
};

/// Blanks tabs on lines that hold nothing else, reports those that indent, and refuses runaway brackets, which
/// yaml-cpp would otherwise scan in full before its first event.
std::string screened(const std::string& text, Problems& problems, const std::string& option) {
  std::istringstream lines(text);
  std::string result;
  const int before = problems.count();
  int number = 0;
  for (std::string line; std::getline(lines, line); result += line + '\n') {
    ++number;
    const std::size_t content = line.find_first_not_of(" \t");
    if (content == std::string::npos || line[content] == '#') {
      line.erase(0, content);
    } else if (const std::size_t tab = line.find('\t'); tab < content) {
      problems.add({number, static_cast<int>(tab) + 1, option}, "a tab indents this line; YAML needs spaces");
    }
    if (line.starts_with("```")) problems.add({number, 1, option}, "this line is a Markdown code fence; remove it");
    int depth = 0;
    for (std::size_t k = 0; k < line.size() && line[k] != '#'; ++k) {
      depth += (line[k] == '[' || line[k] == '{' ? 1 : 0) - (line[k] == ']' || line[k] == '}' ? 1 : 0);
      if (depth <= 4 * limits::nesting) continue;
      problems.fail({number, static_cast<int>(k) + 1, option},
                    fmt::format("nested deeper than the limit of {} levels; check the brackets", limits::nesting));
    }
  }
  if (problems.count() > before) problems.throw_if_any();
  return result;
}

std::string remedy_for(const std::string& message) {
  if (message.find("anchor") != std::string::npos || message.find("alias") != std::string::npos) {
    return "define the anchor before its use, or quote a value that starts with * or &";
  }
  if (message.find("flow") != std::string::npos)
    return "close every [ and {, and quote values that hold commas or colons";
  return "check the indentation, the quotes and the space after each colon";
}

bool is_short(const Node& node) {
  if (node.is_map()) return node.items.empty();
  return std::all_of(node.items.begin(), node.items.end(), is_short);
}

void emit(const Node& node, bool flow, YAML::Emitter& out) {
  if (node.kind == Node::Kind::null) out << YAML::Null;
  if (node.is_scalar()) out << node.text;
  if (!node.is_list() && !node.is_map()) return;
  if (flow || is_short(node)) out << YAML::Flow;
  out << (node.is_map() ? YAML::BeginMap : YAML::BeginSeq);
  for (const Node& item : node.items) {
    if (node.is_map()) out << YAML::Key << item.key << YAML::Value;
    emit(item, flow, out);
  }
  out << (node.is_map() ? YAML::EndMap : YAML::EndSeq);
}

}  // namespace

Node parse_yaml(const std::string& text, Problems& problems, const std::string& option) {
  const std::string plain = screened(text, problems, option);
  std::istringstream stream(plain);
  TreeBuilder builder(plain, problems, option);
  try {
    YAML::Parser parser(stream);
    while (parser.HandleNextDocument(builder)) {
    }
  } catch (const YAML::Exception& error) {
    // A stray byte may stand where a space should.
    std::istringstream lines(plain);
    std::string line;
    for (int number = 1; number <= error.mark.line + 1 && std::getline(lines, line); ++number) {
      line = line.substr(0, line.find('#'));
      if (has_invalid_byte(line)) problems.fail({number, 1, option}, invalid_byte_message(line));
    }
    problems.fail(builder.place(error.mark), fmt::format("not valid YAML: {}; {}", error.msg, remedy_for(error.msg)));
  }
  return builder.take_root();
}

std::string to_yaml(const Node& node) {
  YAML::Emitter out;
  emit(node, false, out);
  return std::string(out.c_str()) + '\n';
}

std::string to_flow_yaml(const Node& node) {
  YAML::Emitter out;
  emit(node, true, out);
  return out.c_str();
}

}  // namespace rodfsi
