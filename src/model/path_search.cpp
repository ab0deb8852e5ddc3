#include "model/path_search.h"

#include "core/time/time_course.h"

namespace rodfsi {

StepReport PathSearch::attempt(const Observation& end) {
  constexpr double least_move = 1e-6;    // body lengths
  constexpr double least_height = 0.01;  // of the function's value
  const Step& step = end.step;
  StepReport report;
  if (!model_->time.is_adaptive()) return report;
  for (const auto& [function, index, s, is_force] : model_->paths) {
    const NodalBody& body = *model_->bodies[index];
    const Vec3 from = body.cross_section(s, start_()).position;
    const Vec3 move = body.cross_section(s, end.q).position - from;
    if (move.norm() < least_move * body.length()) continue;
    const TimeCourse course(function, {s, step.start(), from.x(), from.y(), {}, from.z()}, move / step.dt());
    Range ends;
    for (const Instant t : {step.start(), step.end()}) ends.include(course(t));
    const double least = ends.width() + least_height * std::max(-ends.low, ends.high);
    const TimeCourse::Pulse pulse = course.tallest_pulse(step.start(), step.last, ends, least);
    if (pulse.height > least) report.event = std::min(report.event, pulse.t.t);
  }
  return report;
}

}  // namespace rodfsi
