#include "case/given.h"

#include "rigid/rigid_body.h"
#include "rod/rod.h"

namespace rodfsi {

Bodies Given::make_bodies(std::vector<RodSettings> completed) const {
  int of_rods = 0;
  for (const RodSettings& rod : completed) of_rods += node_coordinates * (rod.element_count() + 1);
  Bodies rigid;
  for (const GivenBody& body : bodies)
    rigid.push_back(std::make_shared<RigidBody>(body.settings, std::max(coordinates_of(rigid), of_rods)));

  Bodies all;
  for (RodSettings& rod : completed) {
    for (EndSettings& end : rod.ends) {
      if (end.host) end.host->first_coordinate = rigid[end.host->body - length_of(rods)]->first_coordinate();
    }
    all.push_back(std::make_shared<Rod>(std::move(rod), coordinates_of(all)));
  }
  all.insert(all.end(), rigid.begin(), rigid.end());
  return all;
}

}  // namespace rodfsi
