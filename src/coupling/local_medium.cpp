#include "coupling/local_medium.h"

#include <algorithm>
#include <array>

namespace rodfsi {
namespace {

// Four Gauss points on [0, 1]. With three, an element could move in a way that none of them resists.
constexpr std::array<double, 4> positions{0.06943184420297371, 0.33000947820757187, 0.66999052179242813,
                                          0.93056815579702629};
constexpr std::array<double, 4> weights{0.17392742256872693, 0.32607257743127307, 0.32607257743127307,
                                        0.17392742256872693};

}  // namespace

LocalMedium::LocalMedium(const Scene& scene, double coefficient) {
  for (const Rod& rod : scene.rods) resistance_ = std::min(resistance_, coefficient * rod.plain_element_length());
}

void LocalMedium::add_node(const WetPoint& point) {
  nodes_.push_back({2 * length_of(nodes_), point.first_coordinate(), ElementRows::Zero()});
  points_.push_back(point);
}

bool LocalMedium::place(const Vector& q, double /*t*/, std::vector<Vector>& /*flows*/) {
  const int values = 2 * length_of(nodes_);
  if (length_of(no_free_values_.unknown) != values) no_free_values_ = DofMap(values);
  matrix_.resize(values, values);
  for (int node = 0; node < length_of(nodes_); ++node) {
    nodes_[node].induced = points_[node].induced_velocity(q);
    const Mat2 block = node_resistance(node, q);
    for (int i = 0; i < 2; ++i) {
      matrix_.startVec(2 * node + i);
      for (int j = 0; j < 2; ++j) matrix_.insertBack(2 * node + i, 2 * node + j) = block(i, j);
    }
  }
  matrix_.finalize();
  return false;
}

Friction::Friction(const Scene& scene, double beta) : LocalMedium(scene, 2 * beta) {
  constexpr double reach = 0.01;  // of a part
  for (int index = 0; index < length_of(scene.rods); ++index) {
    const Rod& rod = scene.rods[index];
    for (const OutlinePiece& piece : scene.outlines[index]) {
      const std::vector<double> limits =
          piece.fractions(std::max({1, round_up(piece.length / rod.plain_element_length()), round_up(piece.turning)}));
      for (int part = 0; part + 1 < length_of(limits); ++part) {
        const auto at = [&](double u) { return WetPoint(rod, piece.at(std::lerp(limits[part], limits[part + 1], u))); };
        for (int k = 0; k < 4; ++k) {
          const double here = positions[k];
          add_node(at(here));
          spans_.push_back({at(here - reach), at(here + reach), beta * weights[k] / (2 * reach)});
        }
      }
    }
  }
}

Mat2 Friction::node_resistance(int node, const Vector& q) const {
  const Span& span = spans_[node];
  return span.factor * (span.after.position(q) - span.before.position(q)).norm() * Mat2::Identity();
}

Drag::Drag(const Scene& scene, const DragCoefficients& coefficients)
    : LocalMedium(scene, std::min(coefficients.tangential, coefficients.normal)), coefficients_(coefficients) {
  for (const Rod& rod : scene.rods) {
    for (int element = 0; element < rod.elements(); ++element) {
      for (int k = 0; k < 4; ++k) {
        const double s = rod.nodes()[element] + positions[k] * rod.element_length(element);
        add_node(WetPoint(rod, {.s = s}));
        weighted_stations_.emplace_back(rod.station(s), weights[k] * rod.element_length(element));
      }
    }
  }
}

Mat2 Drag::node_resistance(int node, const Vector& q) const {
  const auto& [station, weight] = weighted_stations_[node];
  const Frame frame(station.derivative(q));
  return weight * (coefficients_.tangential * frame.t * frame.t.transpose() +
                   coefficients_.normal * frame.n * frame.n.transpose());
}

}  // namespace rodfsi
