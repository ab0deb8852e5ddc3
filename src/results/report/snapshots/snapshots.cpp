#include "results/report/snapshots/snapshots.h"

#include <algorithm>
#include <fstream>
#include <utility>

#include "results/folder.h"
#include "results/frames/frames.h"
#include "results/report/report.h"

namespace rodfsi {
namespace {

constexpr int most_flows = 100;
constexpr int most_halvings = 10;
constexpr int most_snapshots_per_flow = 10;
constexpr std::size_t most_bytes_of_rods = 1'900'000;

int snapshot_count(std::size_t bytes_each) {
  const int room = static_cast<int>(most_bytes_of_rods / bytes_each);
  return room < most_flows ? std::max(room, 2) : most_flows * std::min(room / most_flows, most_snapshots_per_flow);
}

std::string first_line(const Case& simulated, const Sketcher& sketcher) {
  std::vector<double> lengths;
  for (const auto& body : simulated.model.bodies) lengths.push_back(body->length());
  std::vector<double> periods;
  const Lattice& lattice = simulated.model.domain.lattice;
  for (int k = 0; k < lattice.count(); ++k) periods.insert(periods.end(), {lattice.edge(k).x(), lattice.edge(k).y()});
  std::vector<std::string> fields(simulated.has_polymer ? 1 : 0, "log10 of the polymer's stretch");
  fields.insert(fields.end(), simulated.species_names.begin(), simulated.species_names.end());
  const Vec2& average = simulated.output.average;
  Json line{{"name", simulated.name},
            {"caption", simulated.caption},
            {"end", simulated.model.time.end},
            {"average", {average.x(), average.y()}},
            {"lengths", lengths},
            {"rigid", lengths.size() - simulated.rods.size()},
            {"periods", periods},
            {"species", fields},
            {"measure", simulated.measure_of_forces()},
            {"walls", sketcher.walls()}};
  if (simulated.model.is_spatial())
    line["space"] = {{"wall", simulated.model.has_wall()}, {"shapes", sketcher.round_shapes()}};
  return json_line(line) + '\n';
}

}  // namespace

Snapshots::Snapshots(Manifest& manifest, const Case& simulated, const State& start)
    : manifest_(&manifest), case_(&simulated), sketcher_(simulated.model) {
  spread_to(start.t());
  keep(start.steps > 0 ? start.t() : -1);
}

void Snapshots::spread_to(double t) {
  const Model& model = case_->model;
  horizon_ = model.time.end;
  for (int k = 0;
       k < most_halvings && model.time.until != Until::end && horizon_ / 2 >= std::max(t, 4 * model.time.period); ++k)
    horizon_ /= 2;
  every_ = horizon_ / snapshot_count(json_line(sketcher_.rods(sketcher_.initial())).size());
  flow_every_ = model.medium.has_flow() && !model.is_spatial() ? std::max(every_, horizon_ / most_flows) : infinity;
  if (model.bodies.empty()) every_ = flow_every_;
}

void Snapshots::reach(double t) {
  if (t <= horizon_) return;
  close();
  spread_to(t);
  keep(t);
}

void Snapshots::keep(double until) {
  last_time_ = last_flow_time_ = std::nullopt;
  const std::string text = first_line(*case_, sketcher_) + (until >= 0 ? earlier_lines(until) : "");
  manifest_->write(files::snapshots, text);
  file_.emplace(*manifest_, files::snapshots, text.size());
  last_line_start_ = text.rfind('\n', text.size() - 2) + 1;
}

/// Keeps what this run would have taken itself. That drops the extra snapshot with which a stopped run ends, and
/// thins the others out when the run has been made longer.
std::string Snapshots::earlier_lines(double until) {
  std::string kept;
  std::ifstream file(*manifest_ / files::snapshots, std::ios::binary);
  for (std::string line; std::getline(file, line) && !file.eof();) {
    Json snapshot = Json::parse(line, nullptr, false);
    if (!snapshot.contains("t") || !snapshot["t"].is_number() || snapshot["t"] > until) continue;
    const double t = snapshot["t"];
    if (t < case_->model.time.end) snapshot.erase("mesh");
    if (snapshot.contains("flow") && is_flow_due(t)) {
      last_flow_time_ = t;
    } else if (is_due(t)) {
      snapshot.erase("flow");
    } else {
      continue;
    }
    last_time_ = t;
    kept += json_line(snapshot) + '\n';
  }
  return kept;
}

bool Snapshots::is_due(double t) const {
  return !last_time_ || reaches_next(every_, *last_time_, t);
}

bool Snapshots::is_flow_due(double t) const {
  return flow_every_ != infinity && (!last_flow_time_ || reaches_next(flow_every_, *last_flow_time_, t));
}

void Snapshots::add(const Vector& q, double t, const FlowField* flow, const std::vector<PointSet>& point_sets,
                    bool ends_run) {
  Json snapshot{{"t", t}, {"rods", sketcher_.rods(q)}};
  if (flow != nullptr) {
    snapshot["flow"] = sketcher_.flow(q, *flow, point_sets);
    if (ends_run && case_->model.medium.is_meshed) snapshot["mesh"] = sketcher_.mesh(q, *flow);
    last_flow_time_ = t;
  }
  if (last_time_ == t) close();
  GrowingFile& file = !file_ ? file_.emplace(*manifest_, files::snapshots, last_line_start_) : *file_;
  last_line_start_ = file.mark().bytes;
  file.append(json_line(snapshot) + '\n');
  last_time_ = t;
}

}  // namespace rodfsi
