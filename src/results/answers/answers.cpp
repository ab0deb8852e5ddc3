#include "results/answers/answers.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "model/model_run.h"
#include "results/answers/reductions.h"
#include "results/history.h"

namespace rodfsi {
namespace {

/// Of a curve's range over the whole run, or of its size: a smaller swing is none.
constexpr double least_swing = 1e-4;
constexpr double rounding = 1e-9;

/// One reduction on its way through the passes over the history.
struct Job {
  enum class Pass { survey, cycles, harmonics, done };

  const Quantity::Term* term;
  std::size_t number;            ///< in the order in which they were started
  std::vector<Quantity> curves;  ///< its arguments, with their constants put in
  Pass pass = Pass::survey;
  Answer answer;

  std::vector<Statistics> surveys;  ///< the window; for a beat, the whole run too
  std::optional<Cycles> cycles;
  std::optional<Cycles::Whole> whole;
  std::vector<Harmonic> harmonics;
  Statistics follower{0, 0};  ///< of a lag's second curve, over the whole run
  std::vector<int> indices;   ///< of its curves in this pass

  [[nodiscard]] const std::string& name() const { return term->name; }
  [[nodiscard]] bool is_of_beat() const { return name() == "frequency" || name() == "lag"; }

  [[nodiscard]] bool is_at_rest() const {
    const Statistics& run = surveys.back();
    return surveys[0].amplitude() <= least_swing * (run.gap ? 0 : run.amplitude()) + rounding * surveys[0].rms();
  }

  void finish(double value, double yardstick = 0) {
    answer = {.value = value, .yardstick = yardstick};
    pass = Pass::done;
  }
  void give_up(std::string reason) {
    answer = {.reason = std::move(reason)};
    pass = Pass::done;
  }
};

/// From those of its terms.
double yardstick_of(const Quantity& quantity, const std::vector<double>& values,
                    const std::vector<double>& yardsticks) {
  constexpr double share = 1e-5;
  const double value = quantity(values);
  double sum = 0;
  for (std::size_t k = 0; k < values.size(); ++k) {
    std::vector<double> moved = values;
    moved[k] += share * yardsticks[k];
    if (const double change = std::abs(quantity(moved) - value) / share; std::isfinite(change)) sum += change;
  }
  return sum;
}

class Finder {
 public:
  Finder(const Path& history, const Case& simulated, RunSpan span, const Means& means, const ColumnSizes& sizes)
      : history_(history),
        sizes_(sizes),
        case_(simulated),
        span_(std::move(span)),
        columns_(columns_of(simulated.model)),
        in_rows_(read_history_names(history)) {
    span_.window.y() = std::min(span_.window.y(), span_.end);
    for (const ColumnInfo& column : columns_) is_column_.insert(column.name);
    // So that a result and the summary agree to the last digit.
    if (means.dissipation) known_means_["dissipation"] = *means.dissipation;
    for (std::size_t k = 0; k < means.bodies.size(); ++k) {
      const Vector velocity = means.bodies[k].mean_velocity.value_or(Vector());
      for (int axis = 0; axis < velocity.size(); ++axis)
        known_means_[simulated.model.bodies[k]->name() + ".velocity" + axis_suffix(axis)] = velocity[axis];
    }
  }

  std::vector<Answer> find() {
    const std::vector<NamedQuantity>& wanted = case_.output.results;
    while (results_.size() < wanted.size()) {
      for (const auto& [name, quantity] : wanted) {
        if (results_.contains(name)) continue;
        if (std::optional<Answer> answer = try_result(quantity)) (results_[name] = std::move(*answer)).name = name;
      }
      take_pass();
    }
    std::vector<Answer> found;
    found.reserve(wanted.size());
    for (const NamedQuantity& result : wanted) found.push_back(results_.at(result.name));
    return found;
  }

 private:
  /// These return nothing until the passes have found all that they need.
  std::optional<Answer> try_term(const Quantity::Term& term) {
    if (term.arguments.empty()) {
      if (!results_.contains(term.name)) return std::nullopt;
      const Answer& earlier = results_.at(term.name);
      return earlier.value ? earlier
                           : Answer{.reason = fmt::format("{} has no value: {}", quote(term.name), earlier.reason)};
    }
    if (!jobs_.contains(&term)) start(term);
    const auto job = jobs_.find(&term);
    return job != jobs_.end() && job->second.pass == Job::Pass::done ? std::optional(job->second.answer) : std::nullopt;
  }

  std::optional<Answer> try_result(const Quantity& quantity) {
    std::vector<std::optional<Answer>> terms;
    terms.reserve(quantity.terms.size());
    for (const Quantity::Term& term : quantity.terms) terms.push_back(try_term(term));
    std::vector<double> values;
    std::vector<double> yardsticks;
    for (const std::optional<Answer>& term : terms) {
      if (!term || !term->value) return term;
      values.push_back(*term->value);
      yardsticks.push_back(term->yardstick);
    }
    const double value = quantity(values);
    if (!std::isfinite(value)) return Answer{.reason = "its formula is not finite, as with a division by zero"};
    return Answer{.value = value, .yardstick = yardstick_of(quantity, values, yardsticks)};
  }

  [[nodiscard]] double yardstick_of_curve(const Quantity& curve) const {
    std::vector<double> values;
    std::vector<double> yardsticks;
    for (const Quantity::Term& column : curve.terms) {
      const auto [last, size] = sizes_.contains(column.name) ? sizes_.at(column.name) : ColumnSize();
      values.push_back(last);
      yardsticks.push_back(size);
    }
    return sizes_.empty() ? 0 : yardstick_of(curve, values, yardsticks);
  }

  void start(const Quantity::Term& term) {
    Job job{&term, jobs_.size()};
    for (const Quantity& argument : term.arguments) {
      Quantity& curve = job.curves.emplace_back(Quantity{.is_one_term = argument.is_one_term});
      std::vector<std::optional<double>> constants;
      for (const Quantity::Term& part : argument.terms) {
        constants.emplace_back();
        if (part.arguments.empty() && is_column_.contains(part.name)) {
          curve.terms.push_back(part);
          continue;
        }
        const std::optional<Answer> constant = try_term(part);
        if (!constant) return;
        if (!constant->value) job.give_up(constant->reason);
        constants.back() = constant->value.value_or(0);
      }
      curve.formula = curve.terms.size() == constants.size() ? argument.formula : with_constants(argument, constants);
    }
    const Vec2& window = span_.window;
    if (job.name() != "last" && window.y() <= window.x() && span_.end > 0)
      job.give_up("the run has not reached the window 'output.average'");
    job.surveys = {{window.x(), window.y()}};
    if (job.is_of_beat()) job.surveys.emplace_back(0, span_.end);
    jobs_.emplace(&term, std::move(job));
  }

  static Function::Formula with_constants(const Quantity& quantity,
                                          const std::vector<std::optional<double>>& constants) {
    return [&quantity, constants](const Arguments& columns) {
      std::vector<double> values(constants.size());
      for (std::size_t k = 0, next = 0; k < constants.size(); ++k)
        values[k] = constants[k] ? constants[k].value_or(0) : columns.more[next++];
      return quantity(values);
    };
  }

  void take_pass() {
    Curves curves(columns_, in_rows_, case_.model.time.is_multistep());
    std::vector<Job*> active;
    for (auto& [term, job] : jobs_) {
      if (job.pass == Job::Pass::done) continue;
      job.indices.clear();
      for (const Quantity& curve : job.curves) {
        job.indices.push_back(curves.add_curve(curve));
        if (const std::optional<std::string>& lack = curves.lack_of(job.indices.back()))
          job.give_up(fmt::format("this folder's history has no column {}; run the case again", quote(*lack)));
      }
      if (job.pass != Job::Pass::done) active.push_back(&job);
    }
    if (active.empty()) return;
    std::sort(active.begin(), active.end(), [](const Job* a, const Job* b) { return a->number < b->number; });
    walk_history(history_, curves, [&](int row) {
      for (Job* job : active) add_step(*job, curves, curves.time(row), curves.time(row + 1));
    });
    for (Job* job : active) end_pass(*job, curves);
  }

  static void add_step(Job& job, Curves& curves, double from, double to) {
    const auto curve = [&](std::size_t k) {
      return Curve([&curves, index = job.indices[k]](double t) { return curves.at(index, t); });
    };
    if (job.pass == Job::Pass::survey && job.name() != "last") {
      for (Statistics& survey : job.surveys) survey.add_step(curve(0), from, to);
    }
    if (job.pass == Job::Pass::cycles && job.cycles) job.cycles->add_step(curve(0), from, to);
    for (std::size_t k = 0; k < job.harmonics.size(); ++k) job.harmonics[k].add_step(curve(k), from, to);
    if (!job.harmonics.empty()) job.follower.add_step(curve(1), from, to);
  }

  void end_pass(Job& job, Curves& curves) {
    if (curves.rows() == 0) return job.give_up("the history has no row");
    if (job.name() == "last" || span_.end == 0)
      return take_last_row(job, curves.in_row(job.indices[0], curves.rows() - 1));
    if (job.pass == Job::Pass::survey) return end_survey(job);
    if (job.pass == Job::Pass::cycles) return end_cycles(job);
    const std::complex<double> ratio = job.harmonics[1].value() / job.harmonics[0].value();
    if (!std::isfinite(std::abs(ratio))) return job.give_up("a formula has no value at times");
    if (std::abs(job.harmonics[1].value()) <= least_swing * job.follower.amplitude() + rounding * job.follower.rms())
      return job.give_up("the second formula does not beat with the first");
    // Two that are in step must not come out a whole period apart.
    const double lag = std::arg(ratio) / (2 * pi);
    job.finish(lag < -0.005 ? lag + 1 : lag, 1);
  }

  /// Without time, that is all there is.
  void take_last_row(Job& job, double value) const {
    const std::string& name = job.name();
    if (!std::isfinite(value))
      return job.give_up("a column is empty in the last row, or the formula is not finite there");
    if (job.is_of_beat() || name == "integral") return job.give_up("no time has passed");
    job.finish(name == "change" || name == "amplitude" ? 0 : (name == "rms" ? std::abs(value) : value),
               yardstick_of_curve(job.curves.front()));
  }

  void end_survey(Job& job) {
    const Statistics& all = job.surveys.front();
    const std::string& name = job.name();
    if (all.gap || !all.first)
      return job.give_up(
          fmt::format("a column is empty, or the formula is not finite, near t = {:.6g}", all.gap.value_or(span_.end)));
    if (job.is_of_beat()) {
      if (job.is_at_rest()) return job.give_up("it is at rest in the window");
      job.cycles.emplace(all, span_.window);
      job.pass = Job::Pass::cycles;
      return;
    }
    const Quantity& curve = job.curves.front();
    const bool is_known = curve.is_one_term && curve.terms.size() == 1 && known_means_.contains(curve.terms[0].name);
    const double mean = is_known ? known_means_.at(curve.terms[0].name) : all.mean();
    const std::map<std::string, double> values{{"mean", mean},
                                               {"rms", all.rms()},
                                               {"integral", mean * all.length() * span_.parts},
                                               {"change", (all.last - *all.first) * span_.parts},
                                               {"lowest", all.lowest},
                                               {"highest", all.highest},
                                               {"amplitude", all.amplitude()}};
    const double spread = std::sqrt(std::max(square(all.rms()) - square(all.mean()), 0.0));
    const double yardstick = std::max(yardstick_of_curve(curve), curve.is_one_term && !sizes_.empty() ? 0 : spread);
    job.finish(values.at(name), name == "integral" ? yardstick * all.length() : yardstick);
  }

  void end_cycles(Job& job) const {
    if (job.cycles) job.whole = job.cycles->whole();
    if (!job.whole)
      return job.give_up("it does not go through a whole cycle in the window; lengthen that, or subtract a drift");
    if (!job.whole->is_even) return job.give_up("its cycles differ in length, so it has no one frequency");
    const double frequency = job.whole->count / (job.whole->to - job.whole->from);
    if (job.name() == "frequency") return job.finish(frequency, frequency);
    job.harmonics.assign(2, Harmonic(*job.whole));
    job.follower = {0, span_.end};
    job.pass = Job::Pass::harmonics;
  }

  const Path& history_;
  const ColumnSizes& sizes_;
  const Case& case_;
  RunSpan span_;
  std::vector<ColumnInfo> columns_;
  std::vector<std::string> in_rows_;
  std::set<std::string> is_column_;
  std::map<std::string, double> known_means_;
  std::map<const Quantity::Term*, Job> jobs_;
  std::map<std::string, Answer> results_;
};

}  // namespace

int RunSpan::whole_periods() const {
  const double periods = period > 0 ? (window.y() - window.x()) / period : 0;
  return std::abs(periods - std::round(periods)) > 1e-6 ? 0 : static_cast<int>(std::lround(periods));
}

std::vector<Answer> find_answers(const Path& history, const Case& simulated, const RunSpan& span, const Means& means,
                                 const ColumnSizes& sizes) {
  if (simulated.output.results.empty()) return {};
  return Finder(history, simulated, span, means, sizes).find();
}

}  // namespace rodfsi
