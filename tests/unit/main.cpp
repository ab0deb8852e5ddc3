#include <gmock/gmock.h>

#include "algebra/newton/petsc_session.h"

int main(int argc, char** argv) {
  testing::InitGoogleMock(&argc, argv);
  const rodfsi::PetscSession petsc;
  return RUN_ALL_TESTS();
}
