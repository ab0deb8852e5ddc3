// A trace in WCON, the JSON format of worm trackers (github.com/openworm/tracker-commons).
#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "data/trace/tracking.h"

namespace rodfsi {
namespace {

using Json = nlohmann::json;

/// A key may have one value for all times of a record, or a list with one for each.
const Json& value_at(const Json& value, std::size_t time) {
  return value.is_array() ? value.at(time) : value;
}

double number_of(const Json& value) {
  const double number = value.is_null() ? infinity : value.get<double>();
  return std::abs(number) < 1e60 ? number : std::numeric_limits<double>::quiet_NaN();
}

/// Its origins `ox` and `oy` only shift whole frames, which the fit does not see.
void add_record(const Json& record, Tracking& tracking) {
  const Json& id = record.at("id");
  const Json& times = record.at("t");
  for (std::size_t k = 0; k < (times.is_array() ? times.size() : 1); ++k) {
    const auto list_of = [&](const char* key) -> const Json& {
      const Json& all = record.at(key);
      return times.is_array() && (times.size() > 1 || (all.is_array() && all.at(0).is_array())) ? all.at(k) : all;
    };
    const Json& x = list_of("x");
    const Json& y = list_of("y");
    Tracking::Frame frame{id.is_string() ? id.get<std::string>() : fmt::format("{}", id.get<double>()),
                          number_of(value_at(times, k))};
    if (std::isnan(frame.t)) continue;
    if (x.size() != y.size())
      tracking.fail(1, fmt::format("at t = {} it has {} values of x and {} of y; give as many of each", frame.t,
                                   x.size(), y.size()));
    for (std::size_t j = 0; j < x.size(); ++j)
      frame.points.emplace_back(number_of(value_at(x, j)), number_of(value_at(y, j)), 0);
    if (record.contains("head")) {
      const Json& head = value_at(record.at("head"), k);
      if (head == "R" || head == "right") std::reverse(frame.points.begin(), frame.points.end());
    }
    tracking.frames.push_back(std::move(frame));
  }
}

}  // namespace

Tracking tracking_of_wcon(const std::string& text, const std::string& file) {
  Tracking tracking{file};
  try {
    const Json root = Json::parse(text);
    if (root.contains("units") && root.at("units").value("x", "") != root.at("units").value("y", ""))
      tracking.fail(1, "x and y have different units; write both in the same one");
    const Json& data = root.at("data");
    for (std::size_t k = 0; k < (data.is_array() ? data.size() : 1); ++k) add_record(value_at(data, k), tracking);
  } catch (const Json::parse_error& error) {
    const auto end = text.begin() + static_cast<std::ptrdiff_t>(std::min(error.byte, text.size()));
    tracking.fail(1 + static_cast<int>(std::count(text.begin(), end, '\n')),
                  "this is not valid JSON, as WCON must be; write null for NaN, and check the commas and the brackets");
  } catch (const Json::exception& error) {
    tracking.fail(1,
                  fmt::format("this is no WCON: {}; each record of 'data' needs an 'id', and 't', 'x' and 'y' for the "
                              "same times",
                              error.what()));
  }
  return tracking;
}

}  // namespace rodfsi
