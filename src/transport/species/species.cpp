#include "transport/species/species.h"

#include <fmt/format.h>

#include "core/wording.h"
#include "transport/species/advance.h"
#include "transport/species/first_level.h"
#include "transport/species/picture.h"
#include "transport/species/readings.h"
#include "transport/species/resolution.h"

namespace rodfsi {
namespace {

constexpr int most_passes = 16;  // of refinement, each of which may halve a cell's size
constexpr int many_cells = 20'000;
constexpr double shortest_step = 1e-13;  // of the time
constexpr int steps_between_surveys = 3;
constexpr double worthwhile_saving = 0.25;

class Species final : public Passenger {
 public:
  Species(SpeciesList species, std::vector<Probe> probes, bool follows)
      : species_(std::move(species)), probes_(std::move(probes)), follows_(follows), readings_(species_.size()) {}

  void serialize(Archive& archive) override {
    levels_.serialize(archive);
    pace_.serialize(archive);
    budget_.serialize(archive);
    archive.section("species survey", steps_unsurveyed_);
  }

  void require_fit(const Mesh& mesh, Eigen::Index coordinates) const override {
    levels_.require_fit(mesh, coordinates, length_of(species_));
  }

  void start(const Voyage& voyage, const FlowGrid& grid) override {
    voyage_.emplace(voyage);
    const auto timer = voyage.timers.time("species");
    pace_.start(voyage);
    levels_.start(grid);
    solver_.forget();
    if (levels_.count() == 0) set_initial_values(grid);
    read({levels_[0]}, place(grid, levels_[0].q), grid);
  }

  Verdict attempt(const FlowStep& step) override {
    const auto timer = voyage_->timers.time("species");
    const CarryingFlow flow(step);
    if (voyage_->end_time == 0) {
      find_steady_state(step, flow);
      return {};
    }
    const Placement& at = tried_at_.emplace(levels_.mesh(), flow.positions, voyage_->scene, step.stride.q);
    const Drift drift = drift_past(node_velocities(step, flow, usual_length(voyage_->scene)), step, flow, at);
    tried_ = advance({species_, at, drift, budget_, solver_}, levels_, pace_.rule(levels_, step.stride), step.stride);
    judgement_ = pace_.judge(levels_, step.stride, at, tried_.level);
    if (!judgement_.verdict.is_accurate && step.stride.is_smooth && step.stride.dt < shortest_step * step.stride.t)
      throw Failure("species " + quote(species_[judgement_.worst].name) + " changes too abruptly to follow",
                    "look for a 'source' or a 'value' that grows without bound");
    return judgement_.verdict;
  }

  void follow(const FlowStep& step) override {
    const auto timer = voyage_->timers.time("species");
    read(tried_, *tried_at_, step.grid);
    if (!step.stride.is_smooth) levels_.add(levels_[0], false);
    levels_.add(std::move(tried_.level), voyage_->end_time > 0);
    if (voyage_->end_time == 0) return;
    pace_.note_step(step.stride, judgement_);
    if (judgement_.is_too_coarse)
      warn("species steps", judgement_.worst,
           "changes too fast for 'time.step', so its results may be far off; lower it, or leave the key out");
    if (++steps_unsurveyed_ < steps_between_surveys && step.stride.is_smooth) return;
    steps_unsurveyed_ = 0;
    Scrutiny look = scrutiny(step.stride.t);
    look.t = step.stride.data_time;
    look.is_thorough = !step.stride.is_smooth;
    const Survey survey(species_, *tried_at_, levels_[0], look);
    warn_if_unresolved(survey);
    if (adapt(survey, step.grid)) pace_.note_new_cells();
  }

  void change_mesh(const FlowGrid& from, const FlowGrid& to) override {
    const auto timer = voyage_->timers.time("species");
    const Placement at = place(from, levels_[0].q);
    levels_.change_mesh(
        from, to,
        follows_ ? Survey(species_, at, levels_[0], scrutiny(levels_[0].t)).wishes() : std::vector<SizeWish>());
    solver_.forget();
    pace_.note_new_cells();
  }

  void forget_factorizations() override { solver_.forget(); }

  void add_columns(Columns& columns) const override {
    for (int k = 0; k < length_of(species_); ++k) add_species_columns(species_[k], probes_, readings_[k], columns);
  }

  void add_gauges(std::vector<Gauge>& gauges) const override {
    for (const Readings& readings : readings_)
      gauges.insert(gauges.end(), readings.gauges.begin(), readings.gauges.end());
  }

  [[nodiscard]] std::vector<Warning> warnings() const override { return warnings_; }
  [[nodiscard]] bool has_fields() const override { return true; }

  void add_fields(FlowField& field, Moment moment) const override {
    FineField fine = on_fine_mesh(field, levels_.mesh());
    field = std::move(fine.field);
    for (int k = 0; k < length_of(species_); ++k) {
      std::vector<double>& values = field.species.emplace_back(FlowField::Species{species_[k].name}).values;
      for (int node = 0; node < length_of(fine.nodes); ++node)
        values.push_back(moment == Moment::start ? species_[k].initial.peek(Arguments::at(field.positions[node], 0))
                                                 : levels_[0].values[k][fine.nodes[node]]);
    }
  }

 private:
  [[nodiscard]] Placement place(const FlowGrid& grid, const Vector& q) const {
    return {levels_.mesh(), nodes_at(grid, q), voyage_->scene, q};
  }

  [[nodiscard]] Scrutiny scrutiny(double t) const {
    return {
        t, usual_length(voyage_->scene), voyage_->mesh.refinement, voyage_->end_time == 0, follows_, pace_.youth(t)};
  }

  /// Returns whether the cells have changed, which ends the use of any placement.
  bool adapt(const Survey& survey, const FlowGrid& grid) {
    if (!follows_ || (!survey.needs_cells() && survey.spare_share() < worthwhile_saving)) return false;
    CellTree tree = levels_.tree_for(survey.wishes());
    // Cells that could go are often needed to join others.
    if (!survey.needs_cells() &&
        length_of(tree.leaves()) > (1 - worthwhile_saving / 2) * length_of(levels_.mesh().cells))
      return false;
    levels_.change_tree(std::move(tree), grid);
    solver_.forget();
    return true;
  }

  void set_initial_values(const FlowGrid& grid) {
    const Vector& q = voyage_->scene.initial;
    Scrutiny look = scrutiny(0);
    look.is_start = look.is_thorough = true;
    // A steady state forgets its start, but for a total.
    if (std::exchange(look.is_steady, false)) look.youth = infinity;
    for (int pass = 0; pass < most_passes; ++pass) {
      const Placement at = place(grid, q);
      const Survey survey(species_, at, sampled_level(species_, at, q), look);
      if (!survey.needs_cells() || !adapt(survey, grid)) break;
    }
    const Placement at = place(grid, q);
    Level level = sampled_level(species_, at, q);
    project(species_, at, level);
    budget_.open(voyage_->scene, at);
    for (int k = 0; k < length_of(species_); ++k) budget_.settle(at, level.values[k], level.accounts[k], 0, 0);
    levels_.add(std::move(level), false);
  }

  void find_steady_state(const FlowStep& step, const CarryingFlow& flow) {
    const std::vector<Vec2> frame(flow.positions.size(), steady_frame(step, flow, voyage_->scene));
    Scrutiny look = scrutiny(0);
    look.is_thorough = true;
    for (int pass = 0, before = 0;; ++pass) {
      const Placement& at = tried_at_.emplace(levels_.mesh(), flow.positions, voyage_->scene, step.stride.q);
      tried_ = settle_down({species_, at, drift_past(frame, step, flow, at), budget_, solver_}, levels_[0], pass > 0);
      levels_.add(tried_.level, false);
      // The last passes go to a few corners, which are not worth a large solve each.
      const int cells = length_of(at.cells);
      look.may_refine =
          follows_ && pass < most_passes && (cells > 1.05 * std::exchange(before, cells) || cells < many_cells);
      const Survey survey(species_, at, tried_.level, look);
      if (!survey.needs_cells() || !adapt(survey, step.grid)) return warn_if_unresolved(survey);
    }
  }

  void read(const Advanced& state, const Placement& at, const FlowGrid& grid) {
    std::vector<Readings> readings = read_species(species_, state, at, budget_);
    read_probes(probes_, grid, levels_.mesh(), state.level, readings);
    std::move(readings.begin(), readings.end(), readings_.begin());  // the columns refer to these
    for (int k = 0; k < length_of(species_); ++k) {
      if (readings_[k].fills_space)
        warn("species horizon", k,
             "has spread to the edge of the computed region, so its results depend on that; in a plane only a flow "
             "keeps it near, so use a 'domain.box' with a 'value' on its sides");
    }
  }

  void warn_if_unresolved(const Survey& survey) {
    for (const int k : survey.unresolved()) {
      warn("species layers", k,
           fmt::format("has layers that are thinner than its cells, so its fluxes and its variance may be off; {}",
                       follows_ ? "raise 'mesh.refinement' or its 'diffusivity'"
                                : "remove 'mesh.follow_species', or refine the mesh"));
    }
  }

  void warn(const std::string& kind, int species, const std::string& text) {
    const Warning warning{kind + " " + species_[species].name, "species " + quote(species_[species].name) + " " + text};
    if (std::none_of(warnings_.begin(), warnings_.end(),
                     [&](const Warning& given) { return given.kind == warning.kind; }))
      warnings_.push_back(warning);
  }

  SpeciesList species_;
  std::vector<Probe> probes_;
  bool follows_;
  std::optional<Voyage> voyage_;

  Levels levels_;
  Pace pace_;
  Budget budget_;
  int steps_unsurveyed_ = 0;
  ImplicitSolver solver_;

  std::optional<Placement> tried_at_;
  Advanced tried_;
  Pace::Judgement judgement_;
  std::vector<Readings> readings_;
  std::vector<Warning> warnings_;
};

}  // namespace

MakePassenger species_from(SpeciesList species, std::vector<Probe> probes, bool follows) {
  return [species = std::move(species), probes = std::move(probes), follows] {
    return std::make_unique<Species>(species, probes, follows);
  };
}

}  // namespace rodfsi
