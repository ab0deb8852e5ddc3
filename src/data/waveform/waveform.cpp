#include "data/waveform/waveform.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "data/waveform/beat_fit.h"
#include "data/waveform/rhythm.h"
#include "rodfsi/errors.h"

namespace rodfsi {
namespace {

constexpr int angles_compared = 10;
constexpr int overlays_kept = 10;
constexpr int points_shown = 70;
constexpr double most_misfit = 0.02;
constexpr double most_gap = 0.34;
constexpr double harmless_gap = 0.21;
constexpr double stray_misfit = 4;  // times the median

double quantile(std::vector<double> values, double share) {
  std::sort(values.begin(), values.end());
  return values[static_cast<std::size_t>(share * (length_of(values) - 1))];
}

std::vector<double> lengths_of(const std::vector<Centreline>& frames) {
  std::vector<double> lengths(frames.size());
  std::transform(frames.begin(), frames.end(), lengths.begin(), [](const Centreline& frame) { return frame.length; });
  return lengths;
}

class WaveformFitter {
 public:
  explicit WaveformFitter(Trace trace) : trace_(std::move(trace)) {
    std::vector<double> extents;
    extents.reserve(trace_.frames.size());
    for (const Trace::Frame& frame : trace_.frames) extents.push_back(extent_of(frame.points));
    unit_ = quantile(extents, 0.5);
    for (Trace::Frame& frame : trace_.frames) {
      const Vec2 base = frame.points.front();
      for (Vec2& point : frame.points) point = (point - base) / unit_;
      frames_.emplace_back(frame.points, std::nullopt);
      times_.push_back(frame.t);
    }
    // A stub, a tangle, or what has no curve at all.
    leave_out(
        [&](int k) { return !frames_[k].angles.allFinite() || !std::isfinite(frames_[k].length + frames_[k].noise); });
    const double usual = quantile(lengths_of(frames_), 0.5);
    leave_out([&](int k) {
      return frames_[k].length < 0.4 * usual || frames_[k].length > 1.8 * usual || frames_[k].noise > 0.05 * usual;
    });
  }

  Waveform fit(double period) {
    BeatFit beat = best_fit(find_phases(period), period == 0);
    // The worst go first, since they pull the fit away from their neighbours too.
    for (int round = 0; round < 4; ++round) {
      const double limit =
          std::max(stray_misfit * quantile(beat.misfits, 0.5) + 0.002, round < 3 ? 0.6 * quantile(beat.misfits, 1) : 0);
      if (!leave_out([&](int k) { return beat.misfits[k] > limit; })) break;
      beat = best_fit(find_phases(period), period == 0);
    }
    beat.add_turning();
    if (!beat.series.allFinite() || !std::isfinite(beat.misfit))
      fail("no smooth beat fits these points; check 'columns'");

    const double length = quantile(lengths_of(beat.frames), 0.5);
    result_.series = beat.series;
    result_.beats = beat.phases[beat.phases.size() - 1] - beat.phases[0];
    const double found = (times_.back() - times_.front()) / result_.beats;
    result_.period = period > 0 ? period : found;
    result_.lead = beat.phases[0] - times_.front() / (trace_.rows > 0 ? found : result_.period);
    result_.length = unit_ * length;
    result_.misfit = beat.misfit / length;
    result_.frames = length_of(frames_);
    result_.reversed = trace_.reversed;
    result_.left_out = trace_.left_out;
    result_.lacks_tips =
        std::any_of(beat.frames.begin(), beat.frames.end(), [](const Centreline& frame) { return frame.lacks_tip; });
    result_.warnings = trace_.warnings;
    add_overlays(beat);
    warn(beat, period == 0 && trace_.rows == 0);
    if (trace_.rows == 0 && period > 0) question_period(beat, found);
    return std::move(result_);
  }

 private:
  [[noreturn]] void fail(const std::string& message) const { throw InputError(trace_.file + ": " + message); }

  template <class IsBad>
  bool leave_out(const IsBad& is_bad) {
    const int before = length_of(frames_);
    for (int k = before - 1; k >= 0; --k) {
      if (!is_bad(k)) continue;
      frames_.erase(frames_.begin() + k);
      times_.erase(times_.begin() + k);
      ++trace_.left_out;
    }
    if (frames_.size() < 5)
      fail(
          "fewer than 5 frames are smooth curves of about one length; check 'columns', and that each frame's points "
          "are in order along one filament");
    return length_of(frames_) < before;
  }

  /// A swimmer turns as it likes, so only its bending counts. But an oar may hardly bend.
  [[nodiscard]] Rhythm rhythm() const {
    const int count = length_of(frames_);
    Eigen::MatrixXd shapes(count, angles_compared);
    for (int k = 0; k < count; ++k) {
      for (int j = 0; j < angles_compared; ++j)
        shapes(k, j) = AngleWeights((j + 0.5) / angles_compared).of(frames_[k].angles);
      if (k > 0)
        shapes.row(k).array() -= 2 * pi * std::round((shapes.row(k).mean() - shapes.row(k - 1).mean()) / (2 * pi));
    }
    const Eigen::MatrixXd bends = shapes.colwise() - shapes.rowwise().mean();
    const auto change = [&](const Eigen::MatrixXd& all) {
      return (all.topRows(count - 1) - all.bottomRows(count - 1)).norm();
    };
    return {Eigen::Map<const Vector>(times_.data(), count), change(bends) > 0.4 * change(shapes) ? bends : shapes};
  }

  /// The rows of a matrix are one beat, unless they clearly repeat. The last few may be the first again.
  [[nodiscard]] double rows_in_beat(const Rhythm& beating) {
    const auto badness = [&](double rows) { return beating.badness(beating.phases(rows)); };
    std::pair<double, double> best{badness(trace_.rows) - 0.3, trace_.rows};
    for (int again = 1; again <= std::min(1 + trace_.rows / 8, 20); ++again)
      best = std::min(best, {badness(trace_.rows - again), trace_.rows - again});
    const double all = best.second;
    const double found = beating.find_period().value_or(all);
    const bool repeats = found < 0.97 * all && badness(found) < badness(all) - (found < 0.6 * all ? -0.1 : 1.4);
    is_open_ = !repeats && !closes(beating, all);
    return repeats ? found : all;
  }

  /// Whether the shapes change from the last row into the first about as smoothly as between the others.
  static bool closes(const Rhythm& beating, double period) {
    const int count = static_cast<int>((beating.times.array() < beating.times[0] + period - 0.5).count());
    const auto rate_after = [&](int k) -> Eigen::RowVectorXd {
      const int next = (k + 1) % count;
      return (beating.shapes.row(next) - beating.shapes.row(k)) /
             (beating.times[next] - beating.times[k] + (next == 0 ? period : 0));
    };
    double inside = 0;
    double at_join = 0;
    for (int k = 0; k < count; ++k) {
      double& largest = k < count - 2 ? inside : at_join;
      largest = std::max(largest, (rate_after((k + 1) % count) - rate_after(k)).norm());
    }
    return at_join <= 2 * inside;
  }

  Vector find_phases(double given) {
    const Rhythm beating = rhythm();
    const bool is_matrix = trace_.rows > 0;
    const std::optional<double> period =
        is_matrix ? rows_in_beat(beating) : (given > 0 ? given : beating.find_period());
    if (!period) fail("the frames show no beat that repeats; give its 'period'");
    const Vector phases = beating.phases(*period);
    if (!(phases.lpNorm<Eigen::Infinity>() < 1e12))
      fail("the 'period' is lost in rounding beside these times; check both");
    if (const double gap = largest_gap(phases); gap > most_gap) {
      fail(
          fmt::format("with a period of {:.6g}, no frame shows {:.0f}% of the beat; trace a whole one, and check the "
                      "'period', which is in the file's time",
                      given > 0 ? given : *period, 100 * gap));
    }
    return phases;
  }

  /// Where the traced length varies, either the scale does, or the tip was not always seen.
  [[nodiscard]] BeatFit best_fit(const Vector& phases, bool lacks_period) const {
    const bool fits_pace = lacks_period && phases.maxCoeff() - phases.minCoeff() > 1.1;
    BeatFit scaled(frames_, phases, fits_pace);
    std::vector<double> lengths = lengths_of(frames_);
    const double longest = quantile(lengths, 0.95);
    if (quantile(lengths, 0.1) > 0.98 * longest) return scaled;
    std::vector<double> noises;
    std::vector<double> phases_of_long;
    for (int k = 0; k < length_of(frames_); ++k) {
      noises.push_back(frames_[k].noise);
      if (lengths[k] > 0.85 * longest) phases_of_long.push_back(phases[k]);
    }
    if (largest_gap(Eigen::Map<Vector>(phases_of_long.data(), length_of(phases_of_long))) > most_gap) return scaled;
    const double least_whole = 0.998 * longest - 5 * quantile(noises, 0.5);
    std::erase_if(lengths, [&](double length) { return length < least_whole; });
    const double whole = quantile(lengths, 0.5);
    std::vector<Centreline> shortened;
    shortened.reserve(frames_.size());
    for (const Centreline& frame : frames_) shortened.emplace_back(frame.points, whole);
    BeatFit cut(std::move(shortened), phases, fits_pace);
    return cut.misfit < 0.95 * scaled.misfit ? cut : scaled;
  }

  void add_overlays(const BeatFit& beat) {
    std::vector<bool> is_shown(overlays_kept);
    for (int k = 0; k < length_of(beat.frames); ++k) {
      const double phase = beat.phases[k] - result_.lead - std::floor(beat.phases[k] - result_.lead + 1e-9);
      const int slot = static_cast<int>(phase * overlays_kept + 1e-6) % overlays_kept;
      if (is_shown[slot]) continue;
      is_shown[slot] = true;
      const Centreline& frame = beat.frames[k];
      const Vec2 turn = direction(result_.angle(0.5, phase) - AngleWeights(0.5).of(frame.angles));
      const auto shown = [&](const std::vector<Vec2>& points) {
        std::vector<Vec2> some;
        for (int j = 0, count = std::min(length_of(points), points_shown); j < count; ++j)
          some.push_back(turned_to(turn, points[j * (points.size() - 1) / (count - 1)] - frame.base) / frame.length);
        return some;
      };
      result_.overlays.push_back({phase, shown(frame.points), shown(frame.polyline())});
    }
  }

  /// The phases may have wandered to another period, or one may fit far better.
  void question_period(const BeatFit& beat, double found) {
    const Rhythm beating = rhythm();
    const std::optional<double> best = beating.find_period();
    if (best && *best < 0.9 * (times_.back() - times_.front()) &&
        beating.badness(beating.phases(*best)) < beating.badness(beat.phases) - 2)
      found = *best;
    if (std::abs(found / result_.period - 1) <= 0.01) return;
    result_.warnings.push_back(
        fmt::format("{}: the frames repeat after {:.6g}, but the rod beats with the given 'period' of {:.6g}; correct "
                    "that, or leave it out",
                    trace_.file, found, result_.period));
  }

  void warn(const BeatFit& beat, bool has_found_period) {
    const auto add = [&](const std::string& text) { result_.warnings.push_back(trace_.file + ": " + text); };
    if (result_.misfit > most_misfit)
      add(
          fmt::format("the fitted beat misses the points by {:.2g}% of the length; look at it in the report, and check "
                      "the 'period'",
                      100 * result_.misfit));
    if (const double gap = largest_gap(beat.phases); gap > harmless_gap)
      add(fmt::format("no frame shows {:.0f}% of the beat, so the fit guesses that part; add frames", 100 * gap));
    if (has_found_period && result_.beats < 1.1)
      add(fmt::format(
          "the frames span only {:.2f} of the period of {:.6g} that fits them, so that is uncertain; give the 'period'",
          result_.beats, result_.period));
    if (is_open_)
      add("the rows are taken for one beat, but the last does not lead into the first; keep exactly one beat, or two "
          "and more");
    if (4 * result_.left_out > result_.frames)
      add(fmt::format("{} frames are too short or far from the beat, and are left out; check them", result_.left_out));
    if (2 * result_.reversed > result_.frames - result_.reversed)
      add(fmt::format("{} of the frames start at the other end, so the base may be mistaken; check it in the report",
                      result_.reversed));
  }

  Trace trace_;
  double unit_ = 1;
  bool is_open_ = false;            ///< the rows of a matrix that are taken for one beat do not make one
  std::vector<Centreline> frames_;  ///< each with a curve of its own
  std::vector<double> times_;
  Waveform result_;
};

Eigen::Vector4d angles_at(const Eigen::MatrixXd& series, int first, double phase) {
  return series.middleRows<4>(first).lazyProduct(harmonics_at(phase, static_cast<int>(series.cols() / 2)));
}

}  // namespace

double Waveform::angle(double u, double phase) const {
  const AngleWeights at(u);
  return at.value.dot(angles_at(series, at.first, phase + lead));
}

double Waveform::turning(double u, double phase) const {
  const AngleWeights at(u);
  return at.slope.dot(angles_at(series, at.first, phase + lead));
}

Waveform fit_waveform(Trace trace, double period) {
  return WaveformFitter(std::move(trace)).fit(period);
}

}  // namespace rodfsi
