#pragma once

#include <string>
#include <vector>

#include "case/case.h"
#include "case/scales.h"

namespace rodfsi {

/// A case while it is being read, with the places that later checks point to.
struct Draft {
  Case& result;
  Model& model;
  Path folder;  ///< of the case file

  Place domain_place;
  Place fluid_place;
  std::vector<Place> loop_places;
  std::vector<Place> boundary_places;
  std::vector<Place> rod_places;
  std::vector<Place> probe_places;
  Place mesh_place;
  Place step_place;
  Place contact_place;

  double file_scale = 0;        ///< 0 unless the case or its geometry file gives one
  std::vector<int> first_copy;  ///< of each rod: the first rod that the same entry made
  std::vector<RodScales> scales;
  bool domain_is_valid = true;
  bool rods_are_valid = true;
  std::vector<std::string> keys_without_effect;
};

/// The sections of a case, each in the file of its name. They are read in this order.
void declare_domain(Keys& keys, Draft& draft);
void declare_fluid(Keys& keys, Draft& draft);
void declare_rods(Keys& keys, Draft& draft);
void declare_numerics(Keys& keys, Draft& draft);
void declare_output(Keys& keys, Draft& draft);

}  // namespace rodfsi
