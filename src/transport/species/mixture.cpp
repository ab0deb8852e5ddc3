#include "transport/species/mixture.h"

#include "core/wording.h"
#include "transport/species/levels.h"

namespace rodfsi {
namespace {

constexpr double shortest_step = 1e-13;  // of the time
constexpr int steps_between_surveys = 3;
constexpr int most_layers_asked = 8;
constexpr double worthwhile_saving = 0.25;

}  // namespace

void Mixture::serialize(Archive& archive) {
  levels_.serialize(archive);
  noise_.serialize(archive, "species noise");
  if (!archive.lacks("species transient")) archive.section("species transient", transient_end_);
  budget_.serialize(archive);
  archive.section("species survey", steps_unsurveyed_);
  if (!archive.lacks("species layers")) archive.section("species layers", needs_layers_, layers_asked_);
}

void Mixture::start(const RunContext& run, const FlowGrid& grid, Instant now) {
  scene_ = &run.scene;
  refinement_ = run.mesh.fineness();
  is_steady_ = run.end_time == 0;
  tolerance_ = run.tolerance;
  variables_ = now.variables;
  if (now == 0) transient_end_ = run.transient;
  levels_.start(grid);
  solver_.forget();
  tried_ = {};
  if (levels_.count() == 0) set_initial_values(grid, run.end_time);
  place(nodes_at(grid, levels_[0].q), levels_[0].q);
}

void Mixture::set_initial_values(const FlowGrid& grid, double end_time) {
  const Vector& q = scene_->initial;
  const std::vector<Vec2> flow_nodes = nodes_at(grid, q);
  IndicatorSettings look = indicator_settings({0, variables_});
  look.is_start = look.is_thorough = true;
  if (is_steady_) look.transient = infinity;
  for (int pass = 0; pass < most_passes; ++pass) {
    const Placement& at = place(flow_nodes, q);
    const ErrorIndicator survey = indicator(grid, sampled_level(species_, at, q), look);
    if (!survey.needs_cells() || !adapt(survey, grid)) break;
  }
  const Placement& at = place(flow_nodes, q);
  Level level = sampled_level(species_, at, q);
  project(species_, at, level);
  budget_.open(*scene_, at);
  for (int k = 0; k < length_of(species_); ++k) {
    Inventory& inventory = level.inventories[k];
    budget_.settle(at, level.values[k], inventory, 0, 0);
    inventory.largest_rms = dose_share * dose_to_come(species_, k, at, {end_time, variables_}, usual_length(*scene_));
  }
  levels_.replace_all(std::move(level));
}

void Mixture::ask_for_layers(const FlowGrid& grid, WantedSizes& wanted) {
  if (!follows_ || (!needs_layers_ && grid.mesh.slices.empty())) return;
  const ErrorIndicator survey = indicator_of_newest(grid);
  for (int root = 0; root < length_of(wanted.across); ++root)
    wanted.across[root] = std::min(wanted.across[root], survey.thicknesses()[root]);
}

void Mixture::change_mesh(const FlowGrid& from, const FlowGrid& to) {
  levels_.change_mesh(from, to, follows_ ? indicator_of_newest(from).requests() : std::vector<SizeRequest>());
  needs_layers_ = false;
  at_.reset();
  solver_.forget();
  noise_.note_transfer();
}

const Placement& Mixture::place(const std::vector<Vec2>& flow_nodes, const Vector& q) {
  return *(at_ = std::make_unique<Placement>(levels_.mesh(), flow_nodes, *scene_, q));
}

StepReport Mixture::attempt(const RelativeFlow& drift, const Step& step, const Vector& q) {
  tried_ = advance({species_, *at_, drift, budget_, solver_}, levels_.all(), step, q);
  SpeciesErrors found = step_errors(levels_.all(), step, tolerance_, *at_, tried_.level);
  worst_ = found.worst;
  StepReport report{std::move(found.errors), noise_.allowance()};
  if (report.error(step.order) > report.allowance && !step.is_first() && step.dt() < shortest_step * step.to)
    throw Failure("species " + quote(species_[worst_].name) + " changes too abruptly to follow",
                  "look for a 'source' or a 'value' that grows without bound");
  return report;
}

void Mixture::commit(const Step& step) {
  levels_.commit(step, std::move(tried_.level));
  transient_end_ = step.transient_end;
  noise_.note_step();
}

void Mixture::settle(const RelativeFlow& drift, double dt) {
  tried_ = solve_steady_state({species_, *at_, drift, budget_, solver_}, levels_[0], dt);
  levels_.replace_all(std::move(tried_.level));
}

void Mixture::review(const Step& step, const FlowGrid& grid) {
  if (++steps_unsurveyed_ < steps_between_surveys && !step.is_first()) return;
  steps_unsurveyed_ = 0;
  IndicatorSettings look = indicator_settings({step.to, variables_});
  look.t = step.end();
  look.is_thorough = step.is_first();
  const ErrorIndicator survey = indicator(grid, levels_[0], look);
  if (!is_steady_) heed(survey, grid);
  if (adapt(survey, grid)) noise_.note_transfer();
}

bool Mixture::refine_steady(const FlowGrid& grid, bool may_refine) {
  IndicatorSettings look = steady_settings();
  look.may_refine = follows_ && may_refine;
  look.is_thorough = true;
  const ErrorIndicator survey = indicator(grid, levels_[0], look);
  heed(survey, grid);
  return !needs_layers_ && survey.needs_cells() && adapt(survey, grid);
}

/// In the present placement, which must be the level's.
ErrorIndicator Mixture::indicator(const FlowGrid& grid, const Level& level, const IndicatorSettings& settings) const {
  return {species_,
          {grid.mesh, grid.motion.shape(level.q), walls_of_cells(scene_->domain, grid.mesh)},
          *at_,
          level,
          settings};
}

ErrorIndicator Mixture::indicator_of_newest(const FlowGrid& grid) {
  place(nodes_at(grid, levels_[0].q), levels_[0].q);
  return indicator(grid, levels_[0], is_steady_ ? steady_settings() : indicator_settings({levels_[0].t, variables_}));
}

void Mixture::heed(const ErrorIndicator& survey, const FlowGrid& grid) {
  layers_asked_ = survey.needs_layers() && follows_ && grid.space.is_quadratic() ? layers_asked_ + 1 : 0;
  needs_layers_ = layers_asked_ > 0 && layers_asked_ <= most_layers_asked;
  unresolved_ = needs_layers_ ? std::vector<ErrorIndicator::Unresolved>() : survey.unresolved();
}

IndicatorSettings Mixture::indicator_settings(Instant t) const {
  return {.t = t,
          .length = usual_length(*scene_),
          .refinement = refinement_,
          .may_refine = follows_,
          .transient = transient_end_ - t};
}

IndicatorSettings Mixture::steady_settings() const {
  IndicatorSettings look = indicator_settings({0, variables_});
  look.is_steady = true;
  look.transient = 0;
  return look;
}

/// Returns whether the cells have changed.
bool Mixture::adapt(const ErrorIndicator& survey, const FlowGrid& grid) {
  if (!follows_ || (!survey.needs_cells() && survey.spare_share() < worthwhile_saving)) return false;
  CellTree tree = levels_.tree_for(survey.requests());
  // Cells that could go are often needed to join others.
  if (!survey.needs_cells() && length_of(tree.leaves()) > (1 - worthwhile_saving / 2) * length_of(levels_.mesh().cells))
    return false;
  at_.reset();
  levels_.change_tree(std::move(tree), grid);
  solver_.forget();
  return true;
}

}  // namespace rodfsi
