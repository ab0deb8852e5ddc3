#include "coupling/coupled_system.h"

#include <algorithm>

#include "core/threads.h"

namespace rodfsi {
namespace {

constexpr double rounding = 1e-14;
constexpr int wet_nodes_per_thread = 1024;
constexpr int values_per_thread = 16384;

SparseMatrix assembled(const BlockMatrix& blocks, Eigen::Index size, Symmetry symmetry) {
  const double mirrored = symmetry == Symmetry::symmetric ? 0.5 : 0;
  std::vector<Triplet> entries;
  entries.reserve(blocks.size() * 128);
  for (const Block& block : blocks) {
    for (int j = 0; j < block.values.cols(); ++j) {
      for (int i = 0; i < block.values.rows(); ++i) {
        entries.emplace_back(block.row + i, block.column + j, (1 - mirrored) * block.values(i, j));
        entries.emplace_back(block.column + j, block.row + i, mirrored * block.values(i, j));
      }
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
}

void CoupledSystem::make_velocity_basis() {
  const int coordinates = length_of(supports_.unknown);
  driven_velocity_ = supports_.offset;
  std::vector<Triplet> entries;
  std::vector<const Constraints::Group*> group_of(coordinates);
  for (const Constraints::Group& group : supports_.groups)
    std::fill_n(&group_of[group.first], group.basis.rows(), &group);
  const auto add = [&](int coordinate, int leader, double share) {
    if (const Constraints::Group* group = group_of[leader]) {
      for (int k = 0; k < group->basis.cols(); ++k)
        entries.emplace_back(coordinate, medium_unknowns() + supports_.unknown[group->first] + k,
                             share * group->basis(leader - group->first, k));
    } else if (supports_.unknown[leader] != DofMap::fixed) {
      entries.emplace_back(coordinate, medium_unknowns() + supports_.unknown[leader], share * supports_.weight[leader]);
    }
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
    std::fill_n(first_node.begin() + nodes[k].dof, nodes[k].induced.rows(), k);
  }
  SparseMatrix basis(values, medium_unknowns() + body_unknowns());
  basis.reserve(medium_unknowns() + 24 * std::ssize(nodes));
  RowBuilder row;
  for (int i = 0; i < values; ++i) {
    if (free.unknown[i] != DofMap::fixed) row.add(free.unknown[i], free.weight[i]);
    for (int n = first_node[i]; n != none; n = next_node[n]) {
      for (int k = 0; k < nodes[n].induced.cols(); ++k) {
        const int coordinate = nodes[n].first_coordinate + k;
        const double induced = nodes[n].induced(i - nodes[n].dof, k);
        for (SparseMatrix::InnerIterator entry(velocity_basis_.matrix(), coordinate); entry; ++entry)
          row.add(entry.index(), induced * entry.value());
      }
    }
    row.move_to(basis, i);
  }
  basis.finalize();
  flow_basis_.emplace().take(basis);
}

Vector CoupledSystem::first_iterate(const Motion& guess) const {
  Vector x = Vector::Zero(medium_unknowns() + body_unknowns());
  if (guess.flow.size() > 0) x.head(medium_unknowns()) = medium_->free_values().fit(guess.flow);
  x.tail(body_unknowns()) = supports_.unknowns_for(guess.velocity);
  if (terms_.is_linear()) return x;
  const Vector at_rest = supports_.unknowns_for((stage_->start - stage_->base) / stage_->gamma);
  for (int halvings = 0;; ++halvings) {
    const auto blocked =
        structure_->obstruction(stage_->start, stage_->end(velocity(x)), Interaction::Path::of_iterate);
    if (!blocked) return x;
    if (halvings == 8) throw Collision(*blocked + " are driven into each other", "check their 'motion'");
    x.tail(body_unknowns()) = (x.tail(body_unknowns()) + at_rest) / 2;
  }
}

Motion CoupledSystem::motion(const Vector& x) const {
  Motion result{.velocity = velocity(x)};
  result.flow = moving_flow(x, result.velocity);
  result.flow += medium_->free_values().offset;
  return result;
}

Vector CoupledSystem::moving_flow(const Vector& x, const Vector& velocity) const {
  const DofMap& free = medium_->free_values();
  Vector flow(free.offset.size());
  for_each_index(length_of(flow), values_per_thread, [&](int k) { flow[k] = free.moving_value(k, x); });
  for (const WetNode& node : medium_->wet_nodes()) {
    for (int i = 0; i < node.induced.rows(); ++i)
      flow[node.dof + i] += node.induced.row(i).dot(velocity.segment(node.first_coordinate, node.induced.cols()));
  }
  return flow;
}

Vector CoupledSystem::project(const Vector& on_medium, const Vector& on_bodies, Vector& result) const {
  const double scale = 1 / medium_->resistance();
  Vector through_medium = Vector::Zero(on_bodies.size());
  const auto to_coordinates = [&] {
    for (const WetNode& node : medium_->wet_nodes()) {
      for (int i = 0; i < node.induced.rows(); ++i)
        through_medium.segment(node.first_coordinate, node.induced.cols()) +=
            on_medium[node.dof + i] * node.induced.row(i);
    }
  };
  const auto to_free_values = [&] {
    result.setZero(medium_unknowns() + body_unknowns());
    medium_->free_values().add_projection(on_medium, scale, result);
  };
  do_both(to_coordinates, to_free_values, length_of(medium_->wet_nodes()) > 2 * wet_nodes_per_thread);
  result.noalias() += velocity_basis_.matrix().transpose() * (scale * (through_medium + on_bodies)).eval();
  return through_medium;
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
  through_medium_ = project(*on_medium_, on_bodies_, result);
  support_power_ = (through_medium_ + on_bodies_).dot(driven_velocity_);

  tolerances_.residual = tolerance_ * medium_->residual_scale(now.flow) +
                         rounding * (x.norm() + on_medium_->lpNorm<1>() / medium_->resistance());
  // Rounding in a stiff body's forces can keep the residual high after the coordinates have stopped changing.
  tolerances_.step =
      tolerances_.residual +
      (terms_.is_linear() ? 0 : rounding * std::max(structure_->extent, stage_->start.norm()) / stage_->gamma);
}

void CoupledSystem::linearize(const Vector& x) {
  linearize_medium(x);
  const auto timer = timers_->time("rods");
  terms_.linearize(velocity(x));
}

void CoupledSystem::jacobian_times(const Vector& v, Vector& result) {
  const Vector change = velocity_basis_.expand(v);
  medium_->tangent_times(moving_flow(v, change), product_);
  project(product_, terms_.tangent() * change, result);
}

const SparseMatrix& CoupledSystem::preconditioner(Symmetry symmetry) {
  const auto timer = timers_->time("assembly");
  std::vector<std::pair<int, int>> pairs;
  for (const Block& block : terms_.tangent()) {
    if (block.row != block.column) pairs.emplace_back(block.row, block.column);
  }
  if (pairs != matrix_->pairs) *matrix_ = {{}, pairs};

  if (!flow_basis_) make_flow_basis();
  Vector shift = Vector::Zero(medium_unknowns() + body_unknowns());
  shift.head(medium_unknowns()) = medium_->diagonal_shift();
  const SparseMatrix bodies = assembled(terms_.tangent(), velocity_basis_.matrix().rows(), symmetry);
  const std::vector<Projection> terms{{medium_->tangent_matrix(), *flow_basis_}, {bodies, velocity_basis_}};
  if (symmetry == Symmetry::general) return general_matrix_ = galerkin_sum(terms, 1 / medium_->resistance(), shift);
  return matrix_->sum.compute(terms, 1 / medium_->resistance(), shift);
}

double CoupledSystem::allowed_fraction(const Vector& x, const Vector& step) const {
  const auto timer = timers_->time("rods");
  return terms_.allowed_fraction(velocity(x), velocity_basis_.expand(step));
}

double CoupledSystem::guarded_norm(const Vector& residual) const {
  return medium_->is_linear() ? 0 : residual.head(medium_unknowns()).norm();
}

Stiffness CoupledSystem::stiffness(const Vector& velocity, const BodyDrag& drag) {
  if (terms_.tangent().empty()) terms_.linearize(velocity);
  return {structure_->bodies, terms_.tangent(), stage_->gamma, supports_, velocity_basis_.matrix(), drag};
}

CoupledSystem::Balance CoupledSystem::balance(const Vector& velocity) const {
  Balance forces{
      .loads = terms_.loads(velocity), .on_medium = through_medium_, .passed_on = Vector::Zero(velocity.size())};
  forces.unbalanced = forces.on_medium + on_bodies_;
  forces.resistance = forces.on_medium;
  terms_.add_interactions(velocity, forces.resistance);
  for (const auto& [follower, leader, weight] : supports_.ties) {
    const double power = forces.unbalanced[follower] * weight * velocity[leader];
    forces.passed_on[leader] += power;
    forces.passed_on[follower] -= power;
  }
  return forces;
}

}  // namespace rodfsi
