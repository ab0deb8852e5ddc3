// A trace as a table: a row for each point, or a row for each frame with columns for each landmark.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/wording.h"
#include "data/trace/tracking.h"
#include "input/text.h"

namespace rodfsi {
namespace {

constexpr std::size_t least_landmarks = 4;
constexpr std::array score_words{"likelihood", "score", "confidence", "conf"};

struct Landmark {
  std::string track;
  std::string name;
  int x;
  int y;
  std::optional<int> score;
  std::optional<int> z;
};

/// The header whose first cell is this word, as DeepLabCut's are.
const std::vector<std::string>* header_named(const Sheet& sheet, const char* word) {
  const auto found = std::ranges::find_if(
      sheet.headers, [&](const std::vector<std::string>& names) { return !names.empty() && names.front() == word; });
  return found != sheet.headers.end() ? &*found : nullptr;
}

std::string without_unit(const std::string& header) {
  const std::string name = header.substr(0, header.find_first_of("(["));
  return name.substr(0, name.find_last_not_of(' ') + 1);
}

/// Columns such as `tail.x`, `tail.y` and `tail.score`, or `x1` and `y1`.
std::vector<Landmark> landmarks_in(const std::vector<std::string>& header) {
  std::map<std::string, std::vector<int>> places;
  for (int k = 0; k < length_of(header); ++k) places[folded(without_unit(header[k]))].push_back(k);
  std::vector<Landmark> landmarks;
  for (int k = 0; k < length_of(header); ++k) {
    const std::string name = without_unit(header[k]);
    for (const std::size_t at : {name.size() - 1, std::size_t{0}}) {
      if (name.empty() || folded_letter(name[at]) != 'x') continue;
      // Headers may repeat, and then the n-th x goes with the n-th y.
      const auto partner = [&](const char* word) -> std::optional<int> {
        const std::vector<int>& own = places[folded(name)];
        const std::vector<int>& others = places[folded(name).replace(at, 1, word)];
        if (others.size() != own.size()) return std::nullopt;
        return others[std::ranges::lower_bound(own, k) - own.begin()];
      };
      const std::optional<int> y = partner("y");
      if (!y) continue;
      std::string stem = std::string(name).erase(at, 1);
      stem.erase(0, stem.find_first_not_of("._- ")).erase(stem.find_last_not_of("._- ") + 1);
      Landmark& landmark = landmarks.emplace_back(Landmark{.name = stem, .x = k, .y = *y, .z = partner("z")});
      for (const char* word : score_words) landmark.score = landmark.score ? landmark.score : partner(word);
      break;
    }
  }
  return landmarks;
}

/// None if the table has a row for each point.
std::vector<Landmark> find_landmarks(const Sheet& sheet) {
  for (const std::vector<std::string>& header : sheet.headers) {
    std::vector<Landmark> landmarks = landmarks_in(header);
    const auto unnamed = std::ranges::count(landmarks, "", &Landmark::name);
    if (landmarks.size() < least_landmarks || unnamed == 1) continue;
    const auto cell_above = [&](const char* word, int column) {
      const std::vector<std::string>* names = header_named(sheet, word);
      return names != nullptr && column < length_of(*names) ? (*names)[column] : "";
    };
    for (Landmark& landmark : landmarks) {
      landmark.track = cell_above("individuals", landmark.x);
      if (landmark.name.empty()) landmark.name = cell_above("bodyparts", landmark.x);
      if (landmark.name.empty()) landmark.name = std::to_string(&landmark - landmarks.data() + 1);
    }
    // DeepLabCut's name for marks of the arena.
    std::erase_if(landmarks, [](const Landmark& landmark) { return landmark.track == "single"; });
    return landmarks;
  }
  return {};
}

std::vector<Landmark> chosen_landmarks(const Sheet& sheet, const std::vector<Landmark>& all,
                                       const std::vector<std::string>& names) {
  std::vector<Landmark> chosen;
  for (const std::string& name : names) {
    const std::size_t before = chosen.size();
    std::ranges::copy_if(all, std::back_inserter(chosen),
                         [&](const Landmark& landmark) { return folded(landmark.name) == folded(name); });
    if (chosen.size() > before) continue;
    std::vector<std::string> known(all.size());
    std::ranges::transform(all, known.begin(), &Landmark::name);
    const auto spoilt = std::ranges::find_if(known, has_invalid_byte);
    sheet.fail(sheet.rows.front().line,
               spoilt != known.end()
                   ? "the landmark " + invalid_byte_message(*spoilt)
                   : fmt::format("no landmark is called {}; in 'landmarks', {}", quote(name), suggestion(name, known)));
  }
  return names.empty() ? all : chosen;
}

class TableReader {
 public:
  TableReader(const Sheet& sheet, const TraceSettings& settings)
      : sheet_(sheet), settings_(settings), tracking_{sheet.file} {
    const TraceSettings::Columns& names = settings.columns;
    if (names.x.empty() && names.y.empty()) landmarks_ = find_landmarks(sheet);
    for (const Landmark& landmark : landmarks_) taken_.insert({landmark.x, landmark.y, landmark.score.value_or(-1)});
    track_ =
        names.track.empty() ? usual_column({"track", "individual", "animal"}, true) : sheet.any_column(names.track);
    number_ = usual_column({"frame", "coords"});
    t_ = names.t.empty() ? usual_column({"t", "time"}) : sheet.column(names.t);
    if (!t_) t_ = number_;
  }

  Tracking read() {
    sheet_.require_even_rows();
    if (landmarks_.empty()) {
      read_points();
    } else {
      read_frames();
    }
    return std::move(tracking_);
  }

 private:
  [[nodiscard]] std::optional<int> usual_column(const std::vector<const char*>& names, bool may_be_text = false) const {
    for (const char* name : names) {
      for (const int column : sheet_.columns_headed(name)) {
        if (!taken_.contains(column) && (may_be_text || sheet_.has_numbers(column))) return column;
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] Tracking::Frame frame_at(const Sheet::Row& row, double t) const {
    const bool has_number = number_ && !std::isnan(row[*number_]);
    return {track_ ? row.label(*track_) : "", t, has_number ? std::optional(row[*number_]) : std::nullopt, row.line};
  }

  [[noreturn]] void refuse_timeless(const Sheet::Row& row) const {
    sheet_.fail(row.line, "this row has coordinates but no time, so its frame is unclear; fill that in");
  }

  void read_points() {
    const TraceSettings::Columns& names = settings_.columns;
    if (!settings_.landmarks.empty())
      sheet_.fail(sheet_.rows.front().line, "the file has a row for each point, and no landmarks; remove 'landmarks'");
    const int x = sheet_.column(names.x.empty() ? "x" : names.x);
    const int y = sheet_.column(names.y.empty() ? "y" : names.y);
    constexpr int none = -1;
    const int z =
        !settings_.reads_z ? none : (names.z.empty() ? usual_column({"z"}).value_or(none) : sheet_.column(names.z));
    const int time = t_ ? *t_ : sheet_.column("t");
    if (x == y || x == time || y == time)
      sheet_.fail(sheet_.rows.front().line, "two of x, y and t are the same column; check 'columns'");
    const std::optional<int> score = usual_column({score_words.begin(), score_words.end()});

    std::map<std::tuple<std::string, double, std::optional<double>>, std::size_t> places;
    const std::vector<Sheet::Row>& rows = sheet_.rows;
    for (std::size_t k = 0; k < rows.size(); ++k) {
      const Vec3 point(rows[k][x], rows[k][y], z != none ? rows[k][z] : 0);
      if (std::isnan(rows[k][time])) {
        const bool is_inside_frame = k > 0 && k + 1 < rows.size() && rows[k - 1][time] == rows[k + 1][time];
        if (point.allFinite() && !is_inside_frame) refuse_timeless(rows[k]);
        continue;
      }
      const Tracking::Frame own = frame_at(rows[k], rows[k][time]);
      const auto [place, is_new] = places.try_emplace({own.track, own.t, own.number}, tracking_.frames.size());
      Tracking::Frame& frame = is_new ? tracking_.frames.emplace_back(own) : tracking_.frames[place->second];
      frame.points.push_back(point);
      if (score) frame.scores.push_back(rows[k][*score]);
    }
  }

  void read_frames() {
    std::map<std::string, std::vector<Landmark>> by_track;
    for (const Landmark& landmark : chosen_landmarks(sheet_, landmarks_, settings_.landmarks))
      by_track[landmark.track].push_back(landmark);
    for (const Landmark& landmark : by_track.begin()->second) tracking_.landmarks.push_back(landmark.name);
    for (const auto& [track, landmarks] : by_track) {
      for (int k = 0; k < length_of(sheet_.rows); ++k) {
        const Sheet::Row& row = sheet_.rows[k];
        Tracking::Frame frame = frame_at(row, t_ ? row[*t_] : k);
        if (!track.empty()) frame.track = track;
        for (const Landmark& landmark : landmarks) {
          frame.points.emplace_back(row[landmark.x], row[landmark.y],
                                    settings_.reads_z && landmark.z ? row[*landmark.z] : 0);
          if (landmarks.front().score) frame.scores.push_back(row[landmark.score.value_or(sheet_.width)]);
        }
        if (!std::isnan(frame.t)) {
          tracking_.frames.push_back(std::move(frame));
        } else if (!frame.found().empty()) {
          refuse_timeless(row);
        }
      }
    }
  }

  const Sheet& sheet_;
  const TraceSettings& settings_;
  Tracking tracking_;
  std::vector<Landmark> landmarks_;
  std::set<int> taken_;  ///< the columns of the landmarks
  std::optional<int> track_;
  std::optional<int> number_;
  std::optional<int> t_;
};

}  // namespace

Tracking tracking_of_table(const Sheet& sheet, const TraceSettings& settings) {
  return TableReader(sheet, settings).read();
}

}  // namespace rodfsi
