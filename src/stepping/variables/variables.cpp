#include "stepping/variables/variables.h"

#include <algorithm>

namespace rodfsi {
namespace {

std::vector<Variable> all_variables(const Bodies& bodies, const CaseVariables& of_case) {
  std::vector<Variable> all;
  for (const auto& body : bodies) {
    for (Variable& variable : body->variables()) all.push_back(std::move(variable));
  }
  of_case.add_variables(all);
  return all;
}

std::vector<Switch> all_switches(const Bodies& bodies, const CaseVariables& of_case) {
  std::vector<Switch> all;
  for (const auto& body : bodies) body->add_switches(all);
  of_case.add_switches(all);
  return all;
}

}  // namespace

Variables::Variables(const Model& model, const Columns& columns)
    : of_case(model, columns),
      all(all_variables(model.bodies, of_case)),
      errors(all, model.time),
      switches(all_switches(model.bodies, of_case), all,
               model.time.is_adaptive() ? model.time.max_step : 50 * model.time.step) {}

Vector Variables::initial(const Bodies& bodies) const {
  Vector inner = Vector::Zero(of_case.end_of_inner());
  for (const auto& body : bodies) body->set_initial_inner(inner);
  of_case.set_initial(inner);
  return inner;
}

void Variables::serialize(Archive& archive, const State& state) {
  const auto is_whole = [&](const Vector& inner) { return inner.size() == of_case.end_of_inner(); };
  const auto are_whole = [&](const std::vector<Vector>& list, std::size_t count) {
    return state.inner.size() == 0 || (list.size() == count && std::all_of(list.begin(), list.end(), is_whole));
  };
  require_sound(!archive.is_loading() || (is_whole(state.inner) && are_whole(state.inner_moves, state.moves.size()) &&
                                          are_whole(state.inner_rates, state.times.size())),
                "its variables do not fit the case");
  errors.serialize(archive);
  switches.serialize(archive, state.inner.size());
}

}  // namespace rodfsi
