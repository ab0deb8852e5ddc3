#include "media/slender/slender_medium.h"
#include "media/flow_grid.h"
#include "media/slender/gaps.h"
#include "media/slender/mobility.h"
#include "media/slender/slender_flow.h"

namespace rodfsi {
namespace {

/// About a tube's force per length and velocity, in viscosities.
constexpr double usual_drag = 3;

/// The factorized matrix holds the mobility within each body, and up to so many values that between bodies too.
constexpr int most_values_together = 500;
/// A trace of drag in that matrix keeps a free body's pivots from being zero.
constexpr double pivot_shift = 1e-3;

/// The flow is the parts' velocities u through the ambient flow, and their forces f, which are free. The residual is f,
/// and u - mobility f.
template <class Base>
class SlenderMedium : public Base {
 public:
  SlenderMedium(NodalBodies bodies, SlenderSettings settings, SpatialAmbient ambient, bool has_wall)
      : bodies_(std::move(bodies)),
        settings_(std::move(settings)),
        ambient_(std::move(ambient)),
        has_wall_(has_wall),
        parts_(round_parts(bodies_, settings_.shapes, std::is_same_v<Base, PlanarMedium>)),
        values_(count_values(parts_)),
        free_values_(2 * values_),
        placed_(place_parts(parts_, bodies_, settings_.shapes, initial_coordinates(bodies_))) {
    for (const auto& body : bodies_) resistance_ = std::min(resistance_, settings_.viscosity * body->resolution());
    for (int k = 0; k < values_; ++k) free_values_.set_free(values_ + k, resistance_);
  }

  bool place(const Vector& q, Instant t, Vector& flow) final {
    // It is only a guess, and that of an older or damaged checkpoint may not fit.
    if (flow.size() > 0 && flow.size() != 2L * values_) flow.setZero(2L * values_);
    time_ = t;
    // What is kept of the first placing must not depend on where a run is resumed.
    if (!mobility_) {
      mobility_.emplace(parts_, settings_.shapes, settings_.viscosity, has_wall_);
      move_to(initial_coordinates(bodies_));
    }
    if (q != placed_at_) move_to(q);
    for (const PlacedPart& placed : placed_) {
      if (!ambient_.is_zero())
        free_values_.offset.segment(placed.part->first_value, placed.part->values) = -ambient_values(placed, t);
    }
    return false;
  }

  [[nodiscard]] const DofMap& free_values() const final { return free_values_; }
  [[nodiscard]] const std::vector<WetNode>& wet_nodes() const final { return nodes_; }
  [[nodiscard]] double resistance() const final { return resistance_; }
  [[nodiscard]] bool is_linear() const final { return true; }

  [[nodiscard]] const Vector& residual(const Vector& flow) final {
    tangent_times(flow, residual_);
    return residual_;
  }
  [[nodiscard]] double residual_scale(const Vector& flow) const final {
    return (flow.head(values_).norm() + 1e-6 * free_values_.offset.norm()) / std::sqrt(values_);
  }
  void linearize(const Vector& /*flow*/) final {}
  void tangent_times(const Vector& v, Vector& result) const final {
    result.resize(v.size());
    result << v.tail(values_), v.head(values_) - existing(mobility_).times(v.tail(values_));
  }
  [[nodiscard]] const SparseMatrix& tangent_matrix() const final { return matrix_ = factorized_part(); }
  [[nodiscard]] Vector diagonal_shift() const final { return Vector::Zero(values_); }
  [[nodiscard]] MediumPowers powers(const Vector& flow) const final {
    return {.dissipation = flow.head(values_).dot(residual_.head(values_)),
            .input = residual_.dot(free_values_.offset)};
  }

 protected:
  [[nodiscard]] Instant time() const { return time_; }
  [[nodiscard]] std::vector<Warning> close_quarters() const;
  [[nodiscard]] std::optional<DeadEnd> unresolved_ellipsoid() const;
  [[nodiscard]] std::unique_ptr<SpatialFlow> flow_of(const Vector& q, const Vector& flow) const {
    return std::make_unique<SlenderFlow>(
        place_parts(parts_, bodies_, settings_.shapes, q),
        flow.size() == 2L * values_ ? Vector(flow.tail(values_)) : Vector::Zero(values_), settings_.viscosity,
        has_wall_);
  }

 private:
  void move_to(const Vector& q);
  [[nodiscard]] std::string title(const NarrowGap& gap) const {
    return bodies_[gap.part->body]->title() + " is so close to " +
           (gap.other ? bodies_[*gap.other]->title() : "the wall");
  }
  [[nodiscard]] Vector ambient_values(const PlacedPart& placed, Instant t) const;
  [[nodiscard]] SparseMatrix factorized_part() const;

  NodalBodies bodies_;
  SlenderSettings settings_;
  SpatialAmbient ambient_;
  bool has_wall_;
  std::vector<Part> parts_;
  int values_;
  double resistance_ = infinity;
  DofMap free_values_;

  Instant time_;
  Vector placed_at_;
  std::vector<PlacedPart> placed_;
  std::vector<WetNode> nodes_;
  std::optional<Mobility> mobility_;
  Vector residual_;
  mutable SparseMatrix matrix_;  ///< made only when it is to be factorized
};

template <class Base>
void SlenderMedium<Base>::move_to(const Vector& q) {
  placed_at_ = q;
  placed_ = place_parts(parts_, bodies_, settings_.shapes, q);
  existing(mobility_).assemble(placed_);
  nodes_.clear();
  for (const PlacedPart& placed : placed_) {
    const Part& part = *placed.part;
    const NodalBody& body = *bodies_[part.body];
    if (part.is_solid()) {
      SectionMotion motion = body.section_motion(part.solid.s, q);
      Mat6 to_own = Mat6::Zero();
      to_own.topLeftCorner<3, 3>() = to_own.bottomRightCorner<3, 3>() = placed.axes.transpose();
      to_own.topRightCorner<3, 3>() = placed.axes.transpose() * skew(motion.position - placed.center);
      nodes_.push_back(
          {part.first_value, motion.first, part.basis->rigid.lazyProduct(to_own).eval().lazyProduct(motion.rates)});
      continue;
    }
    for (int k = 0; k < 3; ++k) {
      const Ring& ring = placed.rings[k];
      const SectionMotion motion = body.section_motion(part.at_rings[k].x(), q);
      WetNode& node = nodes_.emplace_back(
          WetNode{part.first_value + k * part.modes(), motion.first, {part.modes(), motion.rates.cols()}});
      for (int mode = 0; mode < part.modes(); ++mode) {
        const int component = ring_mode_order[mode];
        node.induced.row(mode) = ((component < 3 ? 1 : ring.radius) * ring.axes.col(component % 3))
                                     .transpose()
                                     .lazyProduct(motion.rates.middleRows<3>(component / 3 * 3L));
      }
    }
  }
}

template <class Base>
Vector SlenderMedium<Base>::ambient_values(const PlacedPart& placed, Instant t) const {
  const Part& part = *placed.part;
  if (part.is_solid()) {
    const EllipsoidBasis::Rule& rule = part.basis->usual;
    Eigen::Matrix3Xd velocities(3, rule.points.cols());
    for (int k = 0; k < velocities.cols(); ++k)
      velocities.col(k) =
          placed.axes.transpose() * ambient_.velocity(placed.center + placed.axes * rule.points.col(k), t);
    return (velocities * rule.weights).eval().reshaped()(part.basis->kept);
  }
  Vector values(part.values);
  for (int k = 0; k < 3; ++k) {
    const Quad quad = placed.rings[k].quad(has_wall_);
    Eigen::Matrix<double, 3, 4> velocities;
    for (int j = 0; j < 4; ++j) velocities.col(j) = ambient_.velocity(quad.point(j), t);
    const Eigen::Matrix<double, 9, 1> moments = moments_around(velocities).reshaped();
    values.segment(1L * k * part.modes(), part.modes()) =
        placed.rings[k].modes_of<ring_modes>(moments).head(part.modes());
  }
  return values;
}

template <class Base>
SparseMatrix SlenderMedium<Base>::factorized_part() const {
  const auto are_together = [&](int a, int b) {
    return values_ <= most_values_together || parts_[a].body == parts_[b].body;
  };
  const Mobility& mobility = existing(mobility_);
  SparseMatrix matrix(2L * values_, 2L * values_);
  matrix.reserve(matrix_.nonZeros());
  for (int row = 0; row < values_; ++row) {
    matrix.startVec(row);
    matrix.insertBack(row, row) = pivot_shift * resistance_;
    matrix.insertBack(row, values_ + row) = 1;
  }
  for (int own = 0, first = 0; own < length_of(parts_); ++own) {
    while (!are_together(first, own)) ++first;
    for (int k = 0; k < parts_[own].values; ++k) {
      const int row = parts_[own].first_value + k;
      matrix.startVec(values_ + row);
      matrix.insertBack(values_ + row, row) = 1;
      for (int other = first; other < length_of(parts_) && are_together(own, other); ++other) {
        for (int j = 0, column = parts_[other].first_value; j < parts_[other].values; ++j, ++column)
          matrix.insertBack(values_ + row, values_ + column) =
              -(other <= own ? mobility.rows_of(own)(k, column) : mobility.rows_of(other)(j, row));
      }
    }
  }
  matrix.finalize();
  return matrix;
}

template <class Base>
std::vector<Warning> SlenderMedium<Base>::close_quarters() const {
  std::vector<Warning> warnings;
  for (const NarrowGap& gap : narrow_gaps(placed_, bodies_, has_wall_)) {
    if (!gap.part->is_solid() || gap.part->solid.is_sphere())
      warnings.push_back({"slender film", title(gap) + " that 'slender_body' underrates the resistance of the film "
                                                       "between them, so it moves there too easily"});
  }
  return warnings;
}

template <class Base>
std::optional<DeadEnd> SlenderMedium<Base>::unresolved_ellipsoid() const {
  for (const NarrowGap& gap : narrow_gaps(placed_, bodies_, has_wall_)) {
    if (gap.part->is_solid() && !gap.part->solid.is_sphere())
      return DeadEnd{{title(gap) + " that 'slender_body' cannot resolve the film on the ellipsoid",
                      "keep them farther apart, or end the run earlier"}};
  }
  return std::nullopt;
}

class SlenderInSpace final : public SlenderMedium<SpatialMedium> {
 public:
  using SlenderMedium::SlenderMedium;

  [[nodiscard]] std::unique_ptr<SpatialFlow> flow_around(const Vector& q, const Vector& flow) const override {
    return flow_of(q, flow);
  }
  [[nodiscard]] std::vector<Warning> warnings() const override { return close_quarters(); }
  [[nodiscard]] std::optional<DeadEnd> dead_end() const override { return unresolved_ellipsoid(); }
};

/// The plane z = 0 of a flow that is its own mirror image.
class FlowInPlane final : public PointFlow {
 public:
  explicit FlowInPlane(std::unique_ptr<SpatialFlow> whole) : whole_(std::move(whole)) {}

  [[nodiscard]] Reading at(const Vec2& point) const override {
    const SpatialFlow::Reading found = whole_->at(with_z(point));
    return {{found.velocity.head<2>(), found.pressure}, found.place.head<2>(), found.is_inside};
  }

 private:
  std::unique_ptr<SpatialFlow> whole_;
};

class SlenderInPlane final : public SlenderMedium<PlanarMedium> {
 public:
  SlenderInPlane(const MediumContext& context, const NodalBodies& bodies, const SlenderSettings& settings)
      : SlenderMedium(bodies, settings, {context.fluid.ambient, bodies, context.end_time, true},
                      context.scene.domain.extent == Extent::half_plane),
        scene_(&context.scene),
        fluid_{.viscosity = settings.viscosity, .ambient = context.fluid.ambient},
        in_plane_(fluid_, context.scene, context.end_time) {}

  [[nodiscard]] FlowReport report(const Vector& /*flow*/) const override { return {.warnings = close_quarters()}; }
  [[nodiscard]] std::optional<Background> background() const override { return Background{{}, in_plane_, time()}; }
  [[nodiscard]] std::unique_ptr<PointFlow> point_flow(const Vector& q, const Vector& flow) const override {
    return std::make_unique<FlowInPlane>(flow_of(q, flow));
  }

  [[nodiscard]] std::optional<FlowPicture> picture(const Vector& q, const Vector& flow,
                                                   FrameTime moment) const override {
    Background behind = existing(background());
    if (!moment.holds_flow) behind.t = moment.t;
    FlowField field = field_on_grid(*point_flow(q, flow), behind, *scene_, q, fluid_.viscosity);
    for (int k = 0; k < length_of(field.positions); ++k) field.pressure[k] += behind.pressure(field.positions[k]);
    return FlowPicture{{}, std::move(field)};
  }

 private:
  const Scene* scene_;
  FluidSettings fluid_;
  Ambient in_plane_;
};

}  // namespace

MediumChoice slender_body(SlenderSettings settings) {
  const double drag = usual_drag * settings.viscosity;
  MediumChoice choice = with_drag(drag, [settings](const MediumContext& context) {
    return std::make_unique<SlenderInPlane>(context, NodalBodies(context.bodies.begin(), context.bodies.end()),
                                            settings);
  });
  choice.make_spatial = [settings = std::move(settings)](const SpatialContext& context) {
    return std::make_unique<SlenderInSpace>(NodalBodies(context.bodies.begin(), context.bodies.end()), settings,
                                            context.ambient, context.has_wall);
  };
  choice.is_round = true;
  // The tractions miss motions that are shorter than a stretch. A thread of the fluid itself resists like this sheet.
  choice.inner_viscosity = [=](double thickness) { return drag * thickness / 5; };
  return choice;
}

}  // namespace rodfsi
