#include "transport/polymer/polymer.h"

#include <fmt/format.h>

#include "transport/carrying_flow.h"
#include "transport/field_error.h"
#include "transport/polymer/measures.h"
#include "transport/polymer/memory.h"
#include "transport/polymer/steady_search.h"

namespace rodfsi {
namespace {

/// Of the solver's tolerance. What its own solves leave is noise in the flow's equations.
constexpr double inner_share = 0.01;
/// A force's error is many times that of the stress's energy. But rods have fine cells already, and a new mesh shortens
/// their steps for a while.
constexpr double weight_without_rods = 15;

class Polymer final : public TransportedField, private CarriedStress {
 public:
  Polymer(const PolymerSettings& settings, double solvent_share, std::shared_ptr<const Domain> domain,
          std::vector<Probe> probes)
      : settings_(settings),
        solvent_share_(solvent_share),
        domain_(std::move(domain)),
        probes_(std::move(probes)),
        at_probes_(probes_.size()),
        search_(settings.relaxation_time) {}

  [[nodiscard]] CarriedStress* stress() override { return this; }

  void serialize(Archive& archive) override {
    memory_.serialize(archive);
    noise_.serialize(archive, "polymer noise");
    archive.section("polymer sizes", energy_, largest_energy_, largest_norm_);
  }
  void require_fit(const Mesh& mesh, Eigen::Index coordinates) const override {
    memory_.require_fit(mesh, *domain_, coordinates);
  }

  void start(const Observation& now) override {
    if (memory_.levels.empty()) memory_.levels = {{0, now.q, Vector::Zero(count_states(grid().mesh, *domain_))}};
    read_probes(memory_.levels.front().states);
  }

  void change_mesh(const FlowGrid& from, const FlowGrid& to) override {
    const auto timer = time();
    memory_.change_mesh(from, to, *domain_);
    equations_.reset();
    noise_.note_transfer();
  }

  StepReport attempt(const Observation& end) override;
  void commit(const Observation& end) override;

  void add_own_columns(Columns& columns) const override;
  void add_gauges(std::vector<Gauge>& gauges) const override { gauges.push_back({energy_, largest_energy_}); }
  [[nodiscard]] std::vector<Warning> warnings() const override { return warnings_; }
  [[nodiscard]] bool has_fields() const override { return true; }
  void add_fields(FlowField& field, FrameTime moment) const override;

 private:
  void expect(const FlowStep& step) override;
  void add_forces(const Vector& flow, Vector& forces) override {
    const auto timer = time();
    equations_->solve(flow);
    equations_->add_forces(forces);
  }
  void linearize(const Vector& flow) override {
    const auto timer = time();
    equations_->linearize(flow);
  }
  void add_tangent_times(const Vector& v, Vector& result) override {
    const auto timer = time();
    equations_->add_tangent_times(v, result);
  }
  [[nodiscard]] Eigen::Matrix4d viscosity(int cell) const override { return equations_->viscosity(cell); }
  [[nodiscard]] Powers powers() const override {
    const auto timer = time();
    return polymer_powers(settings_, *equations_);
  }
  void add_errors(const FramedMesh& at, std::vector<CellError>& errors) const override {
    const std::vector<MovingOutline>& outlines = run().scene.outlines;
    add_stress_errors(*equations_, at, *domain_, outlines.empty() || outlines.front().rim ? weight_without_rods : 1,
                      errors);
  }
  [[nodiscard]] bool settle() override;
  void retreat() override { search_.retreat(); }

  [[nodiscard]] Timers::Scope time() const { return run().timers.time("polymer"); }
  [[nodiscard]] bool is_steady() const { return run().end_time == 0; }
  [[nodiscard]] Vector blended(std::span<const double> weights) const {
    return memory_.levels.sum(weights, &PolymerMemory::Level::states);
  }
  void read_probes(const Vector& states);

  PolymerSettings settings_;
  double solvent_share_;
  std::shared_ptr<const Domain> domain_;
  std::vector<Probe> probes_;

  PolymerMemory memory_;
  TransferNoise noise_;
  double energy_ = 0;
  double largest_energy_ = 0;
  double largest_norm_ = 0;

  std::vector<std::optional<Mat2>> at_probes_;
  SteadyStressSearch search_;
  std::unique_ptr<PolymerEquations> equations_;
  bool is_too_coarse_ = false;
  std::vector<Warning> warnings_;
};

void Polymer::expect(const FlowStep& step) {
  const auto timer = time();
  const FlowGrid& grid = step.grid;
  if (!equations_) equations_ = std::make_unique<PolymerEquations>(settings_, *domain_, grid.mesh, grid.space);
  const FieldWeights weights = is_steady() ? FieldWeights(search_.step()) : FieldWeights(memory_.levels, step.step);
  std::vector<Vec2> positions = grid.space.node_positions(grid.shape);
  std::vector<Vec2> drift = node_velocities(step, positions, usual_length(run().scene));
  const Vec2 stream = step.background.velocity(positions.front());  // it is uniform
  for (Vec2& velocity : drift) velocity = stream - velocity;
  equations_->set_step({std::move(positions), std::move(drift), 1 / weights.gamma,
                        blended(weights.base) / weights.gamma, blended(weights.guess),
                        inner_share * solvent_share_ * run().solver_tolerance});
}

bool Polymer::settle() {
  memory_.levels.front().states = equations_->states();
  return search_.go_on();
}

StepReport Polymer::attempt(const Observation& end) {
  const auto timer = time();
  const Step& step = end.step;
  const Vector& states = equations_->states();
  energy_ = polymer_energy(settings_, *equations_);
  read_probes(states);
  if (is_steady()) return {};

  // The solvent alone answers an error of the stress at first, which bodies would notice by themselves. One that
  // relaxes within the step does no harm.
  const double coming =
      norm_over_cells(*equations_, states - memory_.levels.front().states) * step.transient() / step.dt();
  const double scale =
      (end.q.size() > 0 ? 2 : solvent_share_) * (1 + step.dt() / settings_.relaxation_time) *
      std::max({norm_over_cells(*equations_, states), least_size_share * largest_norm_, coming, 1e-200});
  const auto distance = [&](const std::vector<double>& weights) {
    const Vector miss = states - blended(weights);
    // A first step counts against a large strain.
    return (step.is_first()
                ? miss.norm() / std::sqrt(equations_->cells()) / (10 * (1 + states.lpNorm<Eigen::Infinity>()))
                : norm_over_cells(*equations_, miss) / scale) /
           run().tolerance;
  };
  StepReport report{local_errors(memory_.levels, step, highest_field_order, distance), noise_.allowance()};
  is_too_coarse_ = !run().is_adaptive && is_too_coarse(report, step, run().tolerance);
  return report;
}

void Polymer::commit(const Observation& end) {
  const auto timer = time();
  if (!is_steady()) memory_.levels.commit(end.step, {end.step.to, end.q, equations_->states()}, most_field_levels);
  noise_.note_step();
  largest_energy_ = std::max(largest_energy_, energy_);
  largest_norm_ = std::max(largest_norm_, norm_over_cells(*equations_, equations_->states()));

  warnings_.clear();
  if (is_too_coarse_)
    warnings_.push_back({"polymer steps",
                         "the polymer's stress changes too fast for 'time.step', so results may be far off; lower it, "
                         "or leave the key out"});
}

void Polymer::read_probes(const Vector& states) {
  if (probes_.empty()) return;
  const FlowSampler sampler(grid().mesh, grid().shape, grid().space);
  for (int k = 0; k < length_of(probes_); ++k) {
    const FlowSampler::Place place = sampler.place_of(probes_[k].position);
    at_probes_[k] =
        place.inside ? std::optional(matrix_of(stress_of(settings_, state_at(states, place)))) : std::nullopt;
  }
}

void Polymer::add_own_columns(Columns& columns) const {
  columns.add({}, "polymer_energy", "the elastic energy of a [polymer](fluids.md#polymers)", [this] { return energy_; })
      .is_store = true;
  for (int k = 0; k < length_of(probes_); ++k) {
    for (const auto& [name, entry] : {std::pair("stress_xx", 0), {"stress_xy", 1}, {"stress_yy", 3}}) {
      columns.add(
          {"PROBE", probes_[k].name}, name, "a polymer's own stress there",
          [&stress = at_probes_[k], entry = entry] { return stress ? std::optional((*stress)(entry)) : std::nullopt; });
    }
  }
}

/// A node has the mean state of the cells that meet there.
void Polymer::add_fields(FlowField& field, FrameTime moment) const {
  Eigen::Matrix4Xd sums = Eigen::Matrix4Xd::Zero(4, length_of(field.positions));
  const Vector all = moment.value_of(memory_.levels, &PolymerMemory::Level::states);
  for (int cell = 0; cell < length_of(field.cells); ++cell) {
    const Mat3 states = moment.is_start ? Mat3::Zero() : Mat3(states_of(all, cell));
    for (int k = 0; k < 6; ++k) {
      sums.col(field.cells[cell][k]).head<3>() += (states.col(k % 3) + states.col((k + k / 3) % 3)) / 2;
      sums(3, field.cells[cell][k]) += 1;
    }
  }
  for (const auto& sum : sums.colwise()) {
    const Symmetric state = sum.head<3>() / sum[3];
    const Mat2 stress = matrix_of(stress_of(settings_, state));
    field.polymer.emplace_back(stress(0, 0), stress(0, 1), stress(1, 1), 2 * conformation_of(state)[0]);
  }
}

}  // namespace

MakeField polymer_from(PolymerSettings settings, double solvent_viscosity, const Domain& domain,
                       std::vector<Probe> probes) {
  return [settings = std::move(settings), solvent_viscosity, shared = std::make_shared<const Domain>(domain),
          probes = std::move(probes)] {
    return std::make_unique<Polymer>(settings, solvent_viscosity / (solvent_viscosity + settings.viscosity), shared,
                                     probes);
  };
}

}  // namespace rodfsi
