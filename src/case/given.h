#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "case/case.h"

namespace rodfsi {

enum class Spacing { equal, fitted };

struct GivenRod {
  RodSettings settings;  ///< without its elements and features
  Automatic<int> elements;
  Automatic<Spacing> spacing;
  std::vector<FunctionOfTime> functions_of_time;
  int first_copy = 0;  ///< the first rod that the same entry made
  Place place;
};

/// What a body asks of the defaults.
struct Demands {
  double mesh_size = infinity;      ///< on its outline
  double coarsest_mesh = infinity;  ///< a user's larger size gets a warning
  double contact_gap = infinity;
  double contact_force = 0;
  double frequency = 0;  ///< of its forcing
};

/// A body that has nothing left to choose.
struct GivenBody {
  std::function<std::shared_ptr<const Body>(int first_coordinate)> make;
  Demands demands;
  Place place;
};

/// A formula of columns whose names are still to be checked.
struct GivenQuantity : NamedQuantity {
  Place place;
};

/// A case as its file gives it, with the places that checks point to. Nothing changes it once it is read.
struct Given {
  Path folder;  ///< of the case file
  Model model;  ///< without its bodies, and without what the automatic keys decide
  std::vector<GivenRod> rods;
  std::vector<GivenBody> other_bodies;
  std::vector<Probe> probes;
  std::vector<GivenQuantity> columns;
  std::vector<GivenQuantity> results;
  std::optional<GivenQuantity> condition;
  int shapes = 0;
  Path directory;
  GeometryCopy geometry;
  double drawn_scale = 1;  ///< what the geometry file says of itself

  struct {
    Automatic<double> file_scale;
    Automatic<double> contact_gap;
    Automatic<double> contact_force;
    Automatic<double> mesh_near;
    Automatic<double> mesh_far;
    Automatic<double> mesh_growth;
    Automatic<Scheme> scheme;
    Automatic<double> time_tolerance;
    Automatic<double> max_step;
    Automatic<double> period;
    Automatic<double> solver_tolerance;
    Automatic<double> output_every;
    Automatic<Vec2> output_average;
  } automatic;

  struct {
    Place domain;
    std::vector<Place> loops;
    std::vector<Place> boundaries;
    std::vector<Place> probes;
    Place mesh;
    Place contact;
    std::vector<std::pair<std::string, Place>> names;  ///< of all that has columns, apart from the boundaries
  } places;

  bool domain_is_valid = true;
  bool rods_are_valid = true;
  std::vector<std::string> keys_without_effect;
  std::vector<std::string> warnings;

  [[nodiscard]] bool has_bodies() const { return !rods.empty() || !other_bodies.empty(); }

  /// The rods come first.
  [[nodiscard]] const Place& place_of_body(int k) const {
    return k < length_of(rods) ? rods[k].place : other_bodies[k - length_of(rods)].place;
  }

  /// With the rods' settings completed.
  [[nodiscard]] Bodies make_bodies(const std::vector<RodSettings>& completed) const;
};

}  // namespace rodfsi
