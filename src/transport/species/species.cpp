#include "transport/species/species.h"

#include <fmt/format.h>

#include "core/wording.h"
#include "transport/species/fine_mesh.h"
#include "transport/species/mixture.h"
#include "transport/species/readings.h"

namespace rodfsi {
namespace {

class Species final : public TransportedField {
 public:
  Species(const SpeciesList& species, std::vector<Probe> probes, bool follows)
      : mixture_(species, follows), probes_(std::move(probes)), readings_(species.size()) {}

  void serialize(Archive& archive) override { mixture_.serialize(archive); }
  void require_fit(const Mesh& mesh, Eigen::Index coordinates) const override {
    mixture_.require_fit(mesh, coordinates);
  }

  void start(const Observation& now) override {
    const auto timer = time();
    mixture_.start(run(), grid(), now.step.end());
    read(mixture_.levels()[0]);
    require_room();
  }

  StepReport attempt(const Observation& end) override {
    const auto timer = time();
    const FlowStep step = flow_step(end);
    if (is_steady()) {
      find_steady_state(mixture_, run(), step, steady_step_);
      read(mixture_.levels()[0]);
      return {};
    }
    const CarryingFlow flow(step);
    const Placement& at = mixture_.place(flow.positions, end.q);
    const std::vector<Vec2> of_nodes = node_velocities(step, flow.positions, usual_length(run().scene));
    StepReport report = mixture_.attempt(flow_past(of_nodes, step, flow, at), end.step, end.q);
    read(mixture_.tried());
    if (!run().is_adaptive && is_too_coarse(report, end.step, run().tolerance))
      warn("species steps", mixture_.worst(),
           "changes too fast for 'time.step', so its results may be far off; lower it, or leave the key out");
    return report;
  }

  void commit(const Observation& end) override {
    const auto timer = time();
    if (!is_steady()) {
      mixture_.commit(end.step);
      mixture_.review(end.step, grid());
    }
    require_room();
    for (const auto& [k, place] : mixture_.unresolved()) {
      warn(
          "species layers", k,
          fmt::format("has layers near x = {:.4g}, y = {:.4g} that are thinner than its smallest cells; {}", place.x(),
                      place.y(),
                      mixture_.follows() ? "name what you need of it in 'output.results', which are checked and refined"
                                         : "remove 'mesh.follow_species'"));
    }
  }

  void add_formulas(std::vector<FormulaOnMesh>& formulas) const override {
    using Use = FormulaOnMesh::Use;
    for (const SpeciesSettings& species : mixture_.species()) {
      const auto add = [&](const char* key, const Function& function, Use use, const SurfaceCondition& on = {}) {
        formulas.push_back({fmt::format("the '{}' of species {}", key, quote(species.name)),
                            {function, 0},
                            use,
                            on.boundary,
                            on.first_body,
                            on.end_body,
                            true});
      };
      add("initial", species.initial, Use::start);
      if (species.source_has_places) add("source", species.source, Use::source);
      for (const SurfaceCondition& condition : species.conditions)
        add("boundaries", condition.amount, Use::on_edges, condition);
    }
  }

  [[nodiscard]] bool needs_layers() const override { return mixture_.needs_layers(); }
  void ask_for_layers(const FlowGrid& grid, WantedSizes& wanted) override {
    const auto timer = time();
    mixture_.ask_for_layers(grid, wanted);
  }

  void change_mesh(const FlowGrid& from, const FlowGrid& to) override {
    const auto timer = time();
    mixture_.change_mesh(from, to);
  }

  void forget_factorizations() override { mixture_.forget_factorizations(); }

  void add_own_columns(Columns& columns) const override {
    for (int k = 0; k < length_of(readings_); ++k)
      add_species_columns(mixture_.species()[k], probes_, readings_[k], columns);
  }

  void add_gauges(std::vector<Gauge>& gauges) const override {
    for (const Readings& readings : readings_)
      gauges.insert(gauges.end(), readings.gauges.begin(), readings.gauges.end());
  }

  [[nodiscard]] std::vector<Warning> warnings() const override { return warnings_; }
  [[nodiscard]] bool has_fields() const override { return true; }

  void add_fields(FlowField& field, FrameTime moment) const override {
    FineField fine = on_fine_mesh(field, mixture_.levels().mesh());
    field = std::move(fine.field);
    for (int k = 0; const SpeciesSettings& species : mixture_.species()) {
      const Vector& newest = mixture_.levels()[0].values[k];
      const Inventory& bounds = mixture_.levels()[0].inventories[k];
      const Vector shown = moment.value_of(mixture_.levels().all(), [k](const Level& level) { return level.values[k]; })
                               .cwiseMax(std::min(bounds.low, newest.minCoeff()))
                               .cwiseMin(std::max(bounds.high, newest.maxCoeff()));
      ++k;
      std::vector<double>& values = field.species.emplace_back(FlowField::Species{species.name}).values;
      for (int node = 0; node < length_of(fine.nodes); ++node)
        values.push_back(moment.is_start ? species.initial.peek(Arguments::at(field.positions[node]))
                                         : shown[fine.nodes[node]]);
    }
  }

 private:
  [[nodiscard]] bool is_steady() const { return run().end_time == 0; }
  [[nodiscard]] Timers::Scope time() const { return run().timers.time("species"); }

  void read(const Level& level) {
    std::vector<Readings> readings = read_species(mixture_, level, probes_, grid());
    std::move(readings.begin(), readings.end(), readings_.begin());  // the columns refer to these
  }

  void require_room() const {
    for (int k = 0; k < length_of(readings_); ++k) {
      if (!readings_[k].fills_space) continue;
      throw Failure(
          fmt::format("species {} has spread to the edge of the computed region", quote(mixture_.species()[k].name)),
          "in a plane only a flow or a decay keeps it near, so use a 'domain.box' with a 'value' on its sides");
    }
  }

  void warn(const std::string& kind, int species, const std::string& text) {
    const std::string& name = mixture_.species()[species].name;
    const Warning warning{kind + " " + name, "species " + quote(name) + " " + text};
    if (std::none_of(warnings_.begin(), warnings_.end(),
                     [&](const Warning& given) { return given.kind == warning.kind; }))
      warnings_.push_back(warning);
  }

  Mixture mixture_;
  std::vector<Probe> probes_;
  std::vector<Readings> readings_;
  std::vector<Warning> warnings_;
  double steady_step_ = 0;
};

}  // namespace

MakeField species_from(SpeciesList species, std::vector<Probe> probes, bool follows) {
  return [species = std::move(species), probes = std::move(probes), follows] {
    return std::make_unique<Species>(species, probes, follows);
  };
}

}  // namespace rodfsi
