#include "case/keys/supports.h"

namespace rodfsi {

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
  });
  if (settings.support == Support::free && keys.problems() == before)
    keys.refuse("motion", "it drives a support; add 'support: clamped' or 'support: pinned'");
}

}  // namespace rodfsi
