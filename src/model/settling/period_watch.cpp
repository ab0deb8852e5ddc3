#include "model/settling/period_watch.h"

#include <algorithm>

namespace rodfsi {
namespace {

constexpr int least_steps_of_a_cycle = 10;
constexpr int cycles_kept = 12;
/// Besides its end. They are uneven, so that no harmonic vanishes at all of them.
constexpr std::array phases{0.29, 0.62};
/// A body that is carried far may still beat only a little, so its travel counts as amplitude up to this.
constexpr double most_travel = 0.05;
constexpr double least_amplitude = 1e-9;

/// Whether the change still to come is within what is allowed. value(k) is that of k cycles ago.
template <class Value>
bool has_settled(int count, const Value& value, double allowed, double cycles_to_come) {
  constexpr double alike = 0.8;
  constexpr double most_drift = 5;     // of what is allowed
  constexpr double most_cycles = 100;  // over which noise can be told from a drift
  if (count < 3) return false;
  const Vector last = value(0) - value(1);
  const Vector before = value(1) - value(2);
  const double gap = largest(last);
  if (gap > allowed) return false;
  // A change that goes on as before is no noise. It adds up to a geometric series.
  if (last.dot(before) > alike * last.norm() * before.norm()) {
    const double to_come = last.norm() < before.norm() ? last.norm() / (before.norm() - last.norm()) : infinity;
    if (gap * std::min(to_come, 10 * cycles_to_come) > allowed) return false;
  }
  // A drift may hide in the noise, or behind a fast transient, but only a drift adds up.
  double drift = gap;
  for (int k = 2; k < count; ++k) drift = std::min(drift, largest(value(0) - value(k)) / k);
  return drift * std::min(cycles_to_come, most_cycles) <= most_drift * allowed;
}

void append(Vector& all, const Vector& more) {
  all.conservativeResize(all.size() + more.size());
  all.tail(more.size()) = more;
}

Vector value_at(const State& state, double t, Vector MotionLevel::*part) {
  return state.levels.extrapolate(t, std::min(length_of(state.levels), 5), part);
}

}  // namespace

PeriodWatch::PeriodWatch(const Model& model, const Vector& initial, double tolerance)
    : model_(&model),
      tolerance_(tolerance),
      first_(model, initial),
      heading_(Vector::Zero(first_.shape.size())),
      usual_period_(model.time.period) {
  for (const auto& body : model.bodies) {
    for (const Variable& variable : body->variables())
      variables_.emplace_back(variable.first, length_of(variable.weights));
  }
  for (int k = 0; k < length_of(model.variables.list); ++k)
    variables_.emplace_back(inner_values_of(model.bodies) + k, 1);
}

Pose PeriodWatch::pose_at(const State& state, double t) const {
  return {*model_, value_at(state, t, &MotionLevel::q)};
}

std::optional<double> PeriodWatch::end_of_cycle(const State& state) const {
  if (const double period = model_->time.period; period > 0)
    return began_ + period <= state.t() + 1e-9 * period ? std::optional(began_ + period) : std::nullopt;
  const auto is_behind = [&](double t) { return (pose_at(state, t).shape - first_.shape).dot(heading_) < 0; };
  double from = last_time_;
  double to = state.t();
  if (steps_ < least_steps_of_a_cycle || is_behind(to) || !is_behind(from)) return std::nullopt;
  for (int k = 0; k < 40; ++k) (is_behind((from + to) / 2) ? from : to) = (from + to) / 2;
  return largest(pose_at(state, to).shape - first_.shape) < 0.3 * amplitude_ ? std::optional(to) : std::nullopt;
}

void PeriodWatch::note_phases(const State& state, double up_to) {
  for (int k = 0; k < length_of(phases) && usual_period_ > 0; ++k) {
    const double t = began_ + phases[k] * usual_period_;
    if (shapes_.size() == k * first_.shape.size() && t <= up_to) append(shapes_, pose_at(state, t).shape);
  }
}

void PeriodWatch::end_cycle(const State& state, double t) {
  const Pose now = pose_at(state, t);
  const Vector inner = value_at(state, t, &MotionLevel::inner);
  append(shapes_, now.shape);
  cycles_.insert(cycles_.begin(), {shapes_, now.stride_since(first_), inner, inner - first_inner_});
  cycles_.resize(std::min(length_of(cycles_), cycles_kept));
  if (std::abs(t - began_ - usual_period_) < 0.1 * usual_period_) return;
  usual_period_ = t - began_;
  cycles_.clear();
}

void PeriodWatch::begin_cycle(const State& state, double t) {
  began_ = t;
  steps_ = 0;
  first_ = pose_at(state, t);
  first_inner_ = value_at(state, t, &MotionLevel::inner);
  heading_ = first_.shape - pose_at(state, t - 1e-3 * state.last_step()).shape;
  shapes_.resize(0);
  amplitude_ = 0;
  swings_.setZero(first_inner_.size());
}

/// A variable may repeat, or like a phase or a sum gain the same in each cycle.
bool PeriodWatch::repeats(double t) const {
  if (cycles_.empty()) return false;
  const double to_come = std::max(model_->time.end - t, t) / usual_period_;
  const auto settles = [&](Vector Cycle::*part, Eigen::Index first, Eigen::Index size, double scale) {
    const auto value = [&](int k) { return (cycles_[k].*part).segment(first, size); };
    return has_settled(length_of(cycles_), value, tolerance_ * scale, to_come);
  };
  const Cycle& last = cycles_.front();
  const double amplitude = std::max(amplitude_, least_amplitude);
  if (!settles(&Cycle::shapes, 0, last.shapes.size(), amplitude) ||
      !settles(&Cycle::stride, 0, last.stride.size(), 5 * largest(last.stride) + amplitude / 4))
    return false;
  // A force that reads the place can bring a slow stride to a halt, however small it is beside the beat.
  if (std::ranges::any_of(model_->paths, &PathSignal::is_force)) {
    const auto place = [&](int k) {
      Vector sum = Vector::Zero(last.stride.size());
      for (int later = 0; later < k; ++later) sum -= cycles_[later].stride;
      return sum;
    };
    if (!has_settled(length_of(cycles_), place, tolerance_ * amplitude, to_come) &&
        !settles(&Cycle::stride, 0, last.stride.size(), 5 * largest(last.stride)))
      return false;
  }
  return std::ranges::all_of(variables_, [&](const auto& variable) {
    const auto [first, size] = variable;
    const double of_value = least_size_share * largest(last.inner.segment(first, size));
    const double travel = largest((last.inner - start_inner_).segment(first, size));
    return settles(&Cycle::inner, first, size, std::max({largest(swings_.segment(first, size)), travel, of_value})) ||
           settles(&Cycle::gain, first, size, 5 * largest(last.gain.segment(first, size)));
  });
}

std::optional<double> PeriodWatch::settled_period(const State& state) {
  const double period = model_->time.period;
  if (first_inner_.size() != state.inner().size() || (period > 0 && began_ + 2 * period < state.t())) {
    // At the start, or on a resume.
    begin_cycle(state, state.steps == 0 ? 0 : state.t());
    start_inner_ = first_inner_;
    cycles_.clear();
  }
  ++steps_;
  const Pose now(*model_, state.q());
  const double travel = period > 0 ? std::min(largest(now.frames - first_.frames), most_travel) : 0;
  amplitude_ = std::max({amplitude_, largest(now.shape - first_.shape), travel});
  swings_ = swings_.cwiseMax((state.inner() - first_inner_).cwiseAbs());

  const std::optional<double> end = end_of_cycle(state);
  note_phases(state, end.value_or(state.t()));
  last_time_ = state.t();
  if (end) {
    const double length = period > 0 ? period : *end - began_;
    end_cycle(state, *end);
    const bool is_periodic = repeats(*end);
    begin_cycle(state, *end);
    if (is_periodic) return length;
  } else if (period == 0 && steps_ >= least_steps_of_a_cycle &&
             state.t() - began_ > (usual_period_ > 0 ? 3 * usual_period_ : began_)) {
    // The cycle began in a transient, to which the beat never comes back.
    begin_cycle(state, state.t());
    usual_period_ = 0;
    cycles_.clear();
  }
  return std::nullopt;
}

void PeriodWatch::serialize(Archive& archive) {
  if (archive.lacks("cycle watch")) return;
  const Pose fitting = first_;
  archive.section("cycle watch", last_time_, began_, steps_, first_, first_inner_, heading_, shapes_, amplitude_,
                  swings_, start_inner_, usual_period_, cycles_);
  const Eigen::Index size = fitting.shape.size();
  const auto is_whole = [&](const Cycle& cycle) {
    return cycle.shapes.size() == (length_of(phases) + 1) * size &&
           cycle.stride.size() == fitting.stride_since(fitting).size() && cycle.inner.size() == first_inner_.size() &&
           cycle.gain.size() == first_inner_.size();
  };
  require_sound(first_.shape.size() == size && first_.frames.size() == fitting.frames.size() &&
                heading_.size() == size && swings_.size() == first_inner_.size() &&
                start_inner_.size() == first_inner_.size() && std::ranges::all_of(cycles_, is_whole) &&
                (shapes_.size() == 0 || shapes_.size() == size || shapes_.size() == 2 * size));
  // The case may have been given another period since.
  if (model_->time.period == 0 || model_->time.period == usual_period_) return;
  usual_period_ = model_->time.period;
  shapes_.resize(0);
  cycles_.clear();
}

}  // namespace rodfsi
