#include "spatial/rod/spatial_rod.h"
#include <fmt/format.h>
#include "body/rod/facts.h"
#include "body/rod/forces/gauss_values.h"
#include "body/rod/shape/outline.h"
#include "core/gauss.h"
#include "spatial/rod/spatial_feedback.h"

namespace rodfsi {
namespace {

/// A twist moves no point of the centreline. In errors it counts as a turn of this share of the length.
constexpr double twist_lever = 0.125;

int count_motors(const RodSettings& rod) {
  return static_cast<int>(
      std::ranges::count_if(rod.ends, [](const EndSettings& end) { return end.motor.has_value(); }));
}

}  // namespace

SpatialRod::SpatialRod(RodSettings settings, int first_coordinate, int first_inner, VectorFunction magnetic_field)
    : SpatialBody(facts_of(settings, first_coordinate), spatial_node_size - spatial_stride + count_motors(settings),
                  RoundShape(settings), std::move(magnetic_field)),
      settings_(std::move(settings)),
      stretching_(stretching_rule(*this, settings_)),
      stiffnesses_(3, 2 * elements()),
      reference_strains_(3, 2 * elements()),
      initial_(first_shape()) {
  for (int row = 0; const Function& stiffness :
                    {settings_.twist.stiffness, settings_.lateral.stiffness, settings_.bending_stiffness}) {
    bending_ = make_rule(*this, stiffness, settings_.thickness, gauss2_positions, std::array{0.5, 0.5});
    for (int k = 0; k < stiffnesses_.cols(); ++k) stiffnesses_(row, k) = bending_.points[k].stiffness;
    ++row;
  }

  // Cubics miss a shape a little. With their own strains as the reference, a rod in it is exactly at rest.
  const Vector reference =
      unstretched_shape(settings_.twist.reference, settings_.lateral.reference, settings_.reference_curvature);
  for (int element = 0; element < elements(); ++element) {
    const int first = spatial_stride * element;
    const double h = element_length(element);
    reference_strains_.middleCols<2>(2L * element) = ElementStrains(first, h, reference).at_points();
    if (settings_.ring)
      stretching_.points[3 * element + 1].reference =
          SpatialStation::in_element(first, 0.5, h).value(SpatialStation::slope, initial_).norm();
  }

  if (settings_.feedback.empty()) return;
  feedback_ = std::make_unique<Feedback>(*this, settings_, first_inner, readings, [this](const Stage& stage) {
    const SpatialElasticity plain(*this, {});
    return Vector(SpatialFeedback(*this, stage, {}, plain).values_at(stage.start));
  });
}

int SpatialRod::coordinates_for(const RodSettings& settings) {
  return spatial_stride * settings.element_count() + spatial_node_size + count_motors(settings);
}

int SpatialRod::anchor() const {
  if (settings_.ends[rod_start].support != Support::free) return 0;
  return settings_.ends[rod_end].support != Support::free ? elements() : elements() / 2;
}

Eigen::Matrix3Xd SpatialRod::spontaneous_strains(Instant t) const {
  Eigen::Matrix3Xd values(3, 3 * elements());
  values.row(0) = gauss_values(*this, settings_.twist.spontaneous, t);
  values.row(1) = gauss_values(*this, settings_.lateral.spontaneous, t);
  values.row(2) = -gauss_values(*this, settings_.spontaneous_curvature, t);
  return values;
}

SpatialStation SpatialRod::station_at(double s) const {
  const int element = element_at(s);
  return station(element, (s - nodes()[element]) / element_length(element));
}

double SpatialRod::half_width(double s) const {
  return rodfsi::half_width(settings_, s);
}

Vec3 SpatialRod::center_in_space(const Vector& q) const {
  const Vec3 start = q.segment<3>(node(0));
  Vec3 sum = Vec3::Zero();
  for (int k = 0; k < elements(); ++k) {
    const double h = element_length(k);
    sum += h / 2 * ((q.segment<3>(node(k)) - start) + (q.segment<3>(node(k + 1)) - start)) +
           h * h / 12 * (q.segment<3>(node(k) + 3) - q.segment<3>(node(k + 1) + 3));
  }
  return start + sum / length();
}

double SpatialRod::farthest_move(const Vector& change) const {
  double farthest = 0;
  for (int k = 0; k <= elements(); ++k) {
    const double lever = std::max(element_length(std::max(k - 1, 0)), element_length(std::min(k, elements() - 1))) / 4;
    const double tilt = change.segment<3>(node(k) + 3).norm();
    // A tilt turns the director too, but by no more than the slope.
    farthest = std::max({farthest, change.segment<3>(node(k)).norm() + lever * tilt,
                         twist_lever * length() * (change.segment<3>(node(k) + 6).norm() - tilt)});
  }
  return farthest;
}

void SpatialRod::set_norm_weights(Vector& weights) const {
  weights.segment(first_coordinate(), coordinates()).setConstant(0.25 / std::pow(elements(), 1.5));
  for (int k = 0; k <= elements(); ++k) {
    const double share = element_length(std::min(k, elements() - 1)) / length();
    weights.segment<spatial_node_size>(node(k)) << Vec3::Constant(1 / length()), Vec6::Constant(share / 4);
    weights.segment<spatial_node_size>(node(k)) *= std::sqrt(share);
  }
}

double SpatialRod::largest_turn(const Vector& change) const {
  double largest = 0;
  for (int k = 0; k <= elements(); ++k)
    largest = std::max({largest, change.segment<3>(node(k) + 3).norm(), change.segment<3>(node(k) + 6).norm()});
  return largest;
}

double SpatialRod::largest_stretch(const Vector& from, const Vector& to) const {
  double largest = 0;
  for (int k = 0; k <= elements(); ++k)
    largest =
        std::max(largest, std::abs(std::log(to.segment<3>(node(k) + 3).norm() / from.segment<3>(node(k) + 3).norm())));
  return largest;
}

void SpatialRod::require_possible(const Vector& q) const {
  for (int element = 0; element < elements(); ++element) {
    const double s = nodes()[element] + element_length(element) / 2;
    const auto fail = [&](const char* what, const char* remedy) {
      throw StepFailure(fmt::format("rod '{}' {} near s = {:.4g}", name(), what, s), remedy);
    };
    for (const double u : {0.0, 0.5, 1.0}) {
      const Triad frame = station(element, u).triad(q);
      if (!(frame.stretch > 0.05))
        fail("is crushed to nothing", "raise its 'stiffness.axial', or lower its loads or 'time.step'");
      if (!(frame.width > std::abs(frame.lean) / 2))
        fail("turns too far in one step", "lower 'time.step', or the loads");
    }
    const Vec3 strain = strains(element, q).at(0.5);
    if (strain.norm() * element_length(element) > 1.5 * pi)
      fail("bends or twists by most of a turn in one element", "raise its 'elements'");
    if (strain.tail<2>().norm() * bending_.points[2L * element].thickness / 2 >
        0.98 * station(element, 0.5).triad(q).stretch)
      fail("is bent tighter than its radius",
           "lower its 'thickness', its 'spontaneous.curvature' or its loads, or raise 'stiffness.bending'");
  }
}

std::vector<Warning> SpatialRod::warnings(const Vector& q, double /*pressure*/) const {
  for (int element = 0; element < elements(); ++element) {
    const double turn = strains(element, q).at(0.5).norm() * element_length(element);
    if (turn < 100 * degree) continue;
    return {{"coarse rod", fmt::format("one element of rod '{}' bends or twists by {:.0f} degrees, more than it can "
                                       "resolve; raise its 'elements' from {}",
                                       name(), turn / degree, settings_.elements)}};
  }
  return {};
}

}  // namespace rodfsi
