#include "case/given.h"

#include "rod/rod.h"

namespace rodfsi {

Bodies Given::make_bodies(const std::vector<RodSettings>& completed) const {
  Bodies bodies;
  for (const RodSettings& rod : completed) bodies.push_back(std::make_shared<Rod>(rod, coordinates_of(bodies)));
  for (const GivenBody& body : other_bodies) bodies.push_back(body.make(coordinates_of(bodies)));
  return bodies;
}

}  // namespace rodfsi
