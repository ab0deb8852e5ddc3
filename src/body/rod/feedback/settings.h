#pragma once

#include <array>
#include <bitset>
#include <optional>
#include <string>
#include <vector>

#include "body/rod/forces/loads.h"
#include "core/limits.h"

namespace rodfsi {

/// What a rod's formulas may read of it at their place. They are followed by their rates, and then by its variables.
enum RodReading {
  reading_x,
  reading_y,
  reading_angle,
  reading_curvature,
  reading_tension,
  reading_sliding,
  reading_z,
  reading_lateral_curvature,
  reading_twist,
  readings
};
inline constexpr int planar_readings = reading_z;

inline constexpr int first_rod_variable = 2 * readings;
inline constexpr int most_rod_inputs = first_rod_variable + limits::rod_variables;
inline constexpr std::array<const char*, first_rod_variable> reading_names{"x",
                                                                           "y",
                                                                           "angle",
                                                                           "curvature",
                                                                           "tension",
                                                                           "sliding",
                                                                           "z",
                                                                           "lateral_curvature",
                                                                           "twist",
                                                                           "velocity_x",
                                                                           "velocity_y",
                                                                           "angle_rate",
                                                                           "curvature_rate",
                                                                           "tension_rate",
                                                                           "sliding_rate",
                                                                           "velocity_z",
                                                                           "lateral_curvature_rate",
                                                                           "twist_rate"};

using RodInputs = std::array<double, most_rod_inputs>;

/// A function of s, t and those.
struct RodFormula {
  Function function;
  std::bitset<most_rod_inputs> reads;

  [[nodiscard]] double operator()(double s, Instant t, const RodInputs& inputs) const {
    return function(
        {s, t, inputs[reading_x], inputs[reading_y], std::span(inputs).subspan(reading_angle), inputs[reading_z]});
  }
};

struct RodVariable {
  struct Switch {
    RodFormula when;
    RodFormula to;
  };

  std::string name;
  Function initial;
  RodFormula rate;
  std::vector<Switch> switches;
};

/// A load or a spontaneous strain that reads the rod.
struct Response {
  enum class Kind { load, curvature, elongation, lateral_curvature, twist };

  RodFormula size;
  Kind kind = Kind::load;
  LoadTerms unit;
  std::optional<double> s;  ///< unless it acts all along
};

struct FeedbackSettings {
  std::vector<RodVariable> variables;
  std::vector<Response> responses;
  std::bitset<most_rod_inputs> reads;  ///< by any of them
  double duration = 1;                 ///< of the run, which tells how small a rate may matter

  [[nodiscard]] bool empty() const { return variables.empty() && responses.empty(); }
  [[nodiscard]] bool reads_value_or_rate(int reading) const { return reads[reading] || reads[reading + readings]; }
  [[nodiscard]] bool has_memory() const { return !variables.empty() || (reads >> readings).any(); }
};

struct RodSettings;

/// The function of s and t that it is on the straight rod at rest, with the variables as they start.
[[nodiscard]] Function at_rest(const RodFormula& formula, const RodSettings& rod);

}  // namespace rodfsi
