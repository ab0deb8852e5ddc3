#include "case/passes.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/limits.h"
#include "model/model_run.h"

namespace rodfsi {
namespace {

/// The values, or the bounds, of each inner quantity from those of all their terms.
template <class At, class Member>
auto of_each(const std::vector<Quantity>& inner, At at, Member Quantity::*member) {
  auto rest = at.more;
  std::vector<typename decltype(rest)::value_type> all;
  for (const Quantity& part : inner) {
    at.more = rest.first(part.terms.size());
    all.push_back((part.*member)(at));
    rest = rest.subspan(part.terms.size());
  }
  return all;
}

/// With each term replaced by its own quantity.
Quantity composed(const Quantity& outer, std::vector<Quantity> inner) {
  if (outer.is_one_term) return inner.front();
  Quantity result{.formula = outer.formula, .bounds = outer.bounds};
  for (const Quantity& part : inner) result.terms.insert(result.terms.end(), part.terms.begin(), part.terms.end());
  if (std::ranges::all_of(inner, &Quantity::is_one_term)) return result;
  const auto parts = std::make_shared<const std::vector<Quantity>>(std::move(inner));
  result.formula = [formula = outer.formula, parts](const Arguments& at) {
    return formula({.t = at.t, .more = of_each(*parts, at, &Quantity::formula)});
  };
  result.bounds = [bounds = outer.bounds, parts](const ArgumentBounds& at) {
    return bounds({.variables = at.variables, .more = of_each(*parts, at, &Quantity::bounds)});
  };
  return result;
}

Quantity alone(Quantity::Term term) {
  const auto itself = [](const auto& at) { return at.more[0]; };
  return {{std::move(term)}, itself, true, itself};
}

class Binder {
 public:
  Binder(const Model& model, const ParsedCase& parsed)
      : is_steady_(model.is_steady()), names_(names_of(columns_of(model))), built_in_(names_.begin(), names_.end()) {
    for (const ParsedQuantity& column : parsed.columns) later_.insert(column.name);
    for (const ParsedQuantity& result : parsed.results) later_.insert(result.name);
  }

  Quantity add_column(const NamedQuantity& column) {
    if (built_in_.contains(column.name))
      throw BadValue("the history has a column of this name already; choose another");
    Quantity bound = curve(column.quantity, false);
    names_.push_back(column.name);
    return own_[column.name] = std::move(bound);
  }

  Quantity add_result(const NamedQuantity& result) {
    for (const char* taken : {"run", "status", "wall_seconds", "mean_dissipation"}) {
      if (result.name == taken) throw BadValue("a sweep's table has a column of this name already; choose another");
    }
    Quantity bound = result.quantity;
    for (Quantity::Term& term : bound.terms) {
      if (term.arguments.empty() && results_.contains(term.name)) continue;
      if (term.arguments.empty()) {
        std::ignore = column_named(term.name, true);
        if (!is_steady_)
          throw BadValue(
              fmt::format("{0} has a value in every row, but a result is one number; write last({1}), or mean({1})",
                          quote(term.name), term.name));
        term = {"last", {alone(term)}};
      }
      term = reduction(term);
    }
    results_.insert(result.name);
    return bound;
  }

  [[nodiscard]] bool has_twice(const std::string& name) const {
    return std::count(names_.begin(), names_.end(), name) > 1;
  }

  Quantity for_variable(const Quantity& quantity) {
    Quantity bound = curve(quantity, false);
    for (const Quantity::Term& term : bound.terms) {
      if (term.name == "dt" || term.name == "iterations" || term.name == "triangles")
        throw BadValue(quote(term.name) + " tells of the solver, and no result may depend on that; leave it out");
    }
    return bound;
  }

  /// A formula of columns. Within a reduction it may also use results and other reductions, which are constants there.
  Quantity curve(const Quantity& quantity, bool in_result) {
    std::vector<Quantity> inner;
    for (const Quantity::Term& term : quantity.terms) {
      if (!term.arguments.empty() && !in_result)
        throw BadValue(fmt::format("{} needs the whole run; use it under 'output.results'", term.name));
      if (!term.arguments.empty()) {
        inner.push_back(alone(reduction(term)));
      } else if (in_result && results_.contains(term.name) && !built_in_.contains(term.name) &&
                 !own_.contains(term.name)) {
        inner.push_back(alone(term));
      } else {
        inner.push_back(column_named(term.name, in_result));
      }
      terms_ += 1 + length_of(inner.back().terms);
      if (terms_ > limits::quantity_terms)
        throw BadValue(fmt::format("written out, the formulas have more than the limit of {} terms; use fewer",
                                   limits::quantity_terms));
    }
    return composed(quantity, std::move(inner));
  }

 private:
  Quantity::Term reduction(Quantity::Term term) {
    for (Quantity& argument : term.arguments) argument = curve(argument, true);
    return term;
  }

  [[nodiscard]] Quantity column_named(const std::string& name, bool in_result) const {
    if (own_.contains(name)) return own_.at(name);
    if (built_in_.contains(name)) return alone({name});
    if (later_.contains(name))
      throw BadValue(
          quote(name) +
          " is not known yet here; a column can use the columns before it, and a result the results before it");
    std::vector<std::string> known = names_;
    if (in_result) known.insert(known.end(), results_.begin(), results_.end());
    std::string remedy = suggestion(name, known);
    // The part before a space or a hyphen reads as a name of its own.
    const auto whole = std::find_if(names_.begin(), names_.end(), [&](const std::string& other) {
      return other.starts_with(name + '-') || other.starts_with(name + ' ');
    });
    if (whole != names_.end()) remedy = fmt::format("write such a name as in column(\"{}\")", *whole);
    if (const std::size_t flux = name.find(".flux.");
        flux != std::string::npos && built_in_.contains(name.substr(0, flux) + ".total"))
      remedy =
          fmt::format("a species has a flux only for the names in its 'boundaries', so add '{}: {{flux: 0}}' there",
                      name.substr(flux + 6));
    throw BadValue(fmt::format("unknown name {}; {}", quote(name), remedy));
  }

  bool is_steady_;
  std::vector<std::string> names_;
  std::set<std::string> built_in_;
  std::set<std::string> later_;
  std::map<std::string, Quantity> own_;
  std::set<std::string> results_;
  int terms_ = 0;
};

}  // namespace

const Reductions& known_reductions() {
  static const Reductions reductions{{"mean", 1},    {"rms", 1},       {"integral", 1},  {"change", 1}, {"lowest", 1},
                                     {"highest", 1}, {"amplitude", 1}, {"frequency", 1}, {"lag", 2},    {"last", 1}};
  return reductions;
}

void bind_quantities(const ParsedCase& parsed, Case& result, Problems& problems) {
  if (parsed.columns.empty() && parsed.results.empty() && !parsed.condition && parsed.variables.empty()) return;
  Binder binder(result.model, parsed);
  const auto reporting = [&](const ParsedQuantity& quantity, const std::string& key, const auto& bind) {
    try {
      bind();
    } catch (const BadValue& bad) {
      problems.add(quantity.place, quote(key) + ": " + bad.what());
    }
  };
  for (const ParsedQuantity& column : parsed.columns)
    reporting(column, "output.columns." + column.name, [&] {
      result.model.own_columns.push_back({column.name, binder.add_column(column)});
    });
  problems.throw_if_any();
  for (int k = 0; k < length_of(parsed.variables); ++k) {
    const ParsedVariable& variable = parsed.variables[k];
    const std::string key = "variables." + variable.name;
    const auto bound = [&](const ParsedQuantity& formula, const char* part) {
      Quantity quantity;
      reporting(formula, key + part, [&] { quantity = binder.for_variable(formula.quantity); });
      return quantity;
    };
    if (binder.has_twice(variable.name))
      problems.add(variable.place, quote(key) + ": the history has a column of this name already; choose another");
    CaseVariable& own = result.model.variables.list[k];
    if (variable.rate) own.rate = bound(*variable.rate, ".rate");
    for (const auto& [when, to] : variable.switches)
      own.switches.push_back({bound(when, ".set.when"), bound(to, ".set.to")});
  }
  if (const std::optional<ParsedQuantity>& until = parsed.condition)
    reporting(*until, "time.until", [&] { result.model.time.condition = binder.curve(until->quantity, false); });
  for (const ParsedQuantity& own : parsed.results)
    reporting(own, "output.results." + own.name, [&] {
      result.output.results.push_back({own.name, binder.add_result(own)});
    });
  problems.throw_if_any();
}

}  // namespace rodfsi
