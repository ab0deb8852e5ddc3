#pragma once

#include <optional>
#include <vector>

#include "geometry/root.h"

namespace rodfsi {

/// The bodies of a simulation: the domain, and the rods with their outlines and roots.
struct Scene {
  Domain domain;
  std::vector<Rod> rods;
  Vector initial;  ///< coordinates at t = 0
  std::vector<std::optional<Root>> roots;
  std::vector<Outline> outlines;

  Scene(Domain walls, const std::vector<RodSettings>& settings);
  Scene(const Scene&) = delete;
  Scene& operator=(const Scene&) = delete;
  ~Scene() = default;

  /// Of all rods: infinite and zero if there is none.
  [[nodiscard]] double least_thickness() const;
  [[nodiscard]] double greatest_length() const;

  /// Whether any rod has constant thickness, and so feels the pressure's level.
  [[nodiscard]] bool can_change_area() const;

  /// For messages: the rod if there is one, or else the boundary.
  [[nodiscard]] std::string title(int rod, int boundary) const {
    return rod >= 0 ? "rod '" + rods[rod].name() + "'" : domain.boundaries[boundary].title();
  }
};

}  // namespace rodfsi
