#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "body/rigid/rigid_body.h"
#include "case/case.h"
#include "transport/polymer/root.h"
#include "transport/species/settings.h"

namespace rodfsi {

enum class Spacing { equal, fitted };

struct ParsedRod {
  RodSettings settings;  ///< without its elements and features
  Automatic<int> elements;
  Automatic<Spacing> spacing;
  Automatic<Integration> integration;
  std::vector<FunctionOfTime> functions_of_time;
  int first_copy = 0;  ///< the first rod that the same entry made
  Place place;
  std::array<std::string, 2> attached_to;
  std::array<Place, 2> attachments;
  std::vector<std::string> variable_names;
  std::shared_ptr<const Waveform> waveform;
  double beat_period = 0;  ///< of that, in the case's time
  bool follows_base = false;
};

struct ParsedBody {
  RigidSettings settings;
  double radius = 0;  ///< of a circle
  std::vector<FunctionOfTime> functions_of_time;
  int first_copy = 0;
  Place place;
};

struct ParsedTracers {
  std::string name;
  std::vector<Vec3> points;
  bool is_grid = false;
  Place place;
};

/// A formula of time whose places only the finished scene tells, on a boundary or with -1 anywhere in the fluid.
struct ParsedSignal {
  Function function;
  int boundary;
};

/// A formula of columns whose names are still to be checked.
struct ParsedQuantity : NamedQuantity {
  Place place;
};

struct ParsedVariable {
  struct Switch {
    ParsedQuantity when;
    ParsedQuantity to;
  };

  std::string name;
  Place place;
  double initial = 0;
  std::optional<ParsedQuantity> rate;
  std::vector<Switch> switches;
};

/// A case as its file gives it, with the places that checks point to. Nothing changes it once it is laid out.
struct ParsedCase {
  Path folder;  ///< of the case file
  Model model;  ///< without its bodies, and without what the automatic keys decide
  std::vector<ParsedRod> rods;
  std::vector<ParsedBody> bodies;  ///< the rigid ones
  std::optional<PolymerSettings> polymer;
  double slender_viscosity = 0;
  std::vector<Probe> probes;
  SpeciesList species;
  std::vector<ParsedSignal> scene_signals;
  bool mesh_follows_species = true;
  std::vector<ParsedTracers> tracers;
  std::vector<ParsedVariable> variables;
  /// The model's, while it is being filled in.
  std::shared_ptr<VariableHistory> estimate = std::make_shared<VariableHistory>();
  DataFiles data;
  /// By their files, their settings and their period.
  std::map<std::tuple<std::vector<std::string>, TraceSettings, double>, std::shared_ptr<const Waveform>> fits;
  std::vector<ParsedQuantity> columns;
  std::vector<ParsedQuantity> results;
  std::optional<ParsedQuantity> condition;
  int shapes = 0;
  Path directory;
  GeometryCopy geometry;
  std::shared_ptr<GmshReadings> readings;
  int drawn_loops = 0;              ///< those that come before the listed obstacles
  double shortest_bump = infinity;  ///< the wet length of an obstacle on the outer wall
  double drawn_scale = 1;           ///< what the geometry file says of itself

  struct {
    Automatic<double> accuracy;
    Automatic<double> file_scale;
    Automatic<double> contact_gap;
    Automatic<double> contact_force;
    Automatic<double> mesh_near;
    Automatic<double> mesh_far;
    Automatic<double> mesh_growth;
    Automatic<double> mesh_tolerance;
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
    Place viscosity;
    Place polymer;
    Place permeability;
    Place slender_body;
    Place ambient;
    Place mesh;
    Place contact;
    Place time;
    std::vector<std::pair<std::string, Place>> names;  ///< of all that has columns, apart from the boundaries
  } places;

  bool domain_is_valid = true;
  bool rods_are_valid = true;  ///< and the rigid bodies
  std::vector<std::string> keys_without_effect;
  std::vector<std::string> warnings;

  [[nodiscard]] bool has_bodies() const { return !rods.empty() || !bodies.empty(); }

  /// For messages: the medium, if it has no mesh, with the verb that fits.
  [[nodiscard]] std::string meshless(const std::string& verb_of_one, const std::string& verb_of_two) const {
    return model.medium.is_round ? "'slender_body' " + verb_of_one : "friction and drag " + verb_of_two;
  }

  /// A few, around the bodies and the landmarks.
  [[nodiscard]] std::vector<Arguments> places_in_scene() const;

  /// The rods come first.
  [[nodiscard]] const Place& place_of_body(int k) const {
    return k < length_of(rods) ? rods[k].place : bodies[k - length_of(rods)].place;
  }

  /// With the rods' settings completed.
  [[nodiscard]] PlanarBodies make_bodies(std::vector<RodSettings> completed) const;
  [[nodiscard]] SpatialParts make_spatial_bodies(std::vector<RodSettings> completed) const;
};

}  // namespace rodfsi
