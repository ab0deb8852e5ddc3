#include <fmt/format.h>
#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include "core/errors.h"
#include "data/waveform/beat_fit.h"
#include "data/waveform/rhythm.h"
#include "data/waveform/waveform.h"

namespace rodfsi {
namespace {

/// Tangents are taken in the middles of so many equal parts of the length.
constexpr int space_parts = 60;
constexpr int most_space_harmonics = 8;
constexpr int tabulated_phases = 48;
/// Of the length: the misfit that gets a warning, and the one that is refused.
constexpr double doubtful_space_misfit = 0.035;
constexpr double most_space_misfit = 0.12;

Eigen::MatrixXd spline_values(const Vector& places) {
  Eigen::MatrixXd values = Eigen::MatrixXd::Zero(places.size(), angle_coefficients);
  for (int k = 0; k < places.size(); ++k) {
    const AngleWeights at(places[k]);
    values.block<1, 4>(k, at.first) = at.value;
  }
  return values;
}

/// Least squares with a penalty on third differences, whose weight is chosen by generalized cross-validation.
Eigen::MatrixXd smoothing_spline(const Vector& places, const Eigen::MatrixXd& data) {
  const Eigen::MatrixXd values = spline_values(places);
  const Eigen::MatrixXd normal = values.transpose() * values;
  Eigen::MatrixXd penalty = Eigen::MatrixXd::Zero(angle_coefficients, angle_coefficients);
  const Eigen::Vector4d difference(-1, 3, -3, 1);
  for (int k = 0; k + 4 <= angle_coefficients; ++k) penalty.block<4, 4>(k, k) += difference * difference.transpose();
  Eigen::MatrixXd best;
  double least = infinity;
  for (int power = -5; power <= 1; ++power) {
    const Eigen::LDLT<Eigen::MatrixXd> factors(normal + std::pow(10.0, power) * penalty);
    Eigen::MatrixXd fitted = factors.solve(values.transpose() * data);
    const double freedom = static_cast<double>(places.size()) - factors.solve(normal).trace();
    const double score = (values * fitted - data).squaredNorm() / square(std::max(freedom, 1e-3));
    if (score < least || best.size() == 0) std::tie(least, best) = std::pair(score, std::move(fitted));
  }
  return best;
}

/// The places of a curve of length one that has these tangents, at the ends of its parts.
Eigen::Matrix3Xd places_along(const Eigen::Matrix3Xd& tangents) {
  Eigen::Matrix3Xd places = Eigen::Matrix3Xd::Zero(3, space_parts + 1);
  for (int k = 0; k < space_parts; ++k) places.col(k + 1) = places.col(k) + tangents.col(k).normalized() / space_parts;
  return places;
}

/// One frame's points, from its base and over its length, with the smooth curve through them.
struct SpaceCurve {
  Eigen::Matrix3Xd points;
  Vector feet;  ///< their shares of the length
  Eigen::Matrix3Xd tangents;
  double length = 0;

  explicit SpaceCurve(const std::vector<Vec3>& traced)
      : points(3, traced.size()), feet(Vector::Zero(length_of(traced))) {
    constexpr int fine = 8 * space_parts;
    for (int k = 0; k < points.cols(); ++k) {
      points.col(k) = traced[k] - traced.front();
      if (k > 0) feet[k] = feet[k - 1] + (traced[k] - traced[k - 1]).norm();
    }
    feet /= feet.maxCoeff();
    const Eigen::MatrixXd on_grid = spline_values(Vector::LinSpaced(fine + 1, 0, 1));
    Eigen::Matrix3Xd curve;
    for (int round = 0; round < 3; ++round) {
      curve = (on_grid * smoothing_spline(feet, points.transpose())).transpose();
      Vector arcs = Vector::Zero(fine + 1);
      for (int k = 0; k < fine; ++k) arcs[k + 1] = arcs[k] + (curve.col(k + 1) - curve.col(k)).norm();
      length = arcs[fine];
      for (double& foot : feet) {
        const int before = std::min(static_cast<int>(foot * fine), fine - 1);
        foot = std::min(std::lerp(arcs[before], arcs[before + 1], foot * fine - before) / length, 1.0);
      }
    }
    tangents = (curve(Eigen::seqN(0, 3), Eigen::seqN(8, space_parts, 8)) -
                curve(Eigen::seqN(0, 3), Eigen::seqN(0, space_parts, 8)))
                   .colwise()
                   .normalized();
    points = (points.colwise() - Vec3(curve.col(0))) / length;
  }

  /// By the rotation that brings its tangents closest to those (Horn's quaternion).
  void turn_to(const Eigen::Matrix3Xd& others) {
    const Mat3 products = tangents * others.transpose();
    const Vec3 axial(products(1, 2) - products(2, 1), products(2, 0) - products(0, 2), products(0, 1) - products(1, 0));
    Eigen::MatrixXd gains(4, 4);
    gains << products + products.transpose() - products.trace() * Mat3::Identity(), axial, axial.transpose(),
        products.trace();
    const Mat3 turn =
        Eigen::Quaterniond(Eigen::Vector4d(Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>(gains).eigenvectors().col(3)))
            .toRotationMatrix();
    tangents = turn * tangents;
    points = turn * points;
  }
};

/// A row for each phase.
Eigen::MatrixXd harmonics_of(const Vector& phases, int harmonics) {
  Eigen::MatrixXd values(phases.size(), 2 * harmonics + 1);
  for (int k = 0; k < phases.size(); ++k) values.row(k) = harmonics_at(phases[k], harmonics);
  return values;
}

Eigen::MatrixXd least_squares(const Eigen::MatrixXd& values, const Eigen::MatrixXd& data) {
  Eigen::MatrixXd normal = values.transpose() * values;
  normal.diagonal() *= 1 + 1e-10;
  return normal.ldlt().solve(values.transpose() * data);
}

/// A Fourier series of the tangents.
struct SpaceBeat {
  std::vector<SpaceCurve> frames;
  Vector phases;
  Eigen::MatrixXd series;  ///< a row for each harmonic
  double misfit = infinity;

  [[nodiscard]] Eigen::Matrix3Xd tangents_at(double phase) const {
    const Vector all = series.transpose() * harmonics_at(phase, static_cast<int>(series.rows() / 2));
    return all.reshaped(3, space_parts).colwise().normalized();
  }

  /// With as many harmonics as are worth their number, by Schwarz's criterion.
  void fit() {
    const int count = length_of(frames);
    Eigen::MatrixXd data(count, 3 * space_parts);
    for (int k = 0; k < count; ++k) data.row(k) = frames[k].tangents.reshaped();
    const int most =
        std::clamp(std::min((count - 2) / 2, static_cast<int>(0.45 / largest_gap(phases))), 1, most_space_harmonics);
    double least = infinity;
    for (int harmonics = 1; harmonics <= most; ++harmonics) {
      const Eigen::MatrixXd values = harmonics_of(phases, harmonics);
      Eigen::MatrixXd fitted = least_squares(values, data);
      const double score =
          std::log((values * fitted - data).squaredNorm() + 1e-12) + 2 * harmonics * std::log(count) / count;
      if (score < least || harmonics == 1) std::tie(least, series) = std::pair(score, std::move(fitted));
    }
    double sum = 0;
    for (int k = 0; k < count; ++k) {
      const Eigen::Matrix3Xd places = places_along(tangents_at(phases[k]));
      Eigen::Matrix3Xd misses = frames[k].points;
      for (int j = 0; j < misses.cols(); ++j) {
        const double at = frames[k].feet[j] * space_parts;
        const int before = std::min(static_cast<int>(at), space_parts - 1);
        misses.col(j) -= places.col(before) + (at - before) * (places.col(before + 1) - places.col(before));
      }
      sum += (misses.colwise() - Vec3(misses.rowwise().mean())).squaredNorm() / static_cast<double>(misses.cols());
    }
    misfit = std::sqrt(sum / count);
  }
};

/// Its misfit is infinite if the frames show no whole beat. A swimmer's frames are first turned onto each other.
SpaceBeat beat_in_space(std::vector<SpaceCurve> frames, const Vector& times, const Trace& trace, double given,
                        bool takes_out_turning) {
  constexpr int compared = 10;
  Rhythm beating{times, Eigen::MatrixXd(times.size(), 3 * compared)};
  for (int k = 0; k < times.size(); ++k) {
    if (takes_out_turning && k > 0) frames[k].turn_to(frames[k - 1].tangents);
    for (Eigen::Index j = 0; j < compared; ++j)
      beating.shapes.block<1, 3>(k, 3 * j) = frames[k].tangents.col((2 * j + 1) * space_parts / (2L * compared));
  }
  SpaceBeat best;
  std::vector<std::optional<double>> periods{given > 0 && trace.rows == 0 ? given : beating.find_period()};
  // The rows of a matrix are one beat, unless they clearly repeat. The last may be the first again.
  if (trace.rows > 0 && periods.front().value_or(infinity) > 0.6 * trace.rows) periods = {trace.rows, trace.rows - 1};
  for (const std::optional<double>& period : periods) {
    if (!period) continue;
    SpaceBeat beat{frames, beating.phases(*period)};
    if (!(beat.phases.lpNorm<Eigen::Infinity>() < 1e12) || largest_gap(beat.phases) > 0.34) continue;
    beat.fit();
    for (int round = 0; round < 6 && takes_out_turning; ++round) {
      for (int k = 0; k < times.size(); ++k) beat.frames[k].turn_to(beat.tangents_at(beat.phases[k]));
      beat.fit();
    }
    if (beat.misfit < best.misfit) best = std::move(beat);
  }
  return best;
}

/// The integrals of the two strains at the ends of the parts, in a row for each phase, for a frame without twist.
std::array<Eigen::MatrixXd, 2> bending_of(const SpaceBeat& beat, const Vector& phases, const Mat3& mean_base,
                                          const Eigen::MatrixXd& bases) {
  std::array<Eigen::MatrixXd, 2> integrals;
  integrals.fill(Eigen::MatrixXd(phases.size(), space_parts));
  for (int k = 0; k < phases.size(); ++k) {
    const Eigen::Matrix3Xd tangents = beat.tangents_at(phases[k]);
    Mat3 axes = transported(mean_base, bases.row(k));
    Vec3 sum = Vec3::Zero();
    for (int j = 0; j < space_parts; ++j) {
      const Mat3 next = transported(axes, tangents.col(j));
      sum += rotation_vector(std::exchange(axes, next).transpose() * next);
      integrals[0](k, j) = sum.z();
      integrals[1](k, j) = sum.y();
    }
  }
  return integrals;
}

/// The normal is turned so that the curvature has most of the bending.
void put_series(const SpaceBeat& beat, Waveform& result) {
  const Vector phases = Vector::LinSpaced(tabulated_phases, 0, 1 - 1.0 / tabulated_phases);
  const Eigen::MatrixXd harmonics = harmonics_of(phases, most_space_harmonics + 4);
  Eigen::MatrixXd bases(tabulated_phases, 3);
  for (int k = 0; k < tabulated_phases; ++k)
    bases.row(k) = (beat.tangents_at(phases[k]).leftCols<3>() * Vec3(1.875, -1.25, 0.375)).normalized();
  result.base_series = least_squares(harmonics, bases).transpose();
  const Vec3 tangent = bases.colwise().mean();
  result.mean_base = axes_along(tangent, usual_normal(tangent));
  const auto [about_b, about_n] = bending_of(beat, phases, result.mean_base, bases);
  const double turn =
      -std::atan2(2 * about_b.cwiseProduct(about_n).sum(), about_b.squaredNorm() - about_n.squaredNorm()) / 2;
  result.mean_base *= rotation(turn * Vec3::UnitX());

  const Eigen::MatrixXd splines =
      spline_values(Vector::LinSpaced(space_parts, 0.5 / space_parts, 1 - 0.5 / space_parts));
  const auto series_of = [&](const Eigen::MatrixXd& table) {
    return least_squares(splines, least_squares(harmonics, table).transpose());
  };
  const std::array<Eigen::MatrixXd, 2> tables = bending_of(beat, phases, result.mean_base, bases);
  result.series = series_of(tables[0]);
  result.lateral_series = series_of(tables[1]);
}

/// As seen along the binormal at the base.
void put_overlays(const SpaceBeat& beat, Waveform& result) {
  constexpr int slots = 10;
  std::vector<bool> is_shown(slots);
  const auto shown = [&](const Eigen::Matrix3Xd& points) {
    std::vector<Vec2> flat;
    for (Eigen::Index k = 0; k < points.cols(); k += 1 + points.cols() / 70)
      flat.emplace_back(result.mean_base.leftCols<2>().transpose() * points.col(k));
    return flat;
  };
  for (int k = 0; k < length_of(beat.frames); ++k) {
    const double phase = beat.phases[k] - result.lead - std::floor(beat.phases[k] - result.lead + 1e-9);
    const int slot = static_cast<int>(phase * slots + 1e-6) % slots;
    if (is_shown[slot]) continue;
    is_shown[slot] = true;
    result.overlays.push_back(
        {phase, shown(beat.frames[k].points), shown(places_along(beat.tangents_at(beat.phases[k])))});
  }
}

}  // namespace

Waveform fit_in_space(const Trace& trace, double period) {
  const auto fail = [&](const std::string& message) { throw InputError(trace.file + ": " + message); };
  std::vector<SpaceCurve> all;
  std::vector<double> lengths;
  for (const Trace::Frame& frame : trace.frames) {
    const double length = all.emplace_back(frame.points).length;
    lengths.push_back(std::isfinite(length) && all.back().tangents.allFinite() ? length : 0);
  }
  const double length = quantile(lengths, 0.5);
  std::vector<SpaceCurve> frames;
  std::vector<double> kept;
  for (std::size_t k = 0; k < all.size(); ++k) {
    if (trace.frames[k].lacks_tip || !(lengths[k] > 0.7 * length && lengths[k] < 1.4 * length)) continue;
    frames.push_back(std::move(all[k]));
    kept.push_back(trace.frames[k].t);
  }
  if (frames.size() < 5 || 4 * frames.size() < 3 * all.size())
    fail(fmt::format(
        "only {} of {} frames are whole curves of about one length; check 'columns', and choose some with 'frames'",
        frames.size(), all.size()));

  const Vector times = Eigen::Map<const Vector>(kept.data(), length_of(kept));
  SpaceBeat beat = beat_in_space(frames, times, trace, period, false);
  if (SpaceBeat turned = beat.misfit > 0.01 ? beat_in_space(frames, times, trace, period, true) : SpaceBeat();
      turned.misfit < 0.6 * beat.misfit)
    beat = std::move(turned);
  if (beat.frames.empty())
    fail("the frames show no whole beat that repeats; give its 'period', or choose a stretch with 'frames'");

  const double beats = beat.phases[times.size() - 1] - beat.phases[0];
  const double found = (kept.back() - kept.front()) / beats;
  Waveform result{.period = period > 0 ? period : found,
                  .beats = beats,
                  .length = length,
                  .misfit = beat.misfit,
                  .frames = length_of(frames),
                  .reversed = trace.reversed,
                  .left_out = trace.left_out + length_of(all) - length_of(frames),
                  .warnings = trace.warnings};
  result.lead = beat.phases[0] - kept.front() / (trace.rows > 0 ? found : result.period);
  const std::string doubt = fmt::format(
      "the fitted beat misses the points by {:.2g}% of the length; choose a stretch of steady beating with 'frames', "
      "and check the 'period'",
      100 * beat.misfit);
  if (!(beat.misfit <= most_space_misfit)) fail(doubt);
  if (beat.misfit > doubtful_space_misfit) result.warnings.push_back(trace.file + ": " + doubt);
  put_series(beat, result);
  put_overlays(beat, result);
  return result;
}

}  // namespace rodfsi
