#include "results/frames/frames.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "model/planar/planar_run.h"
#include "model/spatial/spatial_run.h"
#include "results/folder.h"
#include "results/frames/spatial_frames.h"
#include "results/frames/vtk_files.h"

namespace rodfsi {
namespace {

std::string frame_name(const char* series, std::size_t index) {
  return fmt::format("{}/{}_{:06}.vtu", files::frames, series, index);
}

}  // namespace

constexpr double slack = 1e-7;  // of an interval, for times that are rounded

bool reaches_next(double every, double last, double t) {
  return t > last && (every == 0 || std::floor(t / every + slack) > std::floor(last / every + slack));
}

Frames::Frames(Manifest& manifest, const Model& model, bool has_tracers, double every, std::vector<double> times)
    : manifest_(&manifest), every_(every), times_(std::move(times)) {
  if (model.medium.has_flow()) series_.push_back("fluid");
  if (has_rods(model.bodies)) series_.push_back("rods");
  if (has_rigid(model.bodies) || has_solids(model)) series_.push_back("bodies");
  if (has_tracers) series_.push_back("tracers");
  if (every_ == infinity && std::ranges::none_of(manifest.names(), files::is_of_series)) return;
  make_directories(manifest / files::frames);
  write_series();
  for (const char* series : series_) {
    for (std::size_t k = times_.size(); manifest.lists(frame_name(series, k)); ++k)
      manifest.remove(frame_name(series, k));
  }
}

std::optional<double> Frames::next_in(const Step& step) const {
  if (!lacks(step.to)) return std::nullopt;
  if (every_ == 0) return step.to;
  const double after = std::max(step.from, times_.empty() ? 0 : times_.back());
  const double next = rounded((std::floor(after / every_ + slack) + 1) * every_, 15);
  if (next > step.to + slack * every_) return std::nullopt;
  return next > step.to - slack * every_ ? step.to : next;
}

void Frames::write(const ModelRun& run, FrameTime time, const ShownBodies& state,
                   const std::optional<FlowPicture>& flow, const std::vector<PointSet>& point_sets) {
  const double t = state.t;
  const Model& model = run.model();
  const auto add = [&](const char* series, const std::string& text) {
    manifest_->write(frame_name(series, times_.size()), text);
  };
  if (const auto* planar = dynamic_cast<const PlanarRun*>(&run)) {
    if (flow) add("fluid", to_vtu(flow->field, t));
    if (has_rigid(model.bodies)) add("bodies", to_vtu(rigid_picture(planar->scene(), model.planar_bodies, state.q), t));
    if (has_rods(model.bodies)) add("rods", to_vtu(body_picture(planar->scene(), model.planar_bodies, state, flow), t));
  } else {
    if (model.medium.has_flow())
      add("fluid", spatial_flow_vtu(model, state, dynamic_cast<const SpatialRun&>(run).flow(time)));
    if (has_solids(model)) add("bodies", spatial_solids_vtu(model, state));
    if (has_rods(model.bodies)) add("rods", spatial_rods_vtu(model, state));
  }
  if (!point_sets.empty()) add("tracers", to_vtu(point_sets, model.domain.lattice, t));
  times_.push_back(t);
}

void Frames::list_new(double least_seconds) {
  if (listed_ < times_.size() && (listed_ == 0 || since_listing_.seconds() >= least_seconds)) write_series();
}

void Frames::write_series() {
  for (const char* series : series_) {
    std::string text = "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n  <Collection>\n";
    for (std::size_t k = 0; k < times_.size(); ++k) {
      fmt::format_to(std::back_inserter(text), "    <DataSet timestep=\"{}\" part=\"0\" file=\"{}\"/>\n", times_[k],
                     frame_name(series, k));
    }
    manifest_->write(fmt::format("{}.pvd", series), text + "  </Collection>\n</VTKFile>\n");
  }
  listed_ = times_.size();
  since_listing_ = Stopwatch();
}

}  // namespace rodfsi
