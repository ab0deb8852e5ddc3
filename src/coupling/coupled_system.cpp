#include "coupling/coupled_system.h"

#include <algorithm>

namespace rodfsi {
namespace {

constexpr double rounding = 1e-14;

SparseMatrix symmetric_part(const BlockMatrix& blocks, Eigen::Index size) {
  std::vector<Triplet> entries;
  entries.reserve(blocks.size() * 128);
  for (const Block& block : blocks) {
    for (int k = 0; k < 64; ++k) {
      entries.emplace_back(block.row + k % 8, block.column + k / 8, block.values(k) / 2);
      entries.emplace_back(block.column + k / 8, block.row + k % 8, block.values(k) / 2);
    }
  }
  SparseMatrix matrix(size, size);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

}  // namespace

CoupledSystem::CoupledSystem(const Structure& structure, const Stage& stage, Medium& medium, double tolerance,
                             CoupledMatrix& matrix, Timers& timers)
    : structure_(&structure),
      stage_(&stage),
      medium_(&medium),
      tolerance_(tolerance),
      matrix_(&matrix),
      timers_(&timers),
      terms_(structure, stage),
      supports_(structure.unknowns(stage)) {
  make_velocity_basis();
  make_flow_basis();
}

void CoupledSystem::make_velocity_basis() {
  const int coordinates = length_of(supports_.unknown);
  driven_velocity_ = supports_.offset;
  std::vector<Triplet> entries;
  const auto add = [&](int coordinate, int leader, double share) {
    if (supports_.unknown[leader] != DofMap::fixed)
      entries.emplace_back(coordinate, medium_unknowns() + supports_.unknown[leader], share * supports_.weight[leader]);
  };
  for (int i = 0; i < coordinates; ++i) add(i, i, 1);
  for (const auto& [follower, leader, weight] : supports_.ties) {
    add(follower, leader, weight);
    driven_velocity_[follower] += weight * supports_.offset[leader];
  }
  std::stable_sort(entries.begin(), entries.end(),
                   [](const Triplet& a, const Triplet& b) { return a.row() < b.row(); });
  SparseMatrix basis(coordinates, medium_unknowns() + body_unknowns());
  RowBuilder row;
  auto entry = entries.begin();
  for (int i = 0; i < coordinates; ++i) {
    for (; entry != entries.end() && entry->row() == i; ++entry) row.add(entry->col(), entry->value());
    row.move_to(basis, i);
  }
  basis.finalize();
  velocity_basis_.take(basis);
}

void CoupledSystem::make_flow_basis() {
  constexpr int none = -1;
  const DofMap& free = medium_->free_values();
  const std::vector<WetNode>& nodes = medium_->wet_nodes();
  const int values = length_of(free.unknown);
  std::vector<int> first_node(values, none);
  std::vector<int> next_node(nodes.size());
  for (int k = 0; k < length_of(nodes); ++k) {
    next_node[k] = first_node[nodes[k].dof];
    first_node[nodes[k].dof] = first_node[nodes[k].dof + 1] = k;
  }
  driven_flow_.setZero(values);
  SparseMatrix basis(values, medium_unknowns() + body_unknowns());
  basis.reserve(medium_unknowns() + 24 * std::ssize(nodes));
  RowBuilder row;
  for (int i = 0; i < values; ++i) {
    if (free.unknown[i] != DofMap::fixed) row.add(free.unknown[i], free.weight[i]);
    for (int n = first_node[i]; n != none; n = next_node[n]) {
      for (int k = 0; k < nodes[n].induced.cols(); ++k) {
        const int coordinate = nodes[n].first_coordinate + k;
        const double induced = nodes[n].induced(i - nodes[n].dof, k);
        driven_flow_[i] += induced * driven_velocity_[coordinate];
        for (SparseMatrix::InnerIterator entry(velocity_basis_.matrix(), coordinate); entry; ++entry)
          row.add(entry.index(), induced * entry.value());
      }
    }
    row.move_to(basis, i);
  }
  basis.finalize();
  flow_basis_.take(basis);
}

Vector CoupledSystem::first_iterate(const Motion& guess) const {
  Vector x = Vector::Zero(medium_unknowns() + body_unknowns());
  if (guess.flow.size() > 0) x.head(medium_unknowns()) = medium_->free_values().fit(guess.flow);
  x.tail(body_unknowns()) = supports_.fit(guess.velocity);
  if (terms_.is_linear() || !structure_->contact.enabled) return x;

  const Surfaces& surfaces = structure_->surfaces;
  const Surfaces::Points start = surfaces.positions(stage_->start);
  const Vector at_rest = supports_.fit((stage_->start - stage_->base) / stage_->gamma);
  for (int halvings = 0;; ++halvings) {
    const auto blocked =
        surfaces.obstruction(start, surfaces.positions(stage_->end(velocity(x))), Surfaces::Sides::solid);
    if (!blocked) return x;
    if (halvings == 8)
      throw Collision(surfaces.title(*blocked) + " are driven into each other", "check their 'motion'");
    x.tail(body_unknowns()) = (x.tail(body_unknowns()) + at_rest) / 2;
  }
}

void CoupledSystem::project(const Vector& on_medium, const Vector& on_bodies, Vector& result) const {
  result = flow_basis_.project(on_medium);
  result.noalias() += velocity_basis_.matrix().transpose() * on_bodies;
  result *= 1 / medium_->resistance();
}

double CoupledSystem::useful_reduction() const {
  if (!medium_->is_linear()) return 1e-2;
  return terms_.is_linear() ? 1e-10 : 1e-3;
}

void CoupledSystem::residual(const Vector& x, Vector& result) {
  const Motion now = motion(x);
  on_medium_ = &medium_->residual(now.flow);
  const auto timer = timers_->time("rods");
  on_bodies_ = terms_.residual(now.velocity);
  project(*on_medium_, on_bodies_, result);
  support_power_ = on_medium_->dot(driven_flow_) + on_bodies_.dot(driven_velocity_);

  tolerances_.residual = tolerance_ * medium_->residual_scale(now.flow) + rounding * x.norm();
  // Rounding in a stiff body's forces can keep the residual high after the coordinates have stopped changing.
  tolerances_.step = tolerances_.residual + (terms_.is_linear() ? 0 : rounding * structure_->extent / stage_->gamma);
}

void CoupledSystem::linearize(const Vector& x) {
  linearize_medium(x);
  const auto timer = timers_->time("rods");
  terms_.linearize(velocity(x));
}

void CoupledSystem::jacobian_times(const Vector& v, Vector& result) {
  medium_->tangent_times(flow_basis_.expand(v), product_);
  project(product_, terms_.tangent() * velocity_basis_.expand(v), result);
}

const SparseMatrix& CoupledSystem::preconditioner() {
  const auto timer = timers_->time("assembly");
  std::vector<std::pair<int, int>> contact_pattern;
  for (const Block& block : terms_.tangent()) {
    if (block.row != block.column) contact_pattern.emplace_back(block.row, block.column);
  }
  if (contact_pattern != matrix_->contact_pattern) *matrix_ = {{}, contact_pattern};

  Vector shift = Vector::Zero(medium_unknowns() + body_unknowns());
  shift.head(medium_unknowns()) = medium_->diagonal_shift();
  const SparseMatrix bodies = symmetric_part(terms_.tangent(), velocity_basis_.matrix().rows());
  return matrix_->sum.compute({{medium_->symmetric_tangent(), flow_basis_}, {bodies, velocity_basis_}},
                              1 / medium_->resistance(), shift);
}

double CoupledSystem::allowed_fraction(const Vector& x, const Vector& step) const {
  const auto timer = timers_->time("rods");
  return terms_.allowed_fraction(velocity(x), velocity_basis_.expand(step));
}

double CoupledSystem::guarded_norm(const Vector& residual) const {
  return medium_->is_linear() ? 0 : residual.head(medium_unknowns()).norm();
}

CoupledSystem::Balance CoupledSystem::balance(const Vector& velocity) const {
  Balance forces{.loads = terms_.loads(velocity),
                 .on_medium = Vector::Zero(velocity.size()),
                 .passed_on = Vector::Zero(velocity.size())};
  for (const WetNode& node : medium_->wet_nodes())
    forces.on_medium.segment(node.first_coordinate, node.induced.cols()) +=
        node.induced.transpose().lazyProduct(on_medium_->segment<2>(node.dof));
  forces.unbalanced = forces.on_medium + on_bodies_;
  forces.resistance = forces.on_medium;
  terms_.add_contact(forces.resistance);
  for (const auto& [follower, leader, weight] : supports_.ties) {
    const double power = forces.unbalanced[follower] * weight * velocity[leader];
    forces.passed_on[leader] += power;
    forces.passed_on[follower] -= power;
  }
  return forces;
}

}  // namespace rodfsi
