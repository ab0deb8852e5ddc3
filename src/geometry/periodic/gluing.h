#pragma once

#include <stdexcept>
#include <string>

#include "geometry/domain.h"

namespace rodfsi {

/// Periodic sides that cannot be joined. The message gives the remedy.
class BadPeriod : public std::runtime_error {
 public:
  BadPeriod(int at_fault, const std::string& message) : std::runtime_error(message), boundary(at_fault) {}

  int boundary;
};

/// Joins each periodic side to the one that is a shifted copy of it, and so finds the lattice. The rest of the outer
/// loop then makes two endless walls, or none, and holes where the sides cut through a solid. Those are added as the
/// last loops. Throws a BadPeriod.
void glue_periodic_sides(Domain& domain);

}  // namespace rodfsi
