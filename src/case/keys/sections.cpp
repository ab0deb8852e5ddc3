#include "case/keys/sections.h"

namespace rodfsi {

void declare_case(Keys& keys, Given& given) {
  const auto everywhere = [] { return std::vector<Arguments>(1); };
  declare_signals(keys, given, everywhere, [&] {
    // Each of these two may use the other, if that comes first.
    const bool has_tables_first =
        keys.has("tables") && keys.has("parameters") && keys.node().find("tables") < keys.node().find("parameters");
    if (has_tables_first) declare_tables(keys, given);
    keys.section("parameters", Presence::optional, "Named numbers.", declare_parameters);
    if (!has_tables_first) declare_tables(keys, given);
    declare_variables(keys, given);
    declare_domain(keys, given);
    declare_fluid(keys, given);
    declare_bodies(keys, given);
    declare_rods(keys, given);
    declare_numerics(keys, given);
    declare_species(keys, given);
    declare_tracers(keys, given);
    declare_output(keys, given);
  });
}

void declare_signals(Keys& keys, Given& given, const std::function<std::vector<Arguments>()>& places,
                     const std::function<void()>& declare_keys) {
  for (const FunctionOfTime& found : keys.collect_functions_of_time(declare_keys))
    given.model.signals.push_back({found.function, places()});
}

}  // namespace rodfsi
