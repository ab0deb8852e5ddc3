#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include "results/json.h"

#include "study/converge/converge.h"

namespace rodfsi {
namespace {

constexpr double good_enough = 0.01;

/// One rod's result may be too small beside another's to decide the advice.
bool is_significant(const ConvergedResult& result, const Convergence& convergence) {
  if (result.is_own) return result.zero.empty() && result.scale > 0;
  // The case's own results are what it is for.
  const auto decides = [](const ConvergedResult& other) {
    return other.is_own && other.zero.empty() && other.scale > 0;
  };
  if (std::any_of(convergence.results.begin(), convergence.results.end(), decides)) return false;
  double largest = 0;
  const std::string kind = result.name.substr(result.name.rfind('.') + 1, 8);
  for (const ConvergedResult& other : convergence.results) {
    if (other.name.substr(other.name.rfind('.') + 1, 8) == kind) largest = std::max(largest, other.scale);
  }
  return result.zero.empty() && result.scale > 1e-3 * largest;
}

bool has_every_error(const ConvergedResult& result) {
  return std::all_of(result.errors.begin(), result.errors.end(), [](const auto& error) { return error.has_value(); });
}

std::string cell(const std::optional<ErrorEstimate>& estimate, const ConvergedResult& result) {
  if (!estimate) return "no value";
  if (!result.zero.empty()) return fmt::format("{:+.2e}", estimate->error);
  const double scale = result.scale;
  const std::string percent = scale > 0 ? fmt::format(" ({:.2f}%)", 100 * std::abs(estimate->error) / scale) : "";
  return fmt::format("{:+.2e}{}{}", estimate->error, percent, estimate->converges ? "" : " *");
}

std::string advice(const Convergence& convergence) {
  std::string text;
  double worst_total = 0;
  std::vector<double> worst(convergence.sources.size(), 0.0);
  std::vector<bool> converges(convergence.sources.size(), true);
  for (const ConvergedResult& result : convergence.results) {
    if (!is_significant(result, convergence)) continue;
    worst_total = std::max(worst_total, result.total_error() / result.scale);
    for (std::size_t k = 0; k < worst.size(); ++k) {
      const ErrorEstimate estimate = result.errors[k].value_or(ErrorEstimate());
      worst[k] = std::max(worst[k], std::abs(estimate.error) / result.scale);
      converges[k] = converges[k] && estimate.converges;
    }
  }
  for (std::size_t k = 0; k < worst.size(); ++k) {
    const ErrorSource& source = convergence.sources[k];
    if (!source.failure.empty()) text += fmt::format("A run with a finer {} failed: {}\n", source.name, source.failure);
    if (!converges[k])
      text += fmt::format("* The {} sequence does not converge, so these errors are only lower bounds.\n", source.name);
  }
  if (convergence.deformable_head) {
    text +=
        "A deformable head stretches ever more as the rod is refined, so its results do not converge; use 'rigid: "
        "true'.\n";
  }
  const auto is_zero = [](const ConvergedResult& result) { return !result.zero.empty(); };
  if (std::all_of(convergence.results.begin(), convergence.results.end(), is_zero))
    return text + "Every result is zero.\n";
  if (worst.empty() || (worst_total == 0 && convergence.status != Status::completed)) return text;
  const ErrorSource& largest = convergence.sources[std::max_element(worst.begin(), worst.end()) - worst.begin()];
  const bool good = text.empty() && worst_total < good_enough;
  return text + fmt::format("The errors add up to {}{:.2g}%, most of it from the {}. {} with: --set {}\n",
                            convergence.effort == Effort::quick ? "about " : (text.empty() ? "at most " : ""),
                            100 * worst_total, largest.name,
                            good ? "To do better still, tighten that" : "Tighten that first,",
                            fmt::join(largest.setting, " --set "));
}

}  // namespace

std::string to_text(const Convergence& convergence) {
  std::size_t width = 6;
  for (const ConvergedResult& result : convergence.results) width = std::max(width, result.name.size());
  std::string text = fmt::format("{:<{}}  {:>13}", "result", width, "value");
  text += fmt::format("  {:>12}", "error bar");
  for (const ErrorSource& source : convergence.sources) text += fmt::format("  {:>22}", source.name + " error");
  for (const ConvergedResult& result : convergence.results) {
    text += fmt::format("\n{:<{}}  {:>13.6g}", result.name, width, result.value);
    text += fmt::format("  {:>12}", has_every_error(result) ? fmt::format("+-{:.2g}", result.total_error()) : "none");
    for (const std::optional<ErrorEstimate>& estimate : result.errors)
      text += fmt::format("  {:>22}", cell(estimate, result));
    if (!result.zero.empty()) text += "  " + result.zero;
  }
  for (const Answer& answer : convergence.without_value)
    text += fmt::format("\n{:<{}}  has no value: {}", answer.name, width, answer.reason);
  return text + "\n\nAn error is the value less its estimated limit. Percentages are of the whole vector's length.\n" +
         advice(convergence) + fmt::format("The runs and converge.json are in {}\n", convergence.folder.string());
}

std::string to_json(const Convergence& convergence) {
  Json json = {
      {"status", to_string(convergence.status)}, {"message", convergence.message}, {"results", Json::object()}};
  for (const ConvergedResult& result : convergence.results) {
    Json& entry = json["results"][result.name] = {{"value", result.value}, {"zero", !result.zero.empty()}};
    entry["error"] = has_every_error(result) ? Json(result.total_error()) : Json();
    for (std::size_t k = 0; k < result.errors.size(); ++k) {
      const std::optional<ErrorEstimate>& estimate = result.errors[k];
      entry[convergence.sources[k].name] =
          estimate ? Json{{"error", estimate->error}, {"converges", estimate->converges || !result.zero.empty()}}
                   : Json();
    }
  }
  for (const Answer& answer : convergence.without_value)
    json["results"][answer.name] = {{"value", Json()}, {"error", Json()}, {"reason", answer.reason}};
  json["quick"] = convergence.effort == Effort::quick;
  for (const ErrorSource& source : convergence.sources) json["tighten"][source.name] = source.setting;
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace rodfsi
