#pragma once

#include "case/keys/sections.h"
#include "core/limits.h"

namespace rodfsi {

/// The keys of one variable, of the case or of a rod.
template <class Target, class Initial, class Type>
void declare_variable(Keys& keys, Target& variable, const Initial& initial, const Type& formula) {
  keys.required("initial", variable.initial, initial, "Its value at t = 0.");
  keys.optional("rate", variable.rate, formula, "`0`", "Its derivative by time.");
  keys.list("set", "switch", limits::switches, "Switches. Each acts at the moment when its condition turns true.",
            [&](Keys& entry) {
              auto& rule = variable.switches.emplace_back();
              if (entry.required("when", rule.when, formula, "The condition.") &&
                  entry.node().find("when")->text.find_first_of("<>=") == std::string::npos)
                entry.problem("when", "this is no condition; compare with < or >");
              entry.required("to", rule.to, formula, "The new value.");
            });
  if (!keys.has("rate") && !keys.has("set"))
    keys.problem("", "it never changes; add 'rate' or 'set', or make it a parameter");
}

}  // namespace rodfsi
