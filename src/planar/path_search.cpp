#include "planar/path_search.h"

#include "core/time/time_course.h"

namespace rodfsi {

StepReport PathSearch::attempt(const Observation& end) {
  constexpr double least_move = 1e-6;    // body lengths
  constexpr double least_height = 0.01;  // of the function's value
  const Step& step = end.step;
  StepReport report;
  if (!model_->time.is_adaptive()) return report;
  for (const auto& [function, index, s, is_force] : model_->paths) {
    const PlanarBody& body = *model_->bodies[index];
    const Station station = body.station_at(s);
    const Vec2 from = station.position(start_());
    const Vec2 move = station.position(end.q) - from;
    if (move.norm() < least_move * body.length()) continue;
    const TimeCourse course(function, {s, step.start(), from.x(), from.y()}, move / step.dt());
    Range ends;
    for (const Instant t : {step.start(), step.end()}) ends.include(course(t));
    const double least = ends.width() + least_height * std::max(-ends.low, ends.high);
    const TimeCourse::Pulse pulse = course.tallest_pulse(step.start(), step.last, ends, least);
    if (pulse.height > least) report.event = std::min(report.event, pulse.t.t);
  }
  return report;
}

}  // namespace rodfsi
