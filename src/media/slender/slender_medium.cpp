#include "media/slender/slender_medium.h"

#include "media/slender/mobility.h"
#include "media/slender/slender_flow.h"

namespace rodfsi {
namespace {

/// About a tube's force per length and velocity, in viscosities.
constexpr double usual_drag = 3;

/// A line feels no shear that runs along it, but a tube tumbles. The couple per length is this times mu a² times the
/// rate at which the fluid's cross-section turns against the tube's. It is fitted to the torque of a shear on whole
/// tubes with round ends, of 20, 40 and 80 radii.
double couple_of_tube(double length, double radius) {
  const double radii = std::max(length / radius, 8.0);
  return (1.2 + 6.8 / std::log(radii)) * radii / (radii - 2);  // the line that carries it is shorter than the tube
}

/// The factorized matrix holds the mobility within each body, and up to so many values that between bodies too.
constexpr int most_values_together = 500;
/// A trace of drag in that matrix keeps a free body's pivots from being zero.
constexpr double pivot_shift = 1e-3;

/// In radii. Closer than these, the blobs miss much of the film's resistance.
constexpr double least_gap_of_sphere = 0.2;
constexpr double least_height_of_tube = 2;

/// The flow is the nodes' velocities u through the ambient flow, their forces f, which are free, and the rates of
/// turning times the radius. The residual is f, u - mobility f, and the couples.
class SlenderMedium final : public PlanarMedium {
 public:
  SlenderMedium(const MediumContext& context, const SlenderSettings& settings);

  bool place(const Vector& q, Instant t, Vector& flow) override;
  [[nodiscard]] const DofMap& free_values() const override { return free_values_; }
  [[nodiscard]] const std::vector<WetNode>& wet_nodes() const override { return nodes_; }
  [[nodiscard]] double resistance() const override { return resistance_; }
  [[nodiscard]] bool is_linear() const override { return true; }
  [[nodiscard]] const Vector& residual(const Vector& flow) override {
    tangent_times(flow, residual_);
    return residual_;
  }
  [[nodiscard]] double residual_scale(const Vector& flow) const override {
    return (flow.head(values_).norm() + 1e-6 * free_values_.offset.norm()) / std::sqrt(values_);
  }
  void linearize(const Vector& /*flow*/) override {}
  void tangent_times(const Vector& v, Vector& result) const override;
  [[nodiscard]] const SparseMatrix& tangent_matrix() const override;
  [[nodiscard]] Vector diagonal_shift() const override { return Vector::Zero(values_); }
  [[nodiscard]] MediumPowers powers(const Vector& flow) const override;
  [[nodiscard]] FlowReport report(const Vector& /*flow*/) const override { return {.warnings = close_quarters()}; }
  [[nodiscard]] std::optional<Background> background() const override { return Background{{}, ambient_, time_}; }
  [[nodiscard]] std::unique_ptr<PointFlow> point_flow(const Vector& q, const Vector& flow) const override;
  [[nodiscard]] std::optional<FlowPicture> picture(const Vector& q, const Vector& flow,
                                                   FrameTime moment) const override;

 private:
  [[nodiscard]] bool has_wall() const { return scene_->domain.extent == Extent::half_plane; }
  void add_couple(const Part::Node& node, int dof, const Vector& q);
  [[nodiscard]] std::vector<Warning> close_quarters() const;

  const Scene* scene_;
  FluidSettings fluid_;
  Ambient ambient_;
  std::vector<Part> parts_;
  int values_;
  Vector couples_;  ///< per value of turning; the second of each pair is idle
  double resistance_ = infinity;
  DofMap free_values_;

  Instant time_;
  Vector placed_at_;
  std::vector<WetNode> nodes_;
  Mobility mobility_;
  Vector residual_;
  mutable SparseMatrix matrix_;  ///< made only when it is to be factorized
};

SlenderMedium::SlenderMedium(const MediumContext& context, const SlenderSettings& settings)
    : scene_(&context.scene),
      fluid_{.viscosity = settings.viscosity, .ambient = context.fluid.ambient},
      ambient_(fluid_, context.scene, context.end_time),
      parts_(round_parts(context.scene, context.bodies, settings.shapes)),
      values_(count_values(parts_)),
      mobility_(settings.viscosity, has_wall()) {
  for (const auto& body : context.bodies) resistance_ = std::min(resistance_, settings.viscosity * body->resolution());
  std::vector<double> couples;
  for (const Part& part : parts_) {
    for (int k = 0; k < 4 && !part.is_sphere(); ++k)
      couples.insert(couples.end(), 2,
                     couple_of_tube(context.bodies[part.body]->length(), part.radius) * settings.viscosity *
                         gauss4_weights[k] * part.length);
  }
  couples_ = Eigen::Map<Vector>(couples.data(), length_of(couples));
  free_values_ = DofMap(2 * values_ + length_of(couples));
  for (int k = 0; k < values_; ++k) free_values_.set_free(values_ + k, resistance_);
}

void SlenderMedium::add_couple(const Part::Node& node, int dof, const Vector& q) {
  const Station& station = node.point.station();
  const Frame frame(station.derivative(q));
  const double radius = node.radius / blob_per_tube;
  nodes_.push_back({dof, station.first, ElementRows::Zero()});
  nodes_.back().induced.row(0) = radius * spread(station.slope, frame.angle_gradient());
  if (!ambient_.is_zero())
    free_values_.offset[dof] = radius * frame.t.dot(ambient_.gradient(node.place, time_) * frame.n);
}

bool SlenderMedium::place(const Vector& q, Instant t, Vector& flow) {
  // It is only a guess, and that of a damaged checkpoint may not fit.
  if (flow.size() > 0 && flow.size() != free_values_.offset.size()) flow.setZero(free_values_.offset.size());
  time_ = t;
  if (placed_at_.size() == 0 || q != placed_at_) {
    place_parts(parts_, q);
    mobility_.assemble(parts_);
    placed_at_ = q;
  }
  nodes_.clear();
  for (int dof = 2 * values_; const Part& part : parts_) {
    for (const Part::Node& node : part.nodes) {
      nodes_.push_back({node.first_value, node.point.first_coordinate(), node.point.induced_velocity(q)});
      free_values_.offset.segment<2>(node.first_value) = -ambient_.velocity(node.place, t);
      if (!part.is_sphere()) add_couple(node, std::exchange(dof, dof + 2), q);
    }
  }
  return false;
}

void SlenderMedium::tangent_times(const Vector& v, Vector& result) const {
  result.resize(v.size());
  result.head(values_) = v.segment(values_, values_);
  result.segment(values_, values_) = v.head(values_) - mobility_.times(v.segment(values_, values_));
  result.tail(couples_.size()) = couples_.cwiseProduct(v.tail(couples_.size()));
}

const SparseMatrix& SlenderMedium::tangent_matrix() const {
  const auto are_together = [&](int a, int b) {
    return values_ <= most_values_together || parts_[a].body == parts_[b].body;
  };
  matrix_.resize(free_values_.offset.size(), free_values_.offset.size());
  for (int row = 0; row < values_; ++row) {
    matrix_.startVec(row);
    matrix_.insertBack(row, row) = pivot_shift * resistance_;
    matrix_.insertBack(row, values_ + row) = 1;
  }
  for (int own = 0, first = 0; own < length_of(parts_); ++own) {
    while (!are_together(first, own)) ++first;
    for (int k = 0; k < parts_[own].values; ++k) {
      const int row = parts_[own].first_value + k;
      matrix_.startVec(values_ + row);
      matrix_.insertBack(values_ + row, row) = 1;
      for (int other = first; other < length_of(parts_) && are_together(own, other); ++other) {
        for (int j = 0, column = parts_[other].first_value; j < parts_[other].values; ++j, ++column)
          matrix_.insertBack(values_ + row, values_ + column) =
              -(other <= own ? mobility_.rows_of(own)(k, column) : mobility_.rows_of(other)(j, row));
      }
    }
  }
  for (int k = 0; k < length_of(couples_); ++k) {
    matrix_.startVec(2 * values_ + k);
    matrix_.insertBack(2 * values_ + k, 2 * values_ + k) = couples_[k];
  }
  matrix_.finalize();
  return matrix_;
}

MediumPowers SlenderMedium::powers(const Vector& flow) const {
  const Eigen::Index turns = couples_.size();
  return {.dissipation = flow.head(values_).dot(residual_.head(values_)) + flow.tail(turns).dot(residual_.tail(turns)),
          .input = residual_.dot(free_values_.offset)};
}

std::vector<Warning> SlenderMedium::close_quarters() const {
  std::vector<Warning> warnings;
  const auto warn = [&](int body, const std::string& other) {
    warnings.push_back(
        {"slender film",
         scene_->title(body, -1) + " is so close to " + other +
             " that 'slender_body' underrates the resistance of the film between them, so it moves there too easily"});
  };
  std::vector<double> low_lengths(scene_->outlines.size(), 0.0);
  for (const Part& part : parts_) {
    if (has_wall() && part.center.y() < least_height_of_tube * part.radius) low_lengths[part.body] += part.length;
    if (!part.is_sphere()) continue;
    if (has_wall() && part.center.y() < (1 + 2 * least_gap_of_sphere) * part.radius) warn(part.body, "the wall");
    for (const Part* other = &part + 1; other != parts_.data() + parts_.size(); ++other) {
      if (other->is_sphere() &&
          (other->center - part.center).norm() < (1 + least_gap_of_sphere) * (part.radius + other->radius))
        warn(part.body, scene_->title(other->body, -1));
    }
  }
  for (int body = 0; body < length_of(low_lengths); ++body) {
    if (low_lengths[body] > scene_->outlines[body].length / 4) warn(body, "the wall");
  }
  return warnings;
}

std::unique_ptr<PointFlow> SlenderMedium::point_flow(const Vector& q, const Vector& flow) const {
  std::vector<Part> parts = parts_;
  place_parts(parts, q);
  const bool fits = flow.size() == free_values_.offset.size();
  return std::make_unique<SlenderFlow>(std::move(parts),
                                       fits ? Vector(flow.segment(values_, values_)) : Vector::Zero(values_),
                                       fluid_.viscosity, has_wall());
}

std::optional<FlowPicture> SlenderMedium::picture(const Vector& q, const Vector& flow, FrameTime moment) const {
  Background behind = existing(background());
  if (!moment.holds_flow) behind.t = moment.t;
  FlowField field = field_on_grid(*point_flow(q, flow), behind, *scene_, q, fluid_.viscosity);
  for (int k = 0; k < length_of(field.positions); ++k) field.pressure[k] += behind.pressure(field.positions[k]);
  return FlowPicture{{}, std::move(field)};
}

}  // namespace

MediumChoice slender_body(SlenderSettings settings) {
  const double drag = usual_drag * settings.viscosity;
  MediumChoice choice = with_drag(drag, [settings = std::move(settings)](const MediumContext& context) {
    return std::make_unique<SlenderMedium>(context, settings);
  });
  choice.is_round = true;
  // A line feels no motion that is shorter than its radius. A thread of the fluid itself resists like this sheet.
  choice.inner_viscosity = [=](double thickness) { return drag * thickness / 5; };
  return choice;
}

}  // namespace rodfsi
