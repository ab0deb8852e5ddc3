#include "body/rod/feedback/feedback.h"

#include <algorithm>

#include "body/rod/settings.h"
#include "core/gauss.h"
#include "core/time/lagrange.h"
#include "core/wording.h"

namespace rodfsi {

Function at_rest(const RodFormula& formula, const RodSettings& rod) {
  if (formula.reads.none()) return formula.function;
  std::vector<Function> initials;
  initials.reserve(rod.feedback.variables.size());
  for (const RodVariable& variable : rod.feedback.variables) initials.push_back(variable.initial);
  return {[formula, initials, start = rod.origin(), tangent = Vec3(rod.axes.col(0)),
           angle = rod.angle_degrees * degree](const Arguments& at) {
            const Vec3 place = start + at.s * tangent;
            RodInputs inputs{place.x(), place.y(), angle};
            inputs[reading_z] = place.z();
            for (int k = 0; k < length_of(initials); ++k) inputs[first_rod_variable + k] = initials[k](at.s);
            return formula(at.s, at.t, inputs);
          },
          formula.function.uses_time(),
          {},
          formula.function.timings(),
          formula.function.dormant()};
}

Feedback::Feedback(const NodalBody& rod, const RodSettings& settings, int first_inner, int kept,
                   std::function<Vector(const Stage&)> read)
    : rod_(&rod), settings_(&settings), first_(first_inner), kept_(kept), read_(std::move(read)) {
  for (int element = 0; element < rod.elements(); ++element) {
    const double h = rod.element_length(element);
    for (int k = 0; k < 3; ++k)
      sites_.push_back({rod.nodes()[element] + gauss_positions[k] * h, gauss_weights[k] * h, element});
  }
  for (const Response& response : settings.feedback.responses) {
    if (!response.s) continue;
    const auto is_there = [&](const Site& site) { return site.s == response.s; };
    if (std::none_of(sites_.begin() + 3L * rod.elements(), sites_.end(), is_there))
      sites_.push_back({*response.s, 1, rod.element_at(*response.s)});
  }
}

const FeedbackSettings& Feedback::settings() const {
  return settings_->feedback;
}

bool Feedback::acts_at(const Response& response, int site) const {
  return site < 3 * rod_->elements() ? !response.s : response.s == sites_[site].s;
}

RodInputs Feedback::inputs_at(int site, const ConstTable& values) const {
  RodInputs inputs{};
  for (int column = 0; column < response_column(0); ++column) inputs[input_of(column)] = values(site, column);
  return inputs;
}

Vector Feedback::initial() const {
  Stage stage{.start = Vector::Zero(rod_->first_coordinate() + rod_->coordinates()),
              .inner_start = Vector::Zero(first_ + size())};
  rod_->set_initial_shape(stage.start);
  Vector own = Vector::Zero(size());
  const RodSettings& rod = *settings_;
  own[0] = (rod.angle_degrees + (rod.ring ? 90 : 0)) * degree;
  Table values = table(own);
  Vec2 tangent = direction(own[0]);
  double angle = own[0];
  for (int site = 0; site < length_of(sites_); ++site) {
    const Vec2 next = rod_->cross_section(sites_[site].s, stage.start).axes.col(0).head<2>();
    if (site >= 3 * rod_->elements()) {
      const int nearby = 3 * sites_[site].element + 1;
      tangent = direction(angle = values(nearby, reading_angle));
    }
    values(site, reading_angle) = angle += angle_between(std::exchange(tangent, next), next);
    for (int k = 0; k < length_of(settings().variables); ++k)
      values(site, kept_ + k) = settings().variables[k].initial(sites_[site].s);
  }
  set_own_part(own, stage.inner_start);
  return read_(stage);
}

Vector Feedback::strain(Response::Kind kind, const Vector& own) const {
  for (int k = 0; k < length_of(settings().responses); ++k) {
    if (settings().responses[k].kind == kind) return table(own).col(response_column(k)).head(3 * rod_->elements());
  }
  return {};
}

LoadTerms Feedback::load_at(int site, const Vector& own) const {
  LoadTerms sum;
  for (int k = 0; k < length_of(settings().responses); ++k)
    sum.add(sites_[site].weight * table(own)(site, response_column(k)), settings().responses[k].unit);
  return sum;
}

double Feedback::along(int column, double s, const Vector& inner, bool may_jump) const {
  const int element = rod_->element_at(s);
  const double u = (s - rod_->nodes()[element]) / rod_->element_length(element);
  const Eigen::Vector3d values = inner.segment<3>(slot(3 * element, column));
  if (may_jump) return values[u < gauss_weights[0] ? 0 : (u > 1 - gauss_weights[2] ? 2 : 1)];
  Eigen::Vector3d weights;
  lagrange_weights(gauss_positions, u, {weights.data(), 3});
  return weights.dot(values);
}

std::vector<Variable> Feedback::variables() const {
  Vector weights = Vector::Zero(length_of(sites_));
  for (int site = 0; site < 3 * rod_->elements(); ++site) weights[site] = sites_[site].weight / rod_->length();
  std::vector<Variable> all;
  for (const RodVariable& variable : settings().variables)
    all.push_back({variable.name, "variable " + quote(variable.name) + " of " + rod_->title(),
                   slot(0, kept_ + length_of(all)), weights});
  return all;
}

RodInputs Feedback::inputs_in(int site, const InnerState& state) const {
  RodInputs inputs = inputs_at(site, {&state.values[slot(0, 0)], length_of(sites_), columns()});
  for (int reading = 0; reading < kept_; ++reading) inputs[reading + readings] = state.rates[slot(site, reading)];
  return inputs;
}

double Feedback::evaluate(const RodFormula& formula, int site, const InnerState& state) const {
  return formula(sites_[site].s, state.t, inputs_in(site, state));
}

Bounds Feedback::bounds(const RodFormula& formula, int site, const InnerStretch& along) const {
  const std::array values{inputs_in(site, along[0]), inputs_in(site, along[1]), inputs_in(site, along[2])};
  std::array<Bounds, most_rod_inputs> inputs;
  for (int k = 0; k < most_rod_inputs; ++k) inputs[k] = Bounds::parabola(values[0][k], values[1][k], values[2][k]);
  return formula.function.bounds({Bounds::constant(sites_[site].s), Bounds::line(along[0].t, along[2].t),
                                  inputs[reading_x], inputs[reading_y], along[0].t.variables,
                                  std::span(inputs).subspan(reading_angle), inputs[reading_z]});
}

void Feedback::add_switches(std::vector<Switch>& switches) const {
  for (int k = 0; k < length_of(settings().variables); ++k) {
    for (const RodVariable::Switch& rule : settings().variables[k].switches) {
      for (int site = 0; site < length_of(sites_); ++site) {
        switches.push_back(
            {slot(site, kept_ + k),
             [this, &rule, site](const InnerState& state) { return evaluate(rule.when, site, state) != 0; },
             [this, &rule, site](const InnerStretch& along) { return bounds(rule.when, site, along); },
             [this, &rule, site](const InnerState& state) { return evaluate(rule.to, site, state); }});
      }
    }
  }
}

}  // namespace rodfsi
