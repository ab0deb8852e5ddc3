#pragma once

#include <set>
#include <string>
#include <utility>
#include <vector>

#include "input/expression.h"
#include "input/node.h"

/// The kinds of value that a key can have. Each parses a node or throws a BadValue, writes a value back as a node,
/// and describes itself for the manual and the schema.
namespace rodfsi {

/// A formula that has been read, and depends on time.
struct FunctionOfTime {
  Function function;
  bool has_places;  ///< whether its key allows s, x or y
};

/// A key whose value depends on a parameter.
struct Reader {
  std::string label;
  bool follows_time;
  std::vector<Function> of_time_alone;  ///< its formulas, if it is a function of nothing else
};

/// What the expressions at one point of a case may use, and what they turned out to mean.
struct Scope {
  Constants constants;
  Definitions defined;
  int dimensions = 2;  ///< with 3, a pair may be a triple, and what reads y may read z
  std::set<std::string> used;
  std::set<std::string> variables_used;  ///< by the last formula
  std::vector<Arguments> samples;        ///< where a function must be valid at t = 0
  std::vector<FunctionOfTime> functions_of_time;

  std::map<std::string, std::map<std::string, Reader>> readers;  ///< by parameter, and by path

  std::string path;     ///< of the value being read
  std::string label;    ///< of that value, for messages during the run
  std::string meaning;  ///< of that value, the same however it was spelt

  /// Whether a parameter, a table or a variable of the case has this name.
  [[nodiscard]] bool defines(const std::string& name) const {
    return constants.contains(name) || defined.tables.contains(name) || std::ranges::count(defined.variables, name) > 0;
  }

  void note_parameter(const std::string& name, bool follows_time) {
    used.insert(name);
    readers[name].try_emplace(path, Reader{label, follows_time});
  }
};

struct TypeInfo {
  enum class Kind { none, number, number_or_flag, text, flag, choice };
  Kind kind = Kind::none;
  std::string text;
  std::vector<std::string> choices;
  static constexpr int pair_or_triple = -2;
  static constexpr int one_or_triple = -3;
  std::vector<int> lists;  ///< the lengths of the lists around it, outermost first; 0 for any
};

struct Number {
  using Value = double;
  double above = -infinity;
  bool or_equal = true;
  double at_most = infinity;

  [[nodiscard]] bool allows(double value) const;
  [[nodiscard]] std::string demand() const;
  [[nodiscard]] double parse(const Node& node, Scope& scope) const;
  [[nodiscard]] static Node write(double value);
  [[nodiscard]] TypeInfo info() const;
};

inline constexpr Number any_number;
inline constexpr Number positive{0, false};
inline constexpr Number not_negative{0, true};

struct Count {
  using Value = int;
  int at_most;

  [[nodiscard]] int parse(const Node& node, Scope& scope) const;
  [[nodiscard]] static Node write(int value) { return Node::scalar(std::to_string(value)); }
  [[nodiscard]] TypeInfo info() const {
    return {TypeInfo::Kind::number, "whole number, 1 to " + std::to_string(at_most)};
  }
};

struct Formula {
  using Value = Function;
  std::string_view variables;
  Number range;
  const std::vector<std::string>* more = nullptr;  ///< see Arguments
  bool has_own_samples = false;  ///< the scope's tell of s and t only, so they do not check one that uses more

  [[nodiscard]] Function parse(const Node& node, Scope& scope) const;
  [[nodiscard]] static Node write(const Function& constant) { return Number::write(constant(0)); }
  [[nodiscard]] TypeInfo info() const;
};

struct Text {
  using Value = std::string;
  [[nodiscard]] static std::string parse(const Node& node, Scope& scope);
  [[nodiscard]] static Node write(const std::string& value) { return Node::scalar(value); }
  [[nodiscard]] static TypeInfo info() { return {TypeInfo::Kind::text, "text"}; }
};

struct Flag {
  using Value = bool;
  [[nodiscard]] static bool parse(const Node& node, Scope& scope);
  [[nodiscard]] static Node write(bool value) { return Node::scalar(value ? "true" : "false"); }
  [[nodiscard]] static TypeInfo info() { return {TypeInfo::Kind::flag, "`true` or `false`"}; }
};

/// A positive time, or `never`, which reads as infinity.
struct Interval {
  using Value = double;
  [[nodiscard]] static double parse(const Node& node, Scope& scope);
  [[nodiscard]] static Node write(double value) {
    return value == infinity ? Node::scalar("never") : Number::write(value);
  }
  [[nodiscard]] static TypeInfo info() { return {TypeInfo::Kind::number, "number > 0, or `never`"}; }
};

[[nodiscard]] std::size_t parse_choice(const Node& node, const std::vector<std::string>& words, Scope& scope);
[[nodiscard]] TypeInfo choice_info(const std::vector<std::string>& words);

template <class Enum>
class Choice {
 public:
  using Value = Enum;

  Choice(std::initializer_list<std::pair<const char*, Enum>> options) {
    for (const auto& [word, value] : options) {
      words_.emplace_back(word);
      values_.push_back(value);
    }
  }

  [[nodiscard]] Enum parse(const Node& node, Scope& scope) const { return values_[parse_choice(node, words_, scope)]; }
  [[nodiscard]] Node write(Enum value) const {
    return Node::scalar(words_.at(std::find(values_.begin(), values_.end(), value) - values_.begin()));
  }
  [[nodiscard]] TypeInfo info() const { return choice_info(words_); }

 private:
  std::vector<std::string> words_;
  std::vector<Enum> values_;
};

void require_pair(const Node& node);
void require_list(const Node& node, int at_most);

template <class Part, class Whole>
struct PairOf {
  using Value = Whole;
  Part part;

  [[nodiscard]] Whole parse(const Node& node, Scope& scope) const {
    require_pair(node);
    return Whole{part.parse(node.items[0], scope), part.parse(node.items[1], scope)};
  }
  [[nodiscard]] Node write(const Vec2& value) const {
    return Node::list({part.write(value.x()), part.write(value.y())});
  }
  [[nodiscard]] TypeInfo info() const { return {part.info().kind, "pair, each a " + part.info().text, {}, {2}}; }
};

inline constexpr PairOf<Number, Vec2> pair_of_numbers;

void require_vector(const Node& node, const Scope& scope);

/// A pair, or in space a triple too.
template <class Part, class Whole>
struct VectorOf {
  using Value = Whole;

  Part part;

  [[nodiscard]] Whole parse(const Node& node, Scope& scope) const {
    require_vector(node, scope);
    return Whole{part.parse(node.items[0], scope), part.parse(node.items[1], scope),
                 node.items.size() == 3 ? part.parse(node.items[2], scope) : typename Part::Value()};
  }
  /// Of a default.
  [[nodiscard]] static Node write(const Whole& /*zero*/) { return Node::list({Number::write(0), Number::write(0)}); }
  [[nodiscard]] TypeInfo info() const {
    return {part.info().kind, "pair or triple, each a " + part.info().text, {}, {TypeInfo::pair_or_triple}};
  }
};

inline constexpr VectorOf<Number, Vec3> vector_of_numbers;

[[nodiscard]] inline VectorOf<Formula, VectorFunction> vector_of(std::string_view variables) {
  return {{variables}};
}

/// Such as a moment: one value for that about z, or in space a triple.
template <class Part, class Whole>
struct AxialVectorOf {
  using Value = Whole;

  Part part;

  [[nodiscard]] Whole parse(const Node& node, Scope& scope) const {
    if (!node.is_list()) return Whole{typename Part::Value(), typename Part::Value(), part.parse(node, scope)};
    if (scope.dimensions == 2) throw BadValue("found a list; give one value, or add 'dimensions: 3'");
    if (node.items.size() != 3) throw BadValue("give one value for that about z, or three, as in [0, 0, 1]");
    return VectorOf<Part, Whole>{part}.parse(node, scope);
  }
  [[nodiscard]] static Node write(const Whole& /*zero*/) { return Number::write(0); }
  [[nodiscard]] TypeInfo info() const {
    return {part.info().kind, part.info().text + ", or a triple", {}, {TypeInfo::one_or_triple}};
  }
};

template <class Item>
struct ListOf {
  using Value = std::vector<typename Item::Value>;
  Item item;
  int at_most;

  [[nodiscard]] Value parse(const Node& node, Scope& scope) const {
    require_list(node, at_most);
    Value values;
    for (const Node& entry : node.items) values.push_back(item.parse(entry, scope));
    return values;
  }
  [[nodiscard]] TypeInfo info() const {
    TypeInfo inner = item.info();
    inner.text = inner.lists.empty() ? "list of " + inner.text
                                     : (inner.lists[0] == 2 ? "list of pairs" : "list of pairs or triples");
    inner.lists.insert(inner.lists.begin(), 0);
    return inner;
  }
};

}  // namespace rodfsi
