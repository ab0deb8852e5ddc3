#include "model/settling/steady_watch.h"

#include <algorithm>

namespace rodfsi {
namespace {

constexpr double stretch_growth = 1.15;
constexpr int least_steps = 3;
constexpr double rounding = 1e-13;

/// Of the tolerance: what the solver's own errors make a body at rest wander.
constexpr double wander_share = 0.01;

/// A velocity is only as even as the meshes are, so it counts as constant if it stays so for this many body lengths.
constexpr double telling_travel = 0.25;

/// Without a flow, a body feels nothing of a wall until it gets there.
bool will_meet_wall(const Model& model, const NodalBody& body, const State& state, const Vector& velocity) {
  if (model.medium.is_meshed) return false;
  const Vec3 ahead = (model.time.end - state.t()) * body.center_in_space(velocity);
  if (model.is_spatial())
    return model.has_wall() && body.center_in_space(state.q()).y() + ahead.y() < body.length() / 2;
  const Lattice& lattice = model.domain.lattice;
  if (!lattice.empty() && model.domain.loops.size() > 1) return true;  // one of an obstacle's images, for all it knows
  Vec2 way = ahead.head<2>();
  way -= lattice.along(way);
  for (const Loop& loop : model.domain.loops) {
    for (int k = 0; k < length_of(loop.points()); ++k) {
      const Boundary& boundary = model.domain.boundaries[loop.boundary_of(k)];
      for (int node = 0; node <= body.elements() && boundary.kind < BoundaryKind::parallel && !boundary.is_far;
           node += body.elements()) {
        const Vec2 place = lattice.wrapped(state.q().segment<2>(body.node(node)));
        if (meet({place, place + way}, loop.segment(k))) return true;
      }
    }
  }
  return false;
}

}  // namespace

SteadyWatch::SteadyWatch(const Model& model, const Vector& initial, double tolerance)
    : model_(&model), tolerance_(tolerance), first_(model, initial), then_(first_) {}

/// Of the shapes and the directions.
double SteadyWatch::distance(const Pose& a, const Pose& b) {
  double farthest = largest(a.shape - b.shape);
  for (Eigen::Index k = a.dimensions; k < a.frames.size(); k += a.frame_size())
    farthest = std::max(farthest, (a.frames - b.frames).segment(k, a.frame_size() - a.dimensions).norm() / 2);
  return farthest;
}

bool SteadyWatch::is_steady(const State& state, double last_jump) {
  const Vector& velocity = state.velocity();
  const Pose now(*model_, state.q());
  range_ = std::max(range_, distance(now, first_));
  change_ = std::max(change_, distance(now, then_));
  if (++steps_ < least_steps || state.t() < stretch_growth * since_) return false;

  const double repeats = std::max(model_->time.end - state.t(), state.t()) / (state.t() - since_);
  // A slow creep counts up to the end. Steps cannot grow without bound while a body drifts, so then it must suffice
  // that the change is no more than noise.
  const double extent = std::max(range_, std::min(largest(now.frames - first_.frames), 1.0));
  const bool is_adrift = largest(now.frames - then_.frames) > tolerance_ * extent || !model_->time.is_adaptive();
  const auto stays = [&](double change, double size) {
    return (change - rounding) * std::min(repeats, is_adrift ? 1 / wander_share : infinity) <= tolerance_ * size;
  };
  // Rigid bodies that swim off straight never change their pose, so there is no range to measure against.
  const bool have_swum = !has_rods(model_->bodies) && largest(now.frames - first_.frames) > telling_travel;
  bool steady = since_ > last_jump && stays(change_, have_swum ? std::max(range_, 1.0) : range_);
  Eigen::Index frame = 0;
  for (const auto& body : model_->bodies) {
    if (!body->is_free() || !steady) continue;
    const double travel = (now.frames - then_.frames).segment(frame, now.dimensions).norm();
    const double gain =
        body->center_in_space(velocity - velocity_then_).norm() / body->center_in_space(velocity).norm();
    const double reach = range_ + (now.frames - first_.frames).segment(frame, now.dimensions).norm();
    const bool rests = stays(travel, reach);
    const bool drifts = gain * repeats <= tolerance_ || (travel > telling_travel && gain <= tolerance_);
    // With feedback it may be on its way to a switch, or back where it was only by chance.
    const bool has_feedback = model_->variables.act_back || inner_values_of(model_->bodies) > 0;
    const double way = body->center_in_space(velocity).norm() * (state.t() - since_) / body->length();
    steady = has_feedback ? rests && stays(way, reach)
                          : rests || (drifts && !will_meet_wall(*model_, *body, state, velocity));
    frame += now.frame_size();
  }
  since_ = state.t();
  steps_ = 0;
  then_ = now;
  velocity_then_ = velocity;
  change_ = 0;
  return steady;
}

void SteadyWatch::serialize(Archive& archive) {
  archive.section("steady watch", range_, since_, steps_, then_, velocity_then_, change_);
  require_sound(then_.shape.size() == first_.shape.size() && then_.frames.size() == first_.frames.size() &&
                (since_ <= 0 || velocity_then_.size() == coordinates_of(model_->bodies)));
}

}  // namespace rodfsi
