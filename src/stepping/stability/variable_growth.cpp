#include "stepping/stability/variable_growth.h"

#include <fmt/format.h>

#include <Eigen/Eigenvalues>

namespace rodfsi {
namespace {

constexpr double followed_e_folds = 60;  // which bring out a nudge of 1e-22
constexpr double radians_per_step = 0.2;
constexpr double least_share_of_frequency = 0.02;
constexpr double nudge_per_change = 0.01;
constexpr int most_nudges = 3;  // the slopes leave out the bodies' lag, which may steady a mode

}  // namespace

void VariableGrowth::serialize(Archive& archive) {
  if (archive.is_loading() ? archive.lacks("variable growth") : memory_.nudges == 0) return;
  archive.section("variable growth", memory_);
  require_sound(!has_mode() || memory_.size > 0);
}

bool VariableGrowth::may_examine() const {
  return !has_mode() && nudge_.size() == 0 && memory_.nudges < most_nudges;
}

void VariableGrowth::examine(const Slopes& slopes) {
  const Eigen::EigenSolver<Eigen::MatrixXd> solver(slopes.matrix);
  if (solver.info() != Eigen::Success) return;
  Eigen::Index fastest = 0;
  solver.eigenvalues().real().maxCoeff(&fastest);
  const std::complex<double> rate = solver.eigenvalues()[fastest];
  // The differences are good to a small share of the largest rate.
  const double noise = 1e-3 * solver.eigenvalues().cwiseAbs().maxCoeff();
  if (rate.real() < std::max({1 / time_->end, least_share_of_frequency * std::abs(rate), noise})) return;

  const Eigen::VectorXcd mode = solver.eigenvectors().col(fastest);
  Eigen::Index largest = 0;
  mode.cwiseAbs().cwiseQuotient(slopes.changes).maxCoeff(&largest);
  nudge_ = nudge_per_change * slopes.changes[largest] * (mode / mode[largest]).real();
  memory_.rate = rate.real();
  memory_.size = std::abs(rate);
}

StepReport VariableGrowth::attempt(const Observation& /*end*/) {
  return {.longest_step = has_mode() || nudge_.size() > 0 ? radians_per_step / memory_.size : infinity};
}

void VariableGrowth::commit(const Observation& end) {
  warnings_.clear();
  memory_.e_folds_left = std::max(memory_.e_folds_left - memory_.rate * end.step.dt(), 0.0);
  if (nudge_.size() == 0) return;
  memory_.e_folds_left = followed_e_folds;
  ++memory_.nudges;
  warnings_.push_back({"variable nudge",
                       fmt::format("the case's variables are in an unstable balance, so each gets a nudge of at most "
                                   "{:.1e} along the mode that grows; to choose the side and the delay yourself, start "
                                   "them off that balance",
                                   nudge_.lpNorm<Eigen::Infinity>())});
}

}  // namespace rodfsi
