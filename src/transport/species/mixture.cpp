#include "transport/species/mixture.h"

#include "core/wording.h"
#include "transport/species/first_level.h"

namespace rodfsi {
namespace {

constexpr double shortest_step = 1e-13;  // of the time
constexpr int steps_between_surveys = 3;
constexpr double worthwhile_saving = 0.25;

}  // namespace

void Mixture::serialize(Archive& archive) {
  levels_.serialize(archive);
  pace_.serialize(archive, "species pace");
  budget_.serialize(archive);
  archive.section("species survey", steps_unsurveyed_);
}

void Mixture::start(const Voyage& voyage, const FlowGrid& grid) {
  scene_ = &voyage.scene;
  refinement_ = voyage.mesh.refinement;
  pace_.start(voyage);
  levels_.start(grid);
  solver_.forget();
  tried_ = {};
  if (levels_.count() == 0) set_initial_values(grid, voyage.end_time == 0);
  place(nodes_at(grid, levels_[0].q), levels_[0].q);
}

void Mixture::set_initial_values(const FlowGrid& grid, bool is_steady) {
  const Vector& q = scene_->initial;
  const std::vector<Vec2> flow_nodes = nodes_at(grid, q);
  Scrutiny look = scrutiny(0);
  look.is_start = look.is_thorough = true;
  if (is_steady) look.youth = infinity;
  for (int pass = 0; pass < most_passes; ++pass) {
    const Placement& at = place(flow_nodes, q);
    const Survey survey(species_, at, sampled_level(species_, at, q), look);
    if (!survey.needs_cells() || !adapt(survey, grid)) break;
  }
  const Placement& at = place(flow_nodes, q);
  Level level = sampled_level(species_, at, q);
  project(species_, at, level);
  budget_.open(*scene_, at);
  for (int k = 0; k < length_of(species_); ++k) budget_.settle(at, level.values[k], level.accounts[k], 0, 0);
  levels_.add(std::move(level), false);
}

void Mixture::change_mesh(const FlowGrid& from, const FlowGrid& to) {
  const Placement& at = place(nodes_at(from, levels_[0].q), levels_[0].q);
  levels_.change_mesh(
      from, to, follows_ ? Survey(species_, at, levels_[0], scrutiny(levels_[0].t)).wishes() : std::vector<SizeWish>());
  at_.reset();
  solver_.forget();
  pace_.note_new_cells();
}

const Placement& Mixture::place(const std::vector<Vec2>& flow_nodes, const Vector& q) {
  return *(at_ = std::make_unique<Placement>(levels_.mesh(), flow_nodes, *scene_, q));
}

Pace::Judgement Mixture::attempt(const Drift& drift, const Stride& stride) {
  tried_ = advance({species_, *at_, drift, budget_, solver_}, levels_, pace_.rule(times_of(levels_), stride), stride);
  judgement_ = judge_step(pace_, levels_, stride, *at_, tried_.level);
  if (!judgement_.verdict.is_accurate && stride.is_smooth && stride.dt < shortest_step * stride.t)
    throw Failure("species " + quote(species_[judgement_.worst].name) + " changes too abruptly to follow",
                  "look for a 'source' or a 'value' that grows without bound");
  return judgement_;
}

void Mixture::accept(const Stride& stride) {
  if (!stride.is_smooth) levels_.add(levels_[0], false);
  levels_.add(std::move(tried_.level), true);
  pace_.note_step(stride, judgement_);
}

void Mixture::settle(const Drift& drift, double dt) {
  tried_ = settle_down({species_, *at_, drift, budget_, solver_}, levels_[0], dt);
  levels_.add(std::move(tried_.level), false);
}

void Mixture::review(const Stride& stride, const FlowGrid& grid) {
  if (++steps_unsurveyed_ < steps_between_surveys && stride.is_smooth) return;
  steps_unsurveyed_ = 0;
  Scrutiny look = scrutiny(stride.t);
  look.t = stride.data_time;
  look.is_thorough = !stride.is_smooth;
  const Survey survey(species_, *at_, levels_[0], look);
  unresolved_ = survey.unresolved();
  if (adapt(survey, grid)) pace_.note_new_cells();
}

bool Mixture::refine_steady(const FlowGrid& grid, bool may_refine) {
  const Survey survey(species_, *at_, levels_[0],
                      {.length = usual_length(*scene_),
                       .refinement = refinement_,
                       .is_steady = true,
                       .may_refine = follows_ && may_refine,
                       .is_thorough = true});
  unresolved_ = survey.unresolved();
  return survey.needs_cells() && adapt(survey, grid);
}

Scrutiny Mixture::scrutiny(double t) const {
  return {.t = t,
          .length = usual_length(*scene_),
          .refinement = refinement_,
          .may_refine = follows_,
          .youth = pace_.youth(t)};
}

/// Returns whether the cells have changed.
bool Mixture::adapt(const Survey& survey, const FlowGrid& grid) {
  if (!follows_ || (!survey.needs_cells() && survey.spare_share() < worthwhile_saving)) return false;
  CellTree tree = levels_.tree_for(survey.wishes());
  // Cells that could go are often needed to join others.
  if (!survey.needs_cells() && length_of(tree.leaves()) > (1 - worthwhile_saving / 2) * length_of(levels_.mesh().cells))
    return false;
  at_.reset();
  levels_.change_tree(std::move(tree), grid);
  solver_.forget();
  return true;
}

}  // namespace rodfsi
