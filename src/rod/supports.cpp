#include "rod/supports.h"

namespace rodfsi {

DofMap supported_velocities(const std::vector<Rod>& rods, const Vector& initial, const Vector& base, double gamma,
                            double t) {
  DofMap map(length_of(base));
  const EndSettings unsupported;
  const Arguments now{.t = t};
  for (const Rod& rod : rods) {
    const double slope_unit = 1 / rod.plain_element_length();
    for (int k = 0; k <= rod.elements(); ++k) {
      const bool at_end = k == 0 || k == rod.elements();
      const EndSettings& end = at_end ? rod.settings().ends[k / rod.elements()] : unsupported;
      const int position = rod.node(k);
      const int slope = position + 2;

      if (end.support == Support::free) {
        map.set_free(position);
        map.set_free(position + 1);
      } else if (end.driven_position) {
        map.offset.segment<2>(position) = ((*end.driven_position)(now)-base.segment<2>(position)) / gamma;
      }

      if (end.support != Support::clamped) {
        map.set_free(slope, slope_unit);
        map.set_free(slope + 1, slope_unit);
      } else if (end.driven_angle_degrees) {
        const Vec2 tangent = direction((*end.driven_angle_degrees)(now)*degree);
        map.set_free_along(slope, slope_unit * tangent);
        map.offset.segment<2>(slope) = -cross(tangent, base.segment<2>(slope)) / gamma * perp(tangent);
      } else {
        map.set_free_along(slope, slope_unit * initial.segment<2>(slope));
      }
    }
  }
  return map;
}

}  // namespace rodfsi
