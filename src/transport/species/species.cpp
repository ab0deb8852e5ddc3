#include "transport/species/species.h"

#include <fmt/format.h>

#include "core/wording.h"
#include "transport/species/picture.h"
#include "transport/species/readings.h"
#include "transport/species/steady.h"

namespace rodfsi {
namespace {

class Species final : public Passenger {
 public:
  Species(const SpeciesList& species, std::vector<Probe> probes, bool follows)
      : mixture_(species, follows), probes_(std::move(probes)), readings_(species.size()) {}

  void serialize(Archive& archive) override { mixture_.serialize(archive); }
  void require_fit(const Mesh& mesh, Eigen::Index coordinates) const override {
    mixture_.require_fit(mesh, coordinates);
  }

  void start(const Voyage& voyage, const FlowGrid& grid) override {
    const auto timer = voyage.timers.time("species");
    voyage_ = std::make_unique<Voyage>(voyage);
    mixture_.start(voyage, grid);
    read(grid);
  }

  Verdict attempt(const FlowStep& step) override {
    if (is_steady()) return {};
    const auto timer = voyage_->timers.time("species");
    const CarryingFlow flow(step);
    const Placement& at = mixture_.place(flow.positions, step.stride.q);
    const Pace::Judgement judgement = mixture_.attempt(
        drift_past(node_velocities(step.grid, step.stride, flow.positions, usual_length(voyage_->scene)), step, flow,
                   at),
        step.stride);
    if (judgement.is_too_coarse)
      warn("species steps", judgement.worst,
           "changes too fast for 'time.step', so its results may be far off; lower it, or leave the key out");
    return judgement.verdict;
  }

  void follow(const FlowStep& step) override {
    const auto timer = voyage_->timers.time("species");
    is_steady() ? find_steady_state(mixture_, *voyage_, step) : mixture_.accept(step.stride);
    read(step.grid);
    if (!is_steady()) mixture_.review(step.stride, step.grid);
    for (const int k : mixture_.unresolved()) {
      warn("species layers", k,
           fmt::format("has layers that are thinner than its cells, so its fluxes and its variance may be off; {}",
                       mixture_.follows() ? "raise 'mesh.refinement' or its 'diffusivity'"
                                          : "remove 'mesh.follow_species', or refine the mesh"));
    }
  }

  void change_mesh(const FlowGrid& from, const FlowGrid& to) override {
    const auto timer = voyage_->timers.time("species");
    mixture_.change_mesh(from, to);
  }

  void forget_factorizations() override { mixture_.forget_factorizations(); }

  void add_columns(Columns& columns) const override {
    for (int k = 0; k < length_of(readings_); ++k)
      add_species_columns(mixture_.species()[k], probes_, readings_[k], columns);
  }

  void add_gauges(std::vector<Gauge>& gauges) const override {
    for (const Readings& readings : readings_)
      gauges.insert(gauges.end(), readings.gauges.begin(), readings.gauges.end());
  }

  [[nodiscard]] std::vector<Warning> warnings() const override { return warnings_; }
  [[nodiscard]] bool has_fields() const override { return true; }

  void add_fields(FlowField& field, Moment moment) const override {
    FineField fine = on_fine_mesh(field, mixture_.levels().mesh());
    field = std::move(fine.field);
    for (int k = 0; const SpeciesSettings& species : mixture_.species()) {
      const Vector& newest = mixture_.levels()[0].values[k++];
      std::vector<double>& values = field.species.emplace_back(FlowField::Species{species.name}).values;
      for (int node = 0; node < length_of(fine.nodes); ++node)
        values.push_back(moment == Moment::start ? species.initial.peek(Arguments::at(field.positions[node], 0))
                                                 : newest[fine.nodes[node]]);
    }
  }

 private:
  [[nodiscard]] bool is_steady() const { return voyage_->end_time == 0; }

  void read(const FlowGrid& grid) {
    std::vector<Readings> readings = read_species(mixture_, probes_, grid);
    std::move(readings.begin(), readings.end(), readings_.begin());  // the columns refer to these
    for (int k = 0; k < length_of(readings_); ++k) {
      if (readings_[k].fills_space)
        warn("species horizon", k,
             "has spread to the edge of the computed region, so its results depend on that; in a plane only a flow "
             "keeps it near, so use a 'domain.box' with a 'value' on its sides");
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
  std::unique_ptr<Voyage> voyage_;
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
