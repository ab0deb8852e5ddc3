#include "rod/rod.h"

namespace rodfsi {

/// Slopes are measured per element length.
void Rod::add_unknowns(const Stage& stage, const Vector& initial, DofMap& velocity) const {
  const EndSettings unsupported;
  const Arguments now{.t = stage.end_time};
  const double slope_unit = 1 / resolution();
  for (int k = 0; k <= elements(); ++k) {
    const bool at_end = k == 0 || k == elements();
    const EndSettings& end = at_end ? settings_.ends[k / elements()] : unsupported;
    const int position = node(k);
    const int slope = position + 2;

    if (end.support == Support::free) {
      velocity.set_free(position);
      velocity.set_free(position + 1);
    } else if (end.driven_position) {
      velocity.offset.segment<2>(position) =
          ((*end.driven_position)(now)-stage.base.segment<2>(position)) / stage.gamma;
    }

    if (end.support != Support::clamped) {
      velocity.set_free(slope, slope_unit);
      velocity.set_free(slope + 1, slope_unit);
    } else if (end.driven_angle_degrees) {
      const Vec2 tangent = direction((*end.driven_angle_degrees)(now)*degree);
      velocity.set_free_along(slope, slope_unit * tangent);
      velocity.offset.segment<2>(slope) = -cross(tangent, stage.base.segment<2>(slope)) / stage.gamma * perp(tangent);
    } else {
      velocity.set_free_along(slope, slope_unit * initial.segment<2>(slope));
    }
  }
}

}  // namespace rodfsi
