#include <fmt/format.h>

#include <algorithm>

#include "body/rod/rod.h"
#include "body/rod/shape/outline.h"

namespace rodfsi {
namespace {

constexpr double least_stretch = 0.05;
constexpr double squeezed = 0.6;
constexpr double least_squeeze = 1e-3;

/// An element bends further than a cubic can follow.
std::optional<std::string> coarse_warning(const Rod& rod, const Vector& q) {
  for (int k = 0; k < rod.elements(); ++k) {
    const double turn = std::abs(angle_between(q.segment<2>(rod.node(k) + 2), q.segment<2>(rod.node(k + 1) + 2)));
    if (turn < 100 * degree) continue;
    return fmt::format(
        "one element of rod '{}' bends by {:.0f} degrees, more than it can resolve; raise its 'elements' from {}",
        rod.name(), turn / degree, rod.settings().elements);
  }
  return std::nullopt;
}

/// The pressure around a rod of constant thickness changes its length noticeably.
std::optional<std::string> squeeze_warning(const Rod& rod, double pressure) {
  if (rod.keeps_area() || pressure == 0 || rod.settings().has_prescribed_shape) return std::nullopt;
  double strain = 0;  // per pressure
  for (const StrainPoint& point : rod.stretching().points)
    strain += point.weight / rod.length() * point.thickness / point.stiffness;
  for (const int end : both_ends) {
    // The paper's head stretches with the very end, which takes its load on a ninth of an element.
    const EndSettings& tip = rod.settings().ends[end];
    if (tip.shape != EndShape::head || tip.rigid) continue;
    const double area = end_area(rod.settings(), end).area;
    strain = std::max(strain, 9 * area / rod.resolution() / rod.settings().axial_stiffness(end * rod.length()));
  }
  strain *= std::abs(pressure);
  if (strain < least_squeeze) return std::nullopt;
  return fmt::format(
      "the pressure of {:.4g} around rod '{}' squeezes or stretches it by {:.2g}%, so its motion depends on the "
      "pressure's level; if that is not meant, use 'section: constant-area'",
      pressure, rod.name(), 100 * strain);
}

}  // namespace

/// It is neither crushed nor bent tighter than its half thickness.
void Rod::require_possible(const Vector& q) const {
  constexpr int samples = 4;
  for (int k = 0; k < samples * elements(); ++k) {
    const int element = k / samples;
    const double s = nodes()[element] + (k % samples + 0.5) * element_length(element) / samples;
    const Station at = station(element, s);
    const Frame frame(at.derivative(q));
    if (!(frame.b > least_stretch)) {
      throw StepFailure(fmt::format("rod '{}' is crushed to nothing near s = {:.4g}", name(), s),
                        "raise its 'stiffness.axial', or lower its loads or 'time.step'");
    }
    const double half = settings_.thickness(s) / 2 / (keeps_area() ? frame.b : 1);
    if (std::abs(frame.turning_rate(at.second_derivative(q))) * half < 0.98 * frame.b) continue;
    throw StepFailure(
        fmt::format("rod '{}' is bent tighter than its half thickness near s = {:.4g}, so its outline folds", name(),
                    s),
        frame.b < squeezed
            ? "it is squeezed short there, as a hinge that snaps can be; raise its 'stiffness.axial', or bend it more "
              "slowly"
            : "lower its 'thickness', its 'spontaneous.curvature' or its loads, or raise 'stiffness.bending'");
  }
}

std::vector<Warning> Rod::warnings(const Vector& q, double pressure) const {
  std::vector<Warning> found;
  if (const auto text = coarse_warning(*this, q)) found.push_back({"coarse rod", *text});
  if (const auto text = squeeze_warning(*this, pressure)) found.push_back({"squeeze", *text});
  return found;
}

}  // namespace rodfsi
