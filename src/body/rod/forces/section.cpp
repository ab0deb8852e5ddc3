#include "body/rod/forces/elasticity.h"
#include "core/history/interpolant.h"

namespace rodfsi {
namespace {

constexpr int moment_slot = 2;

void put_from_strains(const Rod& rod, const BodyState& state, Vector& resultants) {
  const Elasticity plain(rod, state.t);
  const Elasticity whole = rod.feedback() != nullptr ? plain.responding(rod.feedback()->own_part(state.inner)) : plain;
  for (int element = 0; element < rod.elements(); ++element)
    resultants.segment<3>(rod.node(element)) << whole.force_across(element, state.q),
        whole.mean_moment(element, state.q);
}

/// From the loads on the free side of each element. No stiffness magnifies the solver's error in that.
void put_from_balance(const Rod& rod, const Rates& rates, bool with_moments, Vector& resultants) {
  const Vector& q = rates.geometry;
  const bool is_from_end = rod.settings().ends[rod_end].support == Support::free;
  const Vec2 origin = q.segment<2>(rod.node(0));
  Wrench load;
  for (int k = 0; k < rod.elements(); ++k) {
    const int element = is_from_end ? rod.elements() - 1 - k : k;
    const int first = rod.node(element);
    const int node = is_from_end ? first + node_coordinates : first;
    const Eigen::Vector4d on_node =
        (is_from_end ? 1 : -1) * (rates.loads.segment<4>(node) - rates.resistance.segment<4>(node));
    load.add(q.segment<2>(node) - origin, on_node.head<2>(), cross(q.segment<2>(node + 2), on_node.tail<2>()));
    resultants.segment<2>(first) = load.force;
    const Vec2 mean_place = (q.segment<2>(first) + q.segment<2>(first + 4)) / 2 - origin +
                            rod.element_length(element) / 12 * (q.segment<2>(first + 2) - q.segment<2>(first + 6));
    if (with_moments) resultants[first + moment_slot] = cross(mean_place, load.force) - load.moment;
  }
}

/// A function of s from its means over the elements, as the slope of its integral. It may jump or kink at a node.
class FromMeans {
 public:
  FromMeans(const Rod& rod, const Vector& resultants, int slot) : nodes_(&rod.nodes()), integral_{0} {
    for (int element = 0; element < rod.elements(); ++element)
      integral_.push_back(integral_.back() + rod.element_length(element) * resultants[rod.node(element) + slot]);
  }

  [[nodiscard]] Interpolant on(int element) const { return {*nodes_, integral_, element}; }

 private:
  const std::vector<double>* nodes_;
  std::vector<double> integral_;
};

}  // namespace

void Rod::put_resultants(const BodyState& state, const Rates& rates, Vector& resultants) const {
  const auto& [start, end] = settings_.ends;
  if (!settings_.has_prescribed_shape) put_from_strains(*this, state, resultants);
  if (!settings_.ring && (start.support == Support::free || end.support == Support::free))
    put_from_balance(*this, rates, settings_.has_prescribed_shape, resultants);
}

std::vector<SectionState> Rod::sections(const BodyState& state, const Vector& resultants,
                                        std::span<const double> places) const {
  const bool is_unmoved = state.t == 0 && !settings_.has_prescribed_shape;
  const bool has_forces = is_unmoved || resultants.size() > 0;
  Vector own;
  if (is_unmoved || !has_forces) own.setZero(first_coordinate() + coordinates());
  if (is_unmoved) put_from_strains(*this, state, own);
  const Vector& known = own.size() > 0 ? own : resultants;
  const std::array forces{FromMeans(*this, known, 0), FromMeans(*this, known, 1)};
  const FromMeans moments(*this, known, moment_slot);

  std::vector<SectionState> all;
  for (const double s : places) {
    const int element = element_at(s);
    const Station at = station(element, s);
    const Frame frame(at.derivative(state.q));
    SectionState& section =
        all.emplace_back(SectionState{.curvature = -frame.turning_rate(at.second_derivative(state.q)),
                                      .bending_moment = moments.on(element).slope(s),
                                      .has_forces = has_forces});
    // The mean of a force has the weight 6 u (1 - u), whose variance is less than an even one's by h^2 / 30.
    const double spread = element_length(element) / std::sqrt(30.0);
    for (const int axis : {0, 1}) {
      const Interpolant force = forces[axis].on(element);
      section.axial_force += frame.t[axis] * (force.slope(s - spread) + force.slope(s + spread)) / 2;
    }
    for (int column = readings; const RodVariable& variable : settings_.feedback.variables)
      section.variables.push_back(feedback_->along(column++, s, state.inner, !variable.switches.empty()));
  }
  return all;
}

}  // namespace rodfsi
