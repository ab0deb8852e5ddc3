#pragma once

#include "algebra/newton/newton_krylov.h"
#include "coupling/coupled_system.h"

namespace rodfsi {

enum class Coupling { monolithic, reduced };

struct SolverSettings {
  Coupling coupling = Coupling::monolithic;
  DirectSolver factorization = DirectSolver::automatic;
  double tolerance = 0;
};

/// Whether a guess is close enough for Newton's method.
enum class Start { near, far };

/// A solved step.
struct Solution {
  Motion motion;
  int iterations = 0;
  MediumPowers medium;
  CoupledSystem::Balance balance;
  double stabilization_power = 0;
  double input_power = 0;              ///< of the loads, the supports and the medium's boundaries
  double stiffness_power = 0;          ///< dt S(velocity, velocity), with forces at the start
  Vector inner;                        ///< at the step's end
  double fastest_rate = 0;             ///< of the variables
  std::optional<Stiffness> stiffness;  ///< with forces at the end
};

/// Finds the motion of bodies and medium in one step, with either coupling.
class CoupledSolver {
 public:
  /// Without a drag, solutions have no stiffness.
  CoupledSolver(const SolverSettings& settings, Timers& timers, BodyDrag drag = {});

  /// The medium must be placed.
  [[nodiscard]] Solution solve(const Structure& structure, const Stage& stage, Medium& medium, const Motion& guess,
                               Start start = Start::near);

  /// The residual of a motion.
  [[nodiscard]] Vector residual(const Structure& structure, const Stage& stage, Medium& medium, const Motion& motion);
  /// One step of Newton's method from a motion, towards a given residual. It returns the coordinates at the end of the
  /// stage, followed by the inner values.
  [[nodiscard]] Vector linearized_end(const Structure& structure, const Stage& stage, Medium& medium,
                                      const Motion& motion, const Vector& residual);

  /// After this, results do not depend on earlier solves.
  void forget_factorizations();

  /// For when the medium's nodes have changed.
  void forget_pattern();

 private:
  SolverSettings settings_;
  Timers* timers_;
  BodyDrag drag_;
  CoupledMatrix matrix_;
  NewtonKrylov whole_;
  NewtonKrylov bodies_;
  NewtonKrylov flow_;
};

}  // namespace rodfsi
