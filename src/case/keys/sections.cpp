#include "case/keys/sections.h"

namespace rodfsi {

void declare_case(Keys& keys, ParsedCase& parsed) {
  const auto everywhere = [] { return std::vector<Arguments>(1); };
  declare_signals(keys, parsed, everywhere, [&] {
    declare_dimensions(keys, parsed);
    // Each of these two may use the other, if that comes first.
    const bool has_tables_first =
        keys.has("tables") && keys.has("parameters") && keys.node().find("tables") < keys.node().find("parameters");
    if (has_tables_first) declare_tables(keys, parsed);
    keys.section("parameters", Presence::optional, "Named numbers.", declare_parameters);
    if (!has_tables_first) declare_tables(keys, parsed);
    declare_variables(keys, parsed);
    declare_domain(keys, parsed);
    declare_fluid(keys, parsed);
    declare_bodies(keys, parsed);
    declare_rods(keys, parsed);
    declare_numerics(keys, parsed);
    declare_species(keys, parsed);
    declare_tracers(keys, parsed);
    declare_output(keys, parsed);
  });
}

void declare_signals(Keys& keys, ParsedCase& parsed, const std::function<std::vector<Arguments>()>& places,
                     const std::function<void()>& declare_keys) {
  for (const FunctionOfTime& found : keys.collect_functions_of_time(declare_keys))
    parsed.model.signals.push_back({found.function, places()});
}

void declare_support(Keys& keys, SupportSettings& settings, const SupportHelp& help) {
  const int before = keys.problems();
  keys.defaulted("support", settings.support,
                 Choice<Support>{{"free", Support::free}, {"clamped", Support::clamped}, {"pinned", Support::pinned}},
                 help.support);
  keys.section("motion", Presence::optional, "Drives the support.", [&](Keys& motion) {
    motion.optional("position", settings.driven_position, vector_of("t"), "fixed", help.position);
    motion.optional("angle_degrees", settings.driven_angle_degrees, Formula{"t"}, "fixed", help.angle);
    if (settings.support == Support::pinned)
      motion.refuse("angle_degrees", "a pin leaves the angle free; use 'support: clamped', or remove it");
    declare_turning(motion, settings);
  });
  if (settings.support == Support::free && keys.problems() == before)
    keys.refuse("motion", "it drives a support; add 'support: clamped' or 'support: pinned'");
}

}  // namespace rodfsi
