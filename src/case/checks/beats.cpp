#include <fmt/format.h>

#include "case/checks/checks.h"
#include "case/completion/scales.h"
#include "stepping/lookahead.h"

namespace rodfsi {
namespace {

/// It would have to move infinitely fast.
void refuse_jump_of_shape(const ParsedRod& parsed, const RodSettings& rod, double end, Problems& problems) {
  for (const Function& strain :
       {rod.spontaneous_curvature, rod.spontaneous_elongation, rod.lateral.spontaneous, rod.twist.spontaneous}) {
    if (!strain.uses_time() || rod.features.jumps_travel || parsed.waveform) continue;
    const auto jump =
        Lookahead({{strain, places_of({strain, true}, rod.length, rod.features)}}, Instant::estimated(end))
            .view({}, end, 1e-3)
            .jump;
    if (!jump) continue;
    try {
      for (const Arguments& at : places_of({strain, true}, rod.length, rod.features))
        strain(at.s, Instant::estimated(jump->after));
    } catch (const Failure&) {
      continue;  // a formula that has no value there ends the run with its own message
    }
    problems.fail(
        parsed.place,
        fmt::format("rod {} has 'stiffness: rigid', but its 'spontaneous' shape jumps, as near t = {:.4g}, which would "
                    "take infinite power; let it change smoothly, or give the rod a stiffness",
                    quote(rod.name), jump->after));
  }
}

}  // namespace

void check_beats(const ParsedCase& parsed, const Case& result, Problems& problems) {
  const Model& model = result.model;
  const bool is_explicit = model.time.scheme == Scheme::forward || model.time.scheme == Scheme::semi_implicit;
  for (int k = 0; k < length_of(result.rods); ++k) {
    const RodSettings& rod = result.rods[k];
    const auto refuse = [&](const std::string& why) {
      problems.fail(parsed.rods[k].place, "rod " + quote(rod.name) + " " + why);
    };
    if (rod.feedback.has_memory() && model.is_steady())
      refuse("has 'variables' or reads a rate, which takes time; add a 'time' section");
    if (rod.feedback.has_memory() && is_explicit)
      refuse(
          "has 'variables' or reads a rate, which the explicit and semi-implicit schemes cannot solve for; remove "
          "'time.scheme', or choose bdf2");
    if (!rod.has_prescribed_shape) continue;
    if (model.is_steady() && rod.changes_shape())
      refuse("has 'stiffness: rigid' and a shape that changes, which takes time; add a 'time' section");
    if (!model.is_steady() && parsed.rods[k].first_copy == k)
      refuse_jump_of_shape(parsed.rods[k], rod, model.time.end, problems);
  }
}

}  // namespace rodfsi
