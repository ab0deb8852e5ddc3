#include "spatial/spatial_rigid_body.h"
#include "spatial/point_load.h"
#include "spatial/rigid_placement.h"

namespace rodfsi {
namespace {

class SpatialRigidLoads final : public Forces {
 public:
  /// `force` comes on top, and depends on where the origin is.
  SpatialRigidLoads(SpatialPointLoad load, const VectorFunction& force, Instant t, double length)
      : load_(std::move(load)), force_(force), t_(t), step_(1e-5 * length) {}

  void add_loads(const Vector& q, Vector& residual) const override {
    const int first = load_.station.first;
    residual.segment<spatial_node_size>(first) -= load_.forces(q);
    residual.segment<3>(first) -= force_at(q.segment<3>(first));
  }

  void add_tangent(const Vector& q, const Vector& /*last_iterate*/, BlockMatrix& tangent) const override {
    load_.add_tangent(q, tangent);
    const Vec3 place = q.segment<3>(load_.station.first);
    for (int axis = 0; axis < 3; ++axis) {
      const Vec3 change = step_ * Vec3::Unit(axis);
      tangent.back().values.block<3, 1>(0, axis) += (force_at(place - change) - force_at(place + change)) / (2 * step_);
    }
  }

  /// That of a magnet which points along its field.
  void add_material_tangent(const Vector& q, BlockMatrix& tangent) const override {
    const Vec3 magnet = load_.station.triad(q).axes() * load_.dipole;
    LeverStiffness stiffness;
    if (const double along = magnet.dot(load_.field); along > 0)
      stiffness.add(magnet, along / magnet.squaredNorm() * magnet);
    tangent.push_back(stiffness.block(load_.station.first, q));
  }

 private:
  [[nodiscard]] Vec3 force_at(const Vec3& place) const { return force_.in_space(Arguments::in_space(place, t_)); }

  SpatialPointLoad load_;
  const VectorFunction& force_;
  Instant t_;
  double step_;
};

}  // namespace

SpatialRigidBody::SpatialRigidBody(RigidSettings settings, int first_coordinate, VectorFunction magnetic_field)
    : SpatialBody({.kind = "body",
                   .name = settings.name,
                   .length = 2 * settings.semi_axes.maxCoeff(),
                   .resolution = settings.semi_axes.maxCoeff() / 4,
                   .is_free = settings.is_free,
                   .first_coordinate = first_coordinate,
                   .nodes = {0, 0},
                   .is_rigid = true,
                   .error_weight = settings.error_weight()},
                  spatial_node_size - 2 * spatial_stride, RoundShape(settings), std::move(magnetic_field)),
      settings_(std::move(settings)) {}

void SpatialRigidBody::set_initial_shape(Vector& q) const {
  q.segment<spatial_node_size>(first_coordinate()) << settings_.origin(), settings_.axes.col(0), settings_.axes.col(1);
}

void SpatialRigidBody::set_norm_weights(Vector& weights) const {
  weights.segment<spatial_node_size>(first_coordinate()) << Vec3::Constant(1 / length()), Vec6::Constant(0.25);
}

double SpatialRigidBody::largest_turn(const Vector& change) const {
  return std::max(change.segment<3>(first_coordinate() + 3).norm(), change.segment<3>(first_coordinate() + 6).norm());
}

void SpatialRigidBody::add_unknowns(const Stage& stage, const Vector& /*initial*/, Constraints& velocity) const {
  const Instant end = stage.step.end();
  const int first = first_coordinate();
  const RigidPlacement held{
      settings_.driven_position ? settings_.driven_position->in_space({.t = end}) : settings_.origin(),
      settings_.driven_axes ? settings_.driven_axes(settings_.axes, end) : settings_.axes};
  if (settings_.support == Support::free) {
    for (int k = 0; k < 3; ++k) velocity.set_free(first + k);
  } else {
    held.carry_point(first, held.origin, stage, velocity);
  }
  if (settings_.support != Support::clamped) return set_free_to_turn(first, 1, length() / 2, stage, velocity);
  for (const int k : {0, 1}) held.carry_vector(first + 3 + 3 * k, held.axes.col(k), stage, velocity);
}

std::unique_ptr<Forces> SpatialRigidBody::forces(const Stage& stage) const {
  const Instant t = stage.time();
  const LoadTerms terms{.moment = settings_.moment.in_space({.t = t}), .dipole = settings_.magnetization};
  return std::make_unique<SpatialRigidLoads>(SpatialPointLoad{terms, station_at(0), magnetic_field(t)}, settings_.force,
                                             t, length());
}

void SpatialRigidBody::add_columns(Columns& columns, const Vector& q, const std::optional<Rates>& rates) const {
  const auto once_solved = [&rates](auto value) {
    return [&rates, value] { return rates ? std::optional(value(*rates)) : std::nullopt; };
  };
  const Columns::Owner body{"BODY", name()};
  const int first = first_coordinate();
  for (int axis = 0; axis < 3; ++axis)
    columns.add(body, axis_suffix(axis) + 1, "where its own origin is", [&q, k = first + axis] { return q[k]; });
  const auto own_axis = [this, &q](int k) { return [this, &q, k] { return Vec3(cross_section(0, q).axes.col(k)); }; };
  columns.add_angle(
      body, "angle_degrees", "of its own x axis, anticlockwise; it never jumps by a turn",
      [x = own_axis(0)] { return Vec2(x().head<2>()); }, settings_.angle_degrees);
  columns.add_triple(body, "direction", "its own x axis", own_axis(0));
  columns.add_triple(body, "normal", "its own y axis", own_axis(1));
  for (int axis = 0; axis < 3; ++axis) {
    columns
        .add(body, std::string("velocity") + axis_suffix(axis), "of its origin",
             once_solved([k = first + axis](const Rates& of) { return of.velocity[k]; }), Timing::rate)
        .sum = {{name() + "." + (axis_suffix(axis) + 1), true}};
  }
  const auto add_axial = [&](const char* column, const char* meaning, auto value) {
    columns.add(body, column, meaning, once_solved([value](const Rates& of) { return value(of).z(); }), Timing::rate);
    columns.add_triple(body, column, "the same as a vector", once_solved(value), Timing::rate);
  };
  add_axial("angular_velocity", "in radians per time, anticlockwise", [this, first](const Rates& of) {
    return Vec3(station_at(0).triad(of.predicted).spin() * of.velocity.segment<6>(first + 3));
  });
  columns.add_triple(body, "force", "from the fluid on the body alone, with its buoyancy",
                     once_solved([first](const Rates& of) { return Vec3(-of.on_medium.segment<3>(first)); }),
                     Timing::rate);
  add_axial("torque", "likewise, anticlockwise about its origin",
            [first](const Rates& of) { return Vec3(-moment_on_node(first, of.predicted, of.on_medium)); });
}

}  // namespace rodfsi
