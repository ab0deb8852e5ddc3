#include "body/rod/forces/from_means.h"
#include "core/gauss.h"
#include "spatial/rod/spatial_elasticity.h"

namespace rodfsi {
namespace {

/// An element's resultants are its force, and then its mean moment along the material frame.
constexpr int first_moment = 3;

void put_from_strains(const SpatialRod& rod, const BodyState& state, Vector& resultants) {
  const SpatialElasticity plain(rod, state.t);
  const SpatialElasticity whole =
      rod.feedback() != nullptr ? plain.responding(rod.feedback()->own_part(state.inner)) : plain;
  for (int element = 0; element < rod.elements(); ++element)
    resultants.segment<6>(rod.node(element)) << whole.gradient(element, state.q).segment<3>(spatial_stride),
        whole.moments(element, rod.strains(element, state.q)).rowwise().mean();
}

/// From the loads on the free side of each element. No stiffness magnifies the solver's error in that.
void put_from_balance(const SpatialRod& rod, const Rates& rates, Vector& resultants) {
  const Vector& q = rates.geometry;
  const bool is_from_end = rod.settings().ends[rod_end].support == Support::free;
  const Vector forces = (is_from_end ? 1 : -1) * (rates.loads - rates.resistance);
  const Vec3 origin = q.segment<3>(rod.node(0));
  SpatialWrench load;
  for (int k = 0; k < rod.elements(); ++k) {
    const int element = is_from_end ? rod.elements() - 1 - k : k;
    const int first = rod.node(element);
    const int node = is_from_end ? first + spatial_stride : first;
    const Vec3 half_of_middle =
        q.segment<3>(first + spatial_node_size).cross(forces.segment<3>(first + spatial_node_size)) / 2;
    load.force += forces.segment<3>(node);
    load.moment +=
        (q.segment<3>(node) - origin).cross(forces.segment<3>(node)) + moment_on_node(node, q, forces) + half_of_middle;
    resultants.segment<3>(first) = load.force;
    if (rod.settings().has_prescribed_shape) {
      Vec3 mean = Vec3::Zero();
      for (const double u : gauss2_positions) {
        const CrossSection at = rod.cross_section(rod.nodes()[element] + u * rod.element_length(element), q);
        mean += at.axes.transpose() * (load.moment - (at.position - origin).cross(load.force)) / 2;
      }
      resultants.segment<3>(first + first_moment) = mean;
    }
    load.moment += half_of_middle;
  }
}

}  // namespace

void SpatialRod::put_resultants(const BodyState& state, const Rates& rates, Vector& resultants) const {
  const auto& [start, end] = settings_.ends;
  if (!settings_.has_prescribed_shape) put_from_strains(*this, state, resultants);
  if (!settings_.ring && (start.support == Support::free || end.support == Support::free))
    put_from_balance(*this, rates, resultants);
}

std::vector<SectionState> SpatialRod::sections(const BodyState& state, const ShownResultants& resultants,
                                               std::span<const double> places) const {
  const bool is_unmoved = state.t == 0 && !settings_.has_prescribed_shape;
  const bool has_forces = is_unmoved || resultants.values.size() > 0;
  Vector known = has_forces && !is_unmoved ? resultants.values : Vector::Zero(state.q.size());
  if (is_unmoved) put_from_strains(*this, state, known);
  constexpr int first_strain = 6;
  for (int element = 0; element < elements(); ++element)
    known.segment<3>(node(element) + first_strain) = strains(element, state.q).at(0.5);
  std::vector<FromMeans> fields;
  fields.reserve(spatial_node_size);
  for (int k = 0; k < spatial_node_size; ++k)
    fields.emplace_back(*this, settings_, [&](int element) { return known[node(element) + k]; });

  std::vector<SectionState> all;
  for (const double s : places) {
    const int element = element_at(s);
    const auto triple = [&](int first, double at) {
      return Vec3(fields[first].at(element, at), fields[first + 1].at(element, at), fields[first + 2].at(element, at));
    };
    // The mean of a force has the weight 6 u (1 - u), whose variance is less than an even one's by h^2 / 30.
    const double spread = element_length(element) / std::sqrt(30.0);
    const Vec3 force = (triple(0, s - spread) + triple(0, s + spread)) / 2;
    const Vec3 strain = flip_curvature(triple(first_strain, s));
    const Vec3 moment = flip_curvature(triple(first_moment, s));
    SectionState& section = all.emplace_back(SectionState{strain.z(),
                                                          station_at(s).triad(state.q).t.dot(force),
                                                          moment.z(),
                                                          has_forces,
                                                          {},
                                                          strain.y(),
                                                          strain.x(),
                                                          moment.y(),
                                                          moment.x()});
    for (int column = readings; const RodVariable& variable : settings_.feedback.variables)
      section.variables.push_back(feedback_->along(column++, s, state.inner, !variable.switches.empty()));
  }
  return all;
}

}  // namespace rodfsi
