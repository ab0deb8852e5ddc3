#include "model/planar/checks.h"

#include <fmt/format.h>

namespace rodfsi {
namespace {

constexpr double most_far_flow = 0.02;   // of the usual speed
constexpr double most_net_force = 1e-3;  // of the sum of the forces' sizes

/// With nothing held in the whole plane, the loads on the coordinates add up to zero.
void require_no_net_force(const Model& model, const Scene& scene, const Vector& loads) {
  if (!model.medium.is_meshed || scene.domain.extent != Extent::plane || scene.domain.is_porous() ||
      scene.is_held_in_plane())
    return;
  Vec2 net = Vec2::Zero();
  double gross = 0;
  for (const auto& body : model.planar_bodies) {
    gross += body->area() * model.fluid.gravity().norm();
    for (int k = 0; k <= body->elements(); ++k) {
      net += loads.segment<2>(body->node(k));
      gross += loads.segment<2>(body->node(k)).norm();
    }
  }
  if (net.norm() <= most_net_force * gross) return;
  throw Failure(
      fmt::format("the loads add up to the net force [{:.4g}, {:.4g}], for which the whole plane has no Stokes flow",
                  net.x(), net.y()),
      net_force_remedy);
}

}  // namespace

void require_balanced(const Model& model, const Scene& scene, const Vector& loads, const FlowReport& flow,
                      bool may_drift) {
  require_no_net_force(model, scene, loads);
  if (flow.drift == 0) return;
  // A fluid at rest drifts by rounding.
  if (model.is_steady() || (!may_drift && flow.drift * model.time.end > 1e-7 * scene.domain.diameter()))
    throw unheld_fluid();
}

std::vector<Warning> doubts_of(const Model& model, const Scene& scene, const FlowReport& flow, double dissipation) {
  std::vector<Warning> found = flow.warnings;
  if (flow.has_false_flow) {
    found.push_back(
        {"false flow",
         "linear elements cannot resolve 'fluid.body_force', so much of the flow is an error; remove 'fluid.element'"});
  }
  const double speed = std::sqrt(dissipation / model.fluid.viscosity);
  if (flow.far_flow >= most_far_flow && (model.is_steady() || speed * model.time.end >= 1e-7 * scene.greatest_size())) {
    found.push_back(
        {"far flow",
         fmt::format(
             "a support or an obstacle would put a net force on the whole plane, for which there is no flow that "
             "dies out; this run lets the fluid far away drift so that it takes none, which no real vessel does; {}",
             net_force_remedy)});
  }
  return found;
}

Failure unheld_fluid() {
  return {"nothing holds the fluid in place against the net force or torque on it, so the flow has no solution",
          "make one of 'domain.boundaries' a wall or give it a velocity, or balance the forces"};
}

}  // namespace rodfsi
