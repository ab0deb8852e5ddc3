#pragma once

#include <array>
#include <functional>
#include <optional>
#include <vector>

#include "core/function.h"
#include "geometry/plane/box_tree.h"

namespace rodfsi {

/// One or two formulas over a line or a plane. A value that does not exist is not finite.
struct SurveyedField {
  std::function<Vec2(const Vec2&)> value;
  std::function<std::array<Range, 2>(const Box&)> bounds;

  /// The function must outlive it.
  [[nodiscard]] static SurveyedField of(const VectorFunction& function, Instant t);
};

/// A triangle, or a segment whose last two corners are the same.
struct Patch {
  std::array<Vec2, 3> corners;
  double weight;  ///< its length or its area, times how much it matters
  int root = 0;   ///< the patch that it is a part of
  int depth = 0;  ///< how often that was halved for it

  [[nodiscard]] bool is_segment() const { return corners[1] == corners[2]; }
  [[nodiscard]] Vec2 middle() const {
    return is_segment() ? Vec2((corners[0] + corners[1]) / 2) : Vec2((corners[0] + corners[1] + corners[2]) / 3);
  }
};

struct SurveySettings {
  double tolerance;  ///< of the integral of what quadratic patches miss, over that of the field's size
  std::optional<Vec2> base = Vec2::Zero();  ///< that size is measured from this, or else from the field's median
  double least_integral = 0;
  int most_splits = 100'000;
};

struct Survey {
  struct Part {
    Patch patch;
    Vec2 mean;
    double share;  ///< of its root's size, that a patch there should have; may be infinite
  };

  std::vector<Part> parts;
  bool is_resolved = true;  ///< within the limit of work
  Vec2 base = Vec2::Zero();
  double integral = 0;  ///< of the field's size
};

/// Halves the patches, the worst first, until quadratics follow the field on them. Its bounds tell where the samples
/// may have missed something, so no feature is too narrow.
[[nodiscard]] Survey survey(const SurveyedField& field, const std::vector<Patch>& roots,
                            const SurveySettings& settings);

}  // namespace rodfsi
