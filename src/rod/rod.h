#pragma once

#include <vector>

#include "rod/hermite.h"
#include "rod/settings.h"

namespace rodfsi {

struct GaussPoint {
  double s;
  double weight;
  Station station;
  double thickness;
  double axial_stiffness;
  double bending_stiffness;
  double reference_stretch;
  double reference_curvature;
  Vec2 magnetization;  ///< tangential, normal
};

/// A rod divided into Hermite elements. Its coordinates are a slice of the vector q of all rods.
class Rod {
 public:
  Rod(RodSettings settings, int first_coordinate);

  [[nodiscard]] const RodSettings& settings() const { return settings_; }
  [[nodiscard]] const std::string& name() const { return settings_.name; }
  [[nodiscard]] double length() const { return settings_.length; }
  [[nodiscard]] int elements() const { return length_of(nodes_) - 1; }

  /// The arc length of each node.
  [[nodiscard]] const std::vector<double>& nodes() const { return nodes_; }
  [[nodiscard]] int element_at(double s) const;
  [[nodiscard]] double element_length(int element) const { return nodes_[element + 1] - nodes_[element]; }

  /// Of the elements away from short features.
  [[nodiscard]] double plain_element_length() const { return length() / settings_.elements; }
  [[nodiscard]] double least_thickness() const { return least_thickness_; }
  [[nodiscard]] double greatest_thickness() const { return greatest_thickness_; }

  [[nodiscard]] int first_coordinate() const { return first_; }
  [[nodiscard]] int coordinates() const { return node_coordinates * (elements() + 1); }
  [[nodiscard]] int node(int k) const { return first_ + node_coordinates * k; }
  [[nodiscard]] int end_node(int end) const { return node(end * elements()); }

  /// Three an element, in order of s.
  [[nodiscard]] const std::vector<GaussPoint>& gauss_points() const { return gauss_points_; }
  [[nodiscard]] Station station(double s) const { return station(element_at(s), s); }
  [[nodiscard]] Station station(int element, double s) const;

  void set_initial_shape(Vector& q) const;

  /// The mean of the centreline over s.
  [[nodiscard]] Vec2 center(const Vector& q) const;

 private:
  /// The coordinates of this rod alone.
  [[nodiscard]] Vector shape_of(const Function& curvature, const Vec2& position, double angle) const;
  void take_reference_from_elements();

  RodSettings settings_;
  int first_;
  std::vector<double> nodes_;
  double least_thickness_ = infinity;
  double greatest_thickness_ = 0;
  std::vector<GaussPoint> gauss_points_;
};

[[nodiscard]] Vector initial_coordinates(const std::vector<Rod>& rods);

/// The largest distance that a change of the coordinates moves a rod, in lengths of that rod.
[[nodiscard]] double relative_distance(const std::vector<Rod>& rods, const Vector& change);

/// The largest change of any slope: about the angle by which a rod turns there, in radians.
[[nodiscard]] double largest_turn(const Vector& change);

}  // namespace rodfsi
