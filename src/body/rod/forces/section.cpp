#include "body/rod/forces/elasticity.h"
#include "body/rod/forces/from_means.h"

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

}  // namespace

void Rod::put_resultants(const BodyState& state, const Rates& rates, Vector& resultants) const {
  const auto& [start, end] = settings_.ends;
  if (!settings_.has_prescribed_shape) put_from_strains(*this, state, resultants);
  if (!settings_.ring && (start.support == Support::free || end.support == Support::free))
    put_from_balance(*this, rates, settings_.has_prescribed_shape, resultants);
}

std::vector<SectionState> Rod::sections(const BodyState& state, const ShownResultants& resultants,
                                        std::span<const double> places) const {
  const bool is_unmoved = state.t == 0 && !settings_.has_prescribed_shape;
  const bool has_forces = is_unmoved || resultants.values.size() > 0;
  Vector own;
  if (is_unmoved || !has_forces) own.setZero(first_coordinate() + coordinates());
  if (is_unmoved) put_from_strains(*this, state, own);
  const Vector& known = own.size() > 0 ? own : resultants.values;
  const auto slot = [&](int k) {
    return FromMeans(*this, settings_, [&](int element) { return known[node(element) + k]; });
  };
  const std::array forces{slot(0), slot(1)};
  const FromMeans moments = slot(moment_slot);
  const FromMeans curvatures(*this, settings_, [&](int element) {
    const Vec2 middle = station(element, nodes()[element] + element_length(element) / 2).derivative(state.q);
    return -(angle_between(state.q.segment<2>(node(element) + 2), middle) +
             angle_between(middle, state.q.segment<2>(node(element + 1) + 2))) /
           element_length(element);
  });

  const auto axial_force = [&](int element, double s) {
    // The mean of a force has the weight 6 u (1 - u), whose variance is less than an even one's by h^2 / 30.
    const double spread = element_length(element) / std::sqrt(30.0);
    const auto part = [&](int axis) {
      return (forces[axis].at(element, s - spread) + forces[axis].at(element, s + spread)) / 2;
    };
    return station(element, s).derivative(state.q).normalized().dot(Vec2(part(0), part(1)));
  };
  // A polynomial is worst at an end, but a bare one is known to carry nothing. A large force there is one of contact.
  double largest = 0;
  for (int element = 0; element < elements(); ++element)
    largest = std::max(largest, known.segment<2>(node(element)).norm());
  std::array<double, 2> misses{};
  for (const int end : both_ends) {
    const EndSettings& tip = settings_.ends[end];
    const double found = axial_force(end * (elements() - 1), end * length());
    const bool is_bare = !settings_.ring && tip.support == Support::free && tip.shape != EndShape::head &&
                         std::ranges::all_of(tip.loads, [](const Load& load) { return load.size.is_zero(); });
    if (is_bare && std::abs(found) < 0.03 * largest) misses[end] = found;
  }

  // A response is known only at the Gauss points.
  const auto bends = [](const Response& response) { return response.kind == Response::Kind::curvature; };
  const bool has_law = !resultants.weights.empty() && !settings_.has_prescribed_shape &&
                       std::ranges::none_of(settings_.feedback.responses, bends);

  std::vector<SectionState> all;
  for (const double s : places) {
    const int element = element_at(s);
    SectionState& section = all.emplace_back(
        SectionState{curvatures.at(element, s), axial_force(element, s), moments.at(element, s), has_forces});
    if (has_law) {
      // Of the moment and the curvature, the smoother one gives the other.
      const double stiffness = settings_.bending_stiffness(s);
      double rest = settings_.reference_curvature(s);
      for (int k = 0; k < length_of(resultants.weights); ++k)
        rest += resultants.weights[k] * settings_.spontaneous_curvature(s, state.t.at(resultants.times[k]));
      if (2 * stiffness * curvatures.roughness(element) <= moments.roughness(element)) {
        section.bending_moment = stiffness * (section.curvature - rest);
      } else {
        section.curvature = rest + section.bending_moment / stiffness;
      }
    }
    for (const int end : both_ends) {
      const double depth = std::abs(s - end * length()) / element_length(end * (elements() - 1));
      section.axial_force -= misses[end] * std::pow(std::max(1 - depth, 0.0), 5);
    }
    for (int column = planar_readings; const RodVariable& variable : settings_.feedback.variables)
      section.variables.push_back(feedback_->along(column++, s, state.inner, !variable.switches.empty()));
  }
  return all;
}

}  // namespace rodfsi
