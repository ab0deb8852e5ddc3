#include "body/rod/feedback/feedback_step.h"

#include <Eigen/LU>

#include "body/rod/settings.h"
#include "core/gauss.h"

#include <Eigen/LU>
#include "core/gauss.h"

namespace rodfsi {
namespace {

/// The angle of a direction that is within half a turn of an earlier angle.
double angle_near(double earlier, const Vec2& tangent) {
  return earlier + std::remainder(std::atan2(tangent.y(), tangent.x()) - earlier, 2 * pi);
}

/// Of the tensions at an element's three Gauss points, in that at s. Their parabola's own bend is mostly error, so this
/// is the straight line that fits it.
Eigen::Vector3d tension_weights(const NodalBody& rod, int element, double s) {
  const double u = (s - rod.nodes()[element]) / rod.element_length(element);
  Eigen::Vector3d weights;
  for (int k = 0; k < 3; ++k) weights[k] = gauss_weights[k] * (1 + 12 * (gauss_positions[k] - 0.5) * (u - 0.5));
  return weights;
}

}  // namespace

FeedbackStep::FeedbackStep(const Feedback& feedback, const StrainRule& stretching, const Stage& stage, Instant t)
    : feedback_(&feedback),
      stretching_(&stretching),
      holds_tension_(stage.holds_forces),
      to_gauss_(Eigen::Matrix3d(stretching.from_gauss).inverse()),
      start_(stage.inner_start.size() > 0 ? feedback.own_part(stage.inner_start) : feedback.initial()),
      base_(start_),
      step_{feedback.settings(), t, stage.forces == ForceTime::at_end ? stage.gamma : 0},
      values_(start_) {
  if (step_.gamma > 0 && stage.inner_start.size() > 0) {
    base_ = feedback.own_part(stage.inner_base);
    values_ = feedback.own_part(stage.inner_guess);
  }
  const NodalBody& rod = feedback.rod();
  const double force =
      feedback.rod_settings().bending_stiffness(gauss2_positions[0] * rod.element_length(0)) / square(rod.length());
  step_.sizes = {rod.length(),     rod.length(),    1, 1 / rod.length(), force, 1, rod.length(),
                 1 / rod.length(), 1 / rod.length()};
  for (int reading = 0; reading < readings; ++reading)
    step_.sizes[reading + readings] = 10 * step_.sizes[reading] / step_.settings.duration;
  for (int k = 0; k < length_of(step_.settings.variables); ++k)
    step_.sizes[first_rod_variable + k] =
        feedback.table(start_).col(feedback.kept_readings() + k).lpNorm<Eigen::Infinity>();
  for (const Response& response : step_.settings.responses) {
    if (response.kind == Response::Kind::elongation && step_.settings.reads_value_or_rate(reading_tension) &&
        !holds_tension_)
      elongation_ = &response.size;
  }
}

bool FeedbackStep::solves_tension(int site) const {
  return elongation_ != nullptr && site < 3 * feedback_->rod().elements();
}

const Vector& FeedbackStep::values_at(const Vector& q) try {
  const NodalBody& rod = feedback_->rod();
  const auto own = q.segment(rod.first_coordinate(), rod.coordinates());
  if (solved_at_.size() > 0 && own == solved_at_) return values_;
  solved_at_.resize(0);
  values_[0] = angle_near(start_[0], rod.cross_section(0, q).axes.col(0).head<2>());
  Vector tensions = to_gauss_.lazyProduct(take_shape(q).reshaped(3, Eigen::AutoSize)).reshaped();
  systems_.clear();
  systems_.reserve(feedback_->sites().size());
  for (int site = 0; site < length_of(feedback_->sites()); ++site) {
    solve_site(site, q, tensions);
    if (solves_tension(site)) tensions[site] = systems_.back().inputs()[reading_tension];
  }
  solved_at_ = own;
  return values_;
} catch (const Failure& failure) {
  // It may be only an iterate that a formula has no value for.
  throw StepFailure(failure.what(), failure.remedy());
}

void FeedbackStep::solve_site(int site, const Vector& q, const Vector& tensions) {
  const Feedback::Site& at = feedback_->sites()[site];
  const NodalBody& rod = feedback_->rod();
  RodInputs inputs = feedback_->inputs_at(site, feedback_->table(std::as_const(values_)));
  const CrossSection section = rod.cross_section(at.s, q);
  inputs[reading_x] = section.position.x();
  inputs[reading_y] = section.position.y();
  inputs[reading_z] = section.position.z();
  inputs[reading_angle] = angle_near(feedback_->table(start_)(site, reading_angle), section.axes.col(0).head<2>());
  inputs[reading_sliding] = inputs[reading_angle] - values_[0];
  read(site, q, inputs);
  if (!holds_tension_)
    inputs[reading_tension] = solves_tension(site)
                                  ? tensions[site]
                                  : tension_weights(rod, at.element, at.s).dot(tensions.segment<3>(3L * at.element));

  LocalSystem& system =
      systems_.emplace_back(step_, at.s, inputs, feedback_->inputs_at(site, feedback_->table(std::as_const(base_))),
                            solves_tension(site) ? elongation_ : nullptr,
                            solves_tension(site) ? feedback_->rod_settings().axial_stiffness(at.s) : 0);
  system.solve();
  Feedback::Table values = feedback_->table(values_);
  for (int column = 0; column < feedback_->response_column(0); ++column)
    values(site, column) = system.inputs()[feedback_->input_of(column)];
  for (int k = 0; k < length_of(step_.settings.responses); ++k) {
    const Response& response = step_.settings.responses[k];
    values(site, feedback_->response_column(k)) = feedback_->acts_at(response, site) ? system.value(response.size) : 0;
  }
}

FeedbackStep::ByCoordinates FeedbackStep::all_gradients(int site, const Vector& q) const {
  const Feedback::Site& at = feedback_->sites()[site];
  const NodalBody& rod = feedback_->rod();
  ByCoordinates gradients = reading_gradients(site, q);
  const Eigen::Vector3d weights =
      to_gauss_.transpose() *
      (solves_tension(site) ? Eigen::Vector3d::Unit(site % 3) : tension_weights(rod, at.element, at.s));
  for (int k = 0; k < 3 && step_.settings.reads_value_or_rate(reading_tension) && !holds_tension_; ++k) {
    const int point = 3 * at.element + k;
    gradients.col(reading_tension) += weights[k] * stretching_->points[point].stiffness * stretch_gradient(point, q);
  }
  return gradients;
}

BlockVector FeedbackStep::stretching_force(int site, const Vector& q) const {
  const auto of_point = [&](int k) -> BlockVector {
    const int index = 3 * site_at(site).element + k;
    const StrainPoint& point = stretching_->points[index];
    return stretching_->from_gauss(k, site % 3) * point.weight * point.stiffness * stretch_gradient(index, q);
  };
  return of_point(0) + of_point(1) + of_point(2);
}

void FeedbackStep::add_tangent(const Vector& q, BlockMatrix& tangent) try {
  std::ignore = values_at(q);
  const NodalBody& rod = feedback_->rod();
  const int root = rod.node(0);
  const BlockVector turn = root_turn(q);
  const Eigen::Index size = turn.size();
  const auto& responses = step_.settings.responses;
  const bool pushes_root =
      std::any_of(responses.begin(), responses.end(), [](const Response& one) { return one.unit.sliding != 0; });
  double root_stiffness = 0;
  for (int site = 0, count = length_of(feedback_->sites()); site < count && !responses.empty();) {
    const int element = site_at(site).element;
    const int first = rod.node(element);
    Eigen::MatrixXd own = Eigen::MatrixXd::Zero(size, size);
    BlockVector by_root = BlockVector::Zero(size);
    BlockVector on_root = BlockVector::Zero(size);
    for (; site < count && site_at(site).element == element; ++site) {
      systems_[site].linearize();
      const ByCoordinates gradients = all_gradients(site, q);
      for (const Response& response : responses) {
        if (!feedback_->acts_at(response, site)) continue;
        const LocalSystem::ByReadings slopes = systems_[site].total_slopes(response.size);
        const BlockVector gradient = gradients.lazyProduct(slopes.transpose());
        const BlockVector force =
            response.kind == Response::Kind::elongation ? stretching_force(site, q) : unit_force(response, site, q);
        const double moment_on_root = -feedback_->sites()[site].weight * response.unit.sliding;
        own.noalias() -= force * gradient.transpose();
        by_root += slopes[reading_sliding] * force;
        on_root -= moment_on_root * gradient;
        root_stiffness += moment_on_root * slopes[reading_sliding];
      }
    }
    tangent.push_back({first, first, std::move(own)});
    if (step_.settings.reads_value_or_rate(reading_sliding))
      tangent.push_back({first, root, by_root * turn.transpose()});
    if (pushes_root) tangent.push_back({root, first, turn * on_root.transpose()});
  }
  tangent.push_back({root, root, root_stiffness * turn * turn.transpose()});
} catch (const Failure& failure) {
  throw StepFailure(failure.what(), failure.remedy());
}

double FeedbackStep::fastest_rate() {
  double fastest = 0;
  for (int site = 1; site < length_of(systems_); site += 3) fastest = std::max(fastest, systems_[site].fastest_rate());
  return fastest;
}

}  // namespace rodfsi
