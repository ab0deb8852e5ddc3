#include "data/waveform/waveform.h"

#include <fmt/format.h>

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
constexpr double most_gap = 0.34;
constexpr double harmless_gap = 0.21;
constexpr double stray_misfit = 4;  // times the median

/// Beyond these a fit is refused.
constexpr double most_misfit = 0.035;         // of the length
constexpr double most_departure = 0.45;       // of the swing
constexpr double most_standard_error = 0.12;  // likewise
constexpr double most_period_error = 0.05;    // of a given one
constexpr double most_length_ratio = 2.2;     // a cilium's tip may be out of focus for a part of the beat
constexpr double most_landmark_length_ratio = 1.5;
constexpr double least_pixels = 40;

/// A beat has some 12 unknown angles, at a wavenumber near 8. So N points with the noise n fix them to this times
/// n / sqrt(N).
constexpr double angle_per_noise = 28;

std::vector<double> lengths_of(const std::vector<Centreline>& frames) {
  std::vector<double> lengths(frames.size());
  std::transform(frames.begin(), frames.end(), lengths.begin(), [](const Centreline& frame) { return frame.length; });
  return lengths;
}

/// The longest part of the beat that no frame shows, if those are left out.
template <class IsLeftOut>
double gap_without(const Vector& phases, const IsLeftOut& is_left_out) {
  std::vector<double> kept;
  for (int k = 0; k < phases.size(); ++k) {
    if (!is_left_out(k)) kept.push_back(phases[k]);
  }
  return kept.empty() ? 1 : largest_gap(Eigen::Map<Vector>(kept.data(), length_of(kept)));
}

double frames_per_beat(const BeatFit& beat) {
  return (length_of(beat.phases) - 1) / (beat.phases.maxCoeff() - beat.phases.minCoeff());
}

class WaveformFitter {
 public:
  WaveformFitter(Trace trace, bool counts_turning) : trace_(std::move(trace)), counts_turning_(counts_turning) {
    std::vector<double> extents;
    extents.reserve(trace_.frames.size());
    for (const Trace::Frame& frame : trace_.frames) extents.push_back(extent_of(frame.points));
    unit_ = quantile(extents, 0.5);
    for (const Trace::Frame& frame : trace_.frames) {
      std::vector<Vec2> points;
      points.reserve(frame.points.size());
      for (const Vec3& point : frame.points) points.emplace_back((point - frame.points.front()).head<2>() / unit_);
      frames_.emplace_back(std::move(points), std::nullopt);
      times_.push_back(frame.t);
    }
    if (trace_.has_landmarks) restore_lost_tips();
    // A stub, a tangle, or what has no curve at all.
    leave_out(
        [&](int k) { return !frames_[k].angles.allFinite() || !std::isfinite(frames_[k].length + frames_[k].noise); });
    const double usual = quantile(lengths_of(frames_), 0.5);
    leave_out([&](int k) {
      return frames_[k].length < 0.4 * usual || frames_[k].length > 1.8 * usual ||
             frames_[k].noise > 2 * most_misfit * usual;
    });
  }

  Waveform fit(double period) {
    BeatFit beat = fit_to(frames_, find_phases(period));
    if (take_short_frames_as_cut(beat)) beat = fit_to(frames_, find_phases(period));
    // The worst go first, since they pull the fit away from their neighbours too.
    for (int round = 0; round < 4 && leave_out_strays(beat, round < 3 ? 0.6 : 0); ++round)
      beat = fit_to(frames_, find_phases(period));
    beat.add_turning();
    if (!beat.series.allFinite() || !std::isfinite(beat.misfit + beat.departure))
      fail("no smooth beat fits these points; check 'columns', and choose a stretch that repeats with 'frames'");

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
    if (trace_.rows == 0 && period > 0) question_period(beat, found);
    require_sense(beat, length);
    add_overlays(beat);
    warn(beat, period == 0 && trace_.rows == 0);
    return std::move(result_);
  }

 private:
  [[noreturn]] void fail(const std::string& message) const { throw InputError(trace_.file + ": " + message); }

  /// A frame whose last landmarks are lost is as long as the nearest whole one.
  void restore_lost_tips() {
    std::vector<int> whole;
    for (int k = 0; k < length_of(frames_); ++k) {
      if (!trace_.frames[k].lacks_tip) whole.push_back(k);
    }
    for (int k = 0; k < length_of(frames_) && !whole.empty(); ++k) {
      if (!trace_.frames[k].lacks_tip) continue;
      const int nearest = std::ranges::min(whole, {}, [&](int other) { return std::abs(other - k); });
      frames_[k] = Centreline(frames_[k].points, frames_[nearest].length);
    }
  }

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
    const bool ignores_turning = !counts_turning_ && change(bends) > 0.4 * change(shapes);
    return {Eigen::Map<const Vector>(times_.data(), count), ignores_turning ? bends : shapes};
  }

  /// The rows of a matrix are one beat, unless they clearly repeat. The last few may be the first again.
  [[nodiscard]] double rows_in_beat(const Rhythm& beating) {
    const auto badness = [&](double rows) { return beating.badness(beating.phases(rows)); };
    std::pair<double, double> best{badness(trace_.rows) - 0.3, trace_.rows};
    for (int again = 1; again <= std::min(1 + trace_.rows / 8, 20); ++again)
      best = std::min(best, {badness(trace_.rows - again), trace_.rows - again});
    const double all = best.second;
    const double found = beating.find_period().value_or(all);
    const bool repeats = found < 0.6 * all ? beating.gain_of(all, found) < share_of_a_beat
                                           : found < 0.97 * all && badness(found) < badness(all) - 1.4;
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
    if (!period) fail("the frames show no beat that repeats; give its 'period', or choose a stretch with 'frames'");
    if (const std::optional<double> rival = is_matrix || given > 0 ? std::nullopt : beating.rival_of(*period))
      fail(fmt::format(
          "most of the bending repeats after {:.6g}, and the rest after {:.6g}; give the 'period' of the beat", *period,
          *rival));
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

  [[nodiscard]] BeatFit fit_to(std::vector<Centreline> frames, Vector phases) const {
    return {std::move(frames), std::move(phases), trace_.rounding / unit_};
  }

  /// Those that are far off the beat, and at least `share_of_worst` as far as the worst. If no others show their part
  /// of the beat, it is the fit that is off.
  bool leave_out_strays(const BeatFit& beat, double share_of_worst) {
    const double limit =
        std::max(stray_misfit * quantile(beat.misfits, 0.5) + 0.002, share_of_worst * quantile(beat.misfits, 1));
    const auto is_stray = [&](int k) { return beat.misfits[k] > limit; };
    return gap_without(beat.phases, is_stray) <= std::max(largest_gap(beat.phases), 2.1 / frames_per_beat(beat)) &&
           leave_out(is_stray);
  }

  /// Where the traced length varies, either the scale does, or the tip was not always seen. Returns whether it is that.
  bool take_short_frames_as_cut(const BeatFit& scaled) {
    std::vector<double> lengths = lengths_of(frames_);
    const double longest = quantile(lengths, 0.95);
    if (trace_.has_landmarks || quantile(lengths, 0.1) > 0.98 * longest) return false;
    const bool follows_phase = Rhythm{scaled.phases, Eigen::Map<Vector>(lengths.data(), length_of(lengths))}.badness(
                                   scaled.phases) < std::log(0.5);
    std::vector<double> noises(frames_.size());
    std::ranges::transform(frames_, noises.begin(), &Centreline::noise);
    const double least_whole = 0.998 * longest - 5 * quantile(noises, 0.5);
    std::erase_if(lengths, [&](double length) { return length < least_whole; });
    const double whole = quantile(lengths, 0.5);
    std::vector<Centreline> shortened;
    shortened.reserve(frames_.size());
    for (const Centreline& frame : frames_) shortened.emplace_back(frame.points, whole);
    // If the length follows the phase, both fit. But a wrong length makes the shapes slide to and fro.
    const BeatFit cut = fit_to(shortened, scaled.phases);
    const bool is_smoother = follows_phase && cut.misfit < 1.2 * scaled.misfit && cut.roughness() < scaled.roughness();
    if (!(cut.misfit < 0.75 * scaled.misfit) && !is_smoother) return false;
    frames_ = std::move(shortened);
    return true;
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
    const double error = std::abs(found / result_.period - 1);
    const std::string doubt = fmt::format(
        "the frames repeat after {:.6g}, but the given 'period' is {:.6g}; correct that, or leave it out and "
        "set the pace with 'time_scale'",
        found, result_.period);
    if (error > most_period_error) fail(doubt);
    if (error > 0.01) result_.warnings.push_back(trace_.file + ": " + doubt);
  }

  void require_sense(const BeatFit& beat, double length) const {
    const char* remedy = "choose a stretch of steady beating with 'frames', and check the 'period'";
    if (is_open_)
      fail(
          "the frames are taken for one beat, but the last does not lead into the first; keep exactly one beat with "
          "'frames', or two and more");
    if (const int dropped = length_of(trace_.frames) - result_.frames; 3 * dropped > result_.frames)
      fail(fmt::format("{} of {} frames are far too short, too long or off the beat; {}", dropped, trace_.frames.size(),
                       remedy));
    const std::vector<double> lengths = lengths_of(beat.frames);
    if (const double ratio = quantile(lengths, 0.9) / quantile(lengths, 0.1);
        ratio > (trace_.has_landmarks ? most_landmark_length_ratio : most_length_ratio))
      fail(
          fmt::format("the centreline is {:.2g} times as long in some frames as in others; choose those in which it "
                      "lies whole in the plane with 'frames'",
                      ratio));
    if (beat.departure > most_departure * beat.swing())
      fail(fmt::format(
          "the frames do not repeat one beat: they depart from it by {:.0f}% of its swing, and by {:.2g}% of "
          "the length; {}",
          100 * beat.departure / std::max(beat.swing(), 1e-3), 100 * result_.misfit, remedy));
    if (!(result_.misfit <= most_misfit))
      fail(fmt::format(
          "the fitted beat misses the points by {:.2g}% of the length, and the limit is {:g}%; trace them with "
          "less noise, or {}",
          100 * result_.misfit, 100 * most_misfit, remedy));
    if (trace_.rounding * least_pixels > result_.length)
      fail(fmt::format(
          "the points lie on a grid, and the filament is only {:.0f} of its steps long; trace it to fractions "
          "of a pixel",
          result_.length / trace_.rounding));
    double points = 0;
    for (const Centreline& frame : beat.frames) points += length_of(frame.points);
    if (angle_per_noise * beat.noise / length / std::sqrt(points) > most_standard_error * beat.swing())
      fail(fmt::format(
          "the noise of {:.2g}% of the length hides a beat of {:.2g} radians; trace more frames, or with less "
          "noise",
          100 * beat.noise / length, beat.swing()));
  }

  void warn(const BeatFit& beat, bool has_found_period) {
    const auto add = [&](const std::string& text) { result_.warnings.push_back(trace_.file + ": " + text); };
    if (const double gap = largest_gap(beat.phases); gap > harmless_gap)
      add(fmt::format("no frame shows {:.0f}% of the beat, so the fit guesses that part; add frames", 100 * gap));
    if (has_found_period && result_.beats < 1.1)
      add(
          fmt::format("the frames span only {:.2f} of the period of {:.6g} that fits them, so that is uncertain; give "
                      "the 'period', or choose a stretch of steady beating with 'frames'",
                      result_.beats, result_.period));
    if (2 * result_.reversed > result_.frames - result_.reversed)
      add(fmt::format("{} of the frames start at the other end, so the base may be mistaken; check it in the report",
                      result_.reversed));
  }

  Trace trace_;
  bool counts_turning_;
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

double Waveform::lateral_curvature(double u, double phase) const {
  const AngleWeights at(u);
  return lateral_series.size() == 0 ? 0 : at.slope.dot(angles_at(lateral_series, at.first, phase + lead));
}

Mat3 Waveform::base_axes(double phase) const {
  if (base_series.size() == 0) return rotation(angle(0, phase) * Vec3::UnitZ());
  return transported(mean_base,
                     (base_series * harmonics_at(phase + lead, static_cast<int>(base_series.cols() / 2))).normalized());
}

Waveform fit_waveform(const Trace& trace, double period) {
  if (!trace.is_planar()) return fit_in_space(trace, period);
  Waveform best = WaveformFitter(trace, false).fit(period);
  if (period > 0 || trace.rows > 0 || best.beats > 2) return best;
  // Where only a part of the beat comes twice, the turning of the whole may tell its period better.
  try {
    Waveform other = WaveformFitter(trace, true).fit(period);
    if (other.misfit < best.misfit && other.frames >= best.frames && std::abs(other.period / best.period - 1) < 0.1)
      return other;
  } catch (const InputError&) {
    // The first fit stands.
  }
  return best;
}

}  // namespace rodfsi
