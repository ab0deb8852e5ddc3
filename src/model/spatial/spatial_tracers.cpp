#include "model/spatial/spatial_tracers.h"
#include <map>

namespace rodfsi {

SpatialTracers::SpatialTracers(const Model& model) : model_(&model) {
  std::vector<double> all;
  for (const PointSet& set : model.space.tracers) {
    for (int k = 0; k < length_of(set.z); ++k)
      all.insert(all.end(), {set.positions[k].x(), set.positions[k].y(), set.z[k]});
  }
  places_ = tried_ = first_ = Eigen::Map<Vector>(all.data(), length_of(all));
}

void SpatialTracers::serialize(Archive& archive) {
  if (first_.size() == 0) return;
  archive.section("tracers in space", places_, levels_);
  const auto fits = [&](const Level& level) { return level.q.size() == coordinates_of(model_->bodies); };
  require_sound(places_.size() == first_.size() && levels_.is_ordered() && std::ranges::all_of(levels_, fits),
                "its tracers do not fit the case");
}

void SpatialTracers::start(const Observation& now) {
  if (levels_.empty()) levels_ = {{.q = now.q}};
  tried_ = places_;
}

/// By the classical Runge-Kutta method, in as many parts as each needs. A fifth stage tells the error.
Vector SpatialTracers::moved(Vector places, const Step& step, double up_to) const {
  const int of_bodies = even_levels(tried_levels_);
  int of_flows = 1;
  while (of_flows < of_bodies && tried_levels_[of_flows].flow.size() > 0) ++of_flows;
  std::map<double, WholeFlow> flows;
  const auto read = [&](const Vec3& point, double share) {
    if (!flows.contains(share)) {
      const double t = std::lerp(step.from, step.to, share);
      flows.emplace(share, make_flow_(tried_levels_.extrapolate(t, of_bodies, &Level::q),
                                      tried_levels_.extrapolate(t, of_flows, &Level::flow),
                                      step.end().at(std::clamp(t, step.first, step.last))));
    }
    return flows.at(share).at(point);
  };
  const double least_speed = 1e-3 * model_->bodies.front()->length() / step.dt();
  for (auto place : places.reshaped(3, Eigen::AutoSize).colwise()) {
    Vec3 first = read(place, 0).velocity;
    for (double done = 0, part = 1; done < up_to;) {
      part = std::min(part, up_to - done);
      const auto stage = [&](const Vec3& velocity, double share) {
        return read(place + share * part * step.dt() * velocity, done + share * part);
      };
      const Vec3 second = stage(first, 0.5).velocity;
      const Vec3 third = stage(second, 0.5).velocity;
      const Vec3 fourth = stage(third, 1).velocity;
      const Vec3 mean = (first + 2 * (second + third) + fourth) / 6;
      const SpatialFlow::Reading last = stage(mean, 1);
      const double error = (last.velocity - fourth).norm() / 6 / (tolerance_ * (mean.norm() + least_speed));
      if (error > 1 && part > 1e-4) {
        part /= 2;
        continue;
      }
      place = last.place;
      first = last.velocity;
      done += part;
      if (8 * error < 1) part *= 2;
    }
  }
  return places;
}

StepReport SpatialTracers::attempt(const Observation& end) {
  if (first_.size() == 0) return {};
  const int order = model_->time.highest_order();
  tried_levels_ = levels_;
  if (end.step.is_first() || order == 1) tried_levels_.front().flow.resize(0);
  tried_levels_.commit(end.step, {end.step.to, end.q, end.solved().flow}, std::min(order, 3) + 1);
  tried_ = moved(places_, end.step, 1);
  return {};
}

void SpatialTracers::commit(const Observation& end) {
  before_ = std::exchange(places_, tried_);
  levels_ = tried_levels_;
  step_ = end.step;
}

void SpatialTracers::add_columns(Columns& columns) const {
  const int first_column = length_of(columns.all());
  for (Eigen::Index first = 0; const PointSet& set : model_->space.tracers) {
    const Eigen::Index count = length_of(set.z);
    const Columns::Owner owner{"TRACERS", set.name};
    columns.add_triple(owner, "mean", "the mean position of those that have not gone", [this, first, count] {
      return Vec3(tried_.segment(3 * first, 3 * count).reshaped(3, count).rowwise().mean());
    });
    columns.add(
        owner, "count", "how many have not gone", [count] { return static_cast<double>(count); }, Timing::held);
    first += count;
  }
  columns.mark_late_from(first_column);
}

std::vector<PointSet> SpatialTracers::point_sets(FrameTime time) const {
  std::vector<PointSet> sets = model_->space.tracers;
  if (time.is_start || sets.empty()) return sets;
  const Vector shown = time.order > 0 ? moved(before_, step_, (time.t - step_.from) / step_.dt()) : places_;
  for (Eigen::Index next = 0; PointSet & set : sets) {
    for (int k = 0; k < length_of(set.z); ++k, next += 3) {
      set.positions[k] = shown.segment<2>(next);
      set.z[k] = shown[next + 2];
    }
  }
  return sets;
}

}  // namespace rodfsi
