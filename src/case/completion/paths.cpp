#include "case/completion/scales.h"

namespace rodfsi {
namespace {

bool reads_place(const Function& function, Instant end) {
  const Bounds anywhere = Bounds::line(-1e30, 1e30);
  return std::ranges::any_of(std::array{0.0, 0.37, 0.81}, [&](double share) {
    const Bounds t = Bounds::constant(share * end);
    return function.bounds({Bounds::constant(0), t, anywhere, anywhere, end.variables, {}, anywhere}).values.width() >
           0;
  });
}

}  // namespace

std::vector<PathSignal> path_signals(const ParsedCase& parsed) {
  std::vector<PathSignal> paths;
  int body = 0;
  const auto add = [&](const Function& function, const std::vector<double>& places, bool is_force) {
    for (const double s : places) paths.push_back({function, body, s, is_force});
  };
  const Model& model = parsed.model;
  const auto add_parts = [&](const VectorFunction& field, const std::vector<double>& places, bool is_force) {
    for (const Function& part : {field.x, field.y, field.z}) {
      if (reads_place(part, model.estimated_end())) add(part, places, is_force);
    }
  };
  // On a mesh it is a Stokes flow, which has no narrow features.
  const VectorFunction ambient = model.medium.is_meshed ? VectorFunction() : model.fluid.ambient;

  for (const ParsedRod& rod : parsed.rods) {
    const FeedbackSettings& feedback = rod.settings.feedback;
    const std::vector along{0.0, rod.settings.length / 2, rod.settings.length};
    const auto moves = [](const RodFormula& formula) {
      return formula.reads[reading_x] || formula.reads[reading_y] || formula.reads[reading_z];
    };
    for (const Response& response : feedback.responses) {
      if (moves(response.size)) add(response.size.function, response.s ? std::vector{*response.s} : along, true);
    }
    for (const RodVariable& variable : feedback.variables) {
      if (moves(variable.rate)) add(variable.rate.function, along, false);
    }
    add_parts(ambient, along, false);
    ++body;
  }
  for (const auto& rigid : parsed.bodies) {
    add_parts(rigid.settings.force, {0}, true);
    add_parts(ambient, {0}, false);
    ++body;
  }
  return paths;
}

}  // namespace rodfsi
