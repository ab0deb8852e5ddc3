#include "results/report/report.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "results/folder.h"
#include "results/json.h"

namespace rodfsi {
namespace {

/// Of a curve over time: about one to a pixel. Those of many columns share what so many such curves would have.
constexpr int most_stretches = 800;
constexpr int least_stretches = 4;
constexpr int whole_curves = 32;
constexpr int whole_curves_of_rods = 12;
constexpr int most_path_points = 20'000;  // of all rods together

/// A column of the history over time. Of each stretch of rows it keeps the lowest and the highest, so no peak is lost.
class Envelope {
 public:
  explicit Envelope(int stretches) : most_(stretches) {}

  [[nodiscard]] bool is_coarse() const { return rows_per_stretch_ > 1 && most_ < most_stretches / 4; }

  void add(double t, double value) {
    const Vec2 point(t, value);
    if (stretches_.empty()) first_ = point;
    last_ = point;
    if (rows_ == 2 * most_ * rows_per_stretch_) halve();
    if (rows_++ % rows_per_stretch_ == 0) stretches_.push_back({point, point});
    stretches_.back() = joined(stretches_.back(), {point, point});
  }

  /// t, value, t, value, ...
  [[nodiscard]] std::vector<double> points() const {
    if (stretches_.empty()) return {};
    std::vector<double> result{first_.x(), first_.y()};
    const auto add_if_later = [&](const Vec2& point) {
      if (point.x() > result[result.size() - 2]) result.insert(result.end(), {point.x(), point.y()});
    };
    for (const auto& [low, high] : stretches_) {
      add_if_later(low.x() < high.x() ? low : high);
      add_if_later(low.x() < high.x() ? high : low);
    }
    add_if_later(last_);
    return result;
  }

 private:
  struct Stretch {
    Vec2 low;
    Vec2 high;
  };

  static Stretch joined(const Stretch& a, const Stretch& b) {
    return {b.low.y() < a.low.y() ? b.low : a.low, b.high.y() > a.high.y() ? b.high : a.high};
  }

  void halve() {
    for (std::size_t k = 0; k < most_; ++k) stretches_[k] = joined(stretches_[2 * k], stretches_[2 * k + 1]);
    stretches_.resize(most_);
    rows_per_stretch_ *= 2;
  }

  std::size_t most_;
  std::vector<Stretch> stretches_;
  Vec2 first_ = Vec2::Zero();
  Vec2 last_ = Vec2::Zero();
  std::size_t rows_ = 0;
  std::size_t rows_per_stretch_ = 1;
};

/// Evenly spaced rows of a history of any length, with its first and its last.
class RowSample {
 public:
  explicit RowSample(std::size_t most) : most_(most) {}

  void add(const HistoryRow& row) {
    if (!rows_.empty() && (seen_ - 1) % stride_ != 0) rows_.pop_back();  // it was there only for being the last
    if (rows_.size() >= most_ && seen_ % (2 * stride_) == 0) {
      for (std::size_t k = 1; 2 * k < rows_.size(); ++k) rows_[k] = std::move(rows_[2 * k]);
      rows_.resize(rows_.size() / 2);
      stride_ *= 2;
    }
    rows_.push_back(row);
    ++seen_;
  }

  [[nodiscard]] HistoryRow last() const { return rows_.empty() ? HistoryRow() : rows_.back(); }

  /// x, y, x, y, ... of the point whose x is in this column.
  [[nodiscard]] std::vector<double> path(std::size_t x) const {
    std::vector<double> result;
    for (const HistoryRow& row : rows_) {
      if (x + 1 >= row.size()) continue;
      const Vec2 point(row[x].value_or(infinity), row[x + 1].value_or(infinity));
      if (point.allFinite()) result.insert(result.end(), {point.x(), point.y()});
    }
    return result;
  }

 private:
  std::size_t most_;
  std::vector<HistoryRow> rows_;
  std::size_t seen_ = 0;
  std::size_t stride_ = 1;
};

/// The members "curves", "paths" and "last" of the page's data. Their size does not grow with the length of the run.
Json history_members(const Path& path, const std::vector<std::string>& rod_names) {
  const std::vector<std::string> names = read_history_names(path);
  const HistoryLayout layout(names, rod_names);
  const int rods = length_of(rod_names);
  const std::set<std::string> is_rod(rod_names.begin(), rod_names.end());
  const auto is_of_rod = [&](const std::string& name) {
    return is_rod.contains(name.substr(0, name.rfind('.'))) && !name.ends_with(".flux");
  };
  const auto of_rods = static_cast<int>(std::ranges::count_if(names, is_of_rod));
  std::vector<Envelope> envelopes;
  envelopes.reserve(names.size());
  for (const std::string& name : names) {
    const int share = is_of_rod(name) ? most_stretches * whole_curves_of_rods / of_rods
                                      : most_stretches * whole_curves / (length_of(names) - of_rods);
    envelopes.emplace_back(name.find('.') == std::string::npos ? most_stretches
                                                               : std::clamp(share, least_stretches, most_stretches));
  }
  RowSample sample(std::clamp(most_path_points / (3 * std::max(rods, 1)), 4, 3000));
  read_history(path, [&](const HistoryRow& row) {
    sample.add(row);
    for (std::size_t k = 0; k < names.size(); ++k) {
      const Vec2 point(row[HistoryLayout::t].value_or(infinity), row[k].value_or(infinity));
      if (point.allFinite()) envelopes[k].add(point.x(), point.y());
    }
  });

  Json found{{"curves", Json::array()}, {"paths", Json::array()}, {"last", Json::array()}};
  for (std::size_t k = HistoryLayout::t + 1; k < names.size(); ++k) {
    found["curves"].push_back(
        {{"name", names[k]}, {"points", json_numbers(envelopes[k].points(), envelopes[k].is_coarse() ? 5 : 8)}});
    if (envelopes[k].is_coarse()) found["curves"].back()["coarse"] = true;
  }
  for (const auto& rod : std::span(layout.rods).first(rods)) {
    found["paths"].push_back({{"start", json_numbers(sample.path(rod.start), 10)},
                              {"end", json_numbers(sample.path(rod.end), 10)},
                              {"center", json_numbers(sample.path(rod.center), 10)}});
  }
  const HistoryRow row = sample.last();
  for (std::size_t k = 0; k < row.size(); ++k) {
    if (const double value = row[k].value_or(infinity); std::isfinite(value))
      found["last"].push_back(Json::array({names[k], rounded(value, 8)}));
  }
  return found;
}

}  // namespace

void write_run_report(Manifest& folder, const Summary& summary) {
  Json data{{"summary", Json::parse(to_json(summary))},
            {"rods", summary.body_names},
            {"case", read_file(folder / files::resolved_case).value_or("")}};
  data.update(history_members(folder / files::history, summary.body_names));
  const std::string run = json_line(data);
  const auto if_written = [&](const char* name) {
    return folder.lists(name) ? read_file(folder / name).value_or("") : "";
  };
  const std::string snapshots = if_written(files::snapshots);
  const std::string mean_flow = if_written(files::mean_flow_sketch);
  const std::string waveforms = if_written(files::waveforms);
  write_report_page(
      folder, "run.html",
      {{"run-data", run}, {"snapshot-data", snapshots}, {"mean-data", mean_flow}, {"waveform-data", waveforms}});
}

}  // namespace rodfsi
