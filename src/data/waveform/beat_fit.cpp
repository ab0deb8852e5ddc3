#include "data/waveform/beat_fit.h"

#include <Eigen/Cholesky>
#include <algorithm>

#include "data/waveform/rhythm.h"

namespace rodfsi {
namespace {

constexpr int block = angle_coefficients;
constexpr int most_harmonics = 10;
constexpr int beat_rounds = 5;
/// The frames' own curves understate the scatter, so it is taken to be this at first, and less in each round.
constexpr double first_scatter = 4e-3;

/// In variances: what a harmonic must explain to be more than noise.
constexpr double least_evidence = 16;

/// A frame's own departure from the beat has about so many degrees of freedom, however many points show it.
constexpr double ways_to_depart = 4;

std::vector<double> gaps_between(const Vector& phases) {
  std::vector<double> gaps;
  for (const double phase : phases) gaps.push_back(phase - std::floor(phase));
  std::sort(gaps.begin(), gaps.end());
  gaps.push_back(gaps.front() + 1);
  for (std::size_t k = 0; k + 1 < gaps.size(); ++k) gaps[k] = gaps[k + 1] - gaps[k];
  gaps.pop_back();
  return gaps;
}

int harmonics_allowed(const Vector& phases) {
  const std::vector<double> gaps = gaps_between(phases);
  const auto distinct = std::count_if(gaps.begin(), gaps.end(), [](double gap) { return gap > 0.005; });
  const int for_phases = largest_gap(phases) < 0.04 ? most_harmonics : static_cast<int>(distinct - 1) / 2;
  return std::clamp(std::min({for_phases, length_of(phases) / 3, static_cast<int>(0.9 / largest_gap(phases))}), 1,
                    most_harmonics);
}

}  // namespace

double largest_gap(const Vector& phases) {
  const std::vector<double> gaps = gaps_between(phases);
  return *std::max_element(gaps.begin(), gaps.end());
}

/// A frame's equations for its angles, with its turn, its base and its length eliminated.
struct BeatFit::FrameEquations {
  Eigen::MatrixXd matrix;
  Vector right;
  Eigen::MatrixXd own_moves;  ///< of the frame's unknowns, for a unit of each of those four
  Eigen::MatrixXd own_by_angles;
  Vector own;

  FrameEquations(const Centreline::Equations& all, const Angles& angles)
      : own_moves(Eigen::MatrixXd::Zero(Centreline::unknowns, 4)) {
    own_moves.col(0).head(block).setOnes();
    own_moves.bottomRightCorner(3, 3).setIdentity();
    const Eigen::MatrixXd mixed = own_moves.transpose() * all.matrix;
    const Eigen::LLT<Eigen::MatrixXd> alone(mixed * own_moves);
    own_by_angles = alone.solve(mixed.leftCols(block));
    own = alone.solve(own_moves.transpose() * all.right);
    matrix = all.matrix.topLeftCorner(block, block) - mixed.leftCols(block).transpose() * own_by_angles;
    right = all.right.head(block) - mixed.leftCols(block).transpose() * own + matrix * angles;
  }

  [[nodiscard]] Vector change(const Vector& of_angles) const {
    Vector all = own_moves * (own - own_by_angles * of_angles);
    all.head(block) += of_angles;
    return all;
  }
};

BeatFit::BeatFit(std::vector<Centreline> traced, Vector of_frames, bool fits_pace)
    : frames(std::move(traced)), phases(std::move(of_frames)) {
  std::vector<double> strengths(harmonics_allowed(phases) + 1, 1.0);
  double points = 0;
  double noise = 0;
  for (const Centreline& frame : frames) {
    points += length_of(frame.points);
    noise += length_of(frame.points) * square(frame.noise);
  }
  noise /= points;

  for (int round = 0;; ++round) {
    std::vector<FrameEquations> equations;
    misfits.clear();
    double sum = 0;
    for (Centreline& frame : frames) {
      const Centreline::Equations all = frame.linearize();
      equations.emplace_back(all, frame.angles);
      misfits.push_back(std::sqrt(all.squared_distances / length_of(frame.points)));
      sum += all.squared_distances;
    }
    misfit = std::sqrt(sum / points);
    if (round == beat_rounds) return;
    const double departure = std::max(square(misfit) - 1.3 * noise, 0.0) * points / length_of(frames) / ways_to_depart;
    solve(equations, square(misfit) + departure + square(first_scatter * std::pow(0.3, round)), strengths);
    if (fits_pace) stretch_phases(equations);
    for (int k = 0; k < length_of(frames); ++k) {
      const Vector angles = series * harmonics_at(phases[k], static_cast<int>(series.cols() / 2));
      frames[k].change_by(equations[k].change(angles - frames[k].angles));
    }
  }
}

/// Each harmonic is smoothed with a strength of its own, which MacKay's rule fits to what the data show of it. So a
/// strong one keeps its amplitude, and one that is only noise dies out.
void BeatFit::solve(const std::vector<FrameEquations>& equations, double variance, std::vector<double>& strengths) {
  const int harmonics = length_of(strengths) - 1;
  const int terms = 2 * harmonics + 1;
  Eigen::MatrixXd data = Eigen::MatrixXd::Zero(block * terms, block * terms);
  Vector right = Vector::Zero(block * terms);
  for (int k = 0; k < length_of(equations); ++k) {
    const Vector factors = harmonics_at(phases[k], harmonics);
    for (int i = 0; i < terms; ++i) {
      right.segment(block * i, block) += factors[i] / variance * equations[k].right;
      for (int j = 0; j <= i; ++j)
        data.block(block * i, block * j, block, block) += factors[i] * factors[j] / variance * equations[k].matrix;
    }
  }
  const Eigen::MatrixXd roughness = roughness_of_angles().array() + 1.0 / (block * block);
  for (int i = 0; i < terms; ++i) data.block(block * i, block * i, block, block) += strengths[(i + 1) / 2] * roughness;
  const Eigen::LLT<Eigen::MatrixXd> whole(data);
  series = whole.solve(right).reshaped(block, terms);

  std::vector<double> freedom(harmonics + 1);
  std::vector<double> roughnesses(harmonics + 1);
  std::vector<double> evidence(harmonics + 1);
  for (int i = 0; i < terms; ++i) {
    const int harmonic = (i + 1) / 2;
    const Eigen::MatrixXd own = data.block(block * i, block * i, block, block);
    freedom[harmonic] += block - strengths[harmonic] * own.llt().solve(roughness).trace();
    roughnesses[harmonic] += series.col(i).dot(roughness * series.col(i));
    evidence[harmonic] += series.col(i).dot(own * series.col(i));
  }
  for (int k = 0; k <= harmonics; ++k) strengths[k] = std::clamp(freedom[k] / (roughnesses[k] + 1e-30), 1e-3, 1e14);
  while (strengths.size() > 2 && evidence[strengths.size() - 1] < least_evidence) strengths.pop_back();
}

void BeatFit::stretch_phases(const std::vector<FrameEquations>& equations) {
  constexpr double nudge = 1e-6;
  const auto angles_at = [&](double phase) -> Vector {
    return series * harmonics_at(phase, static_cast<int>(series.cols() / 2));
  };
  const Vector levers = phases.array() - phases.mean();
  double pull = 0;
  double stiffness = 0;
  for (int k = 0; k < length_of(equations); ++k) {
    const Vector angles = angles_at(phases[k]);
    const Vector slope = levers[k] / nudge * (angles_at(phases[k] + nudge) - angles);
    pull += slope.dot(equations[k].right - equations[k].matrix * angles);
    stiffness += slope.dot(equations[k].matrix * slope);
  }
  // An oar that does not bend shows nothing here.
  if (std::abs(pull) * levers.lpNorm<Eigen::Infinity>() < 0.05 * stiffness &&
      series.rightCols(series.cols() - 1).norm() > 0.2)
    phases += pull / stiffness * levers;
}

void BeatFit::add_turning() {
  const int count = length_of(frames);
  const int harmonics = static_cast<int>(series.cols() / 2);
  Vector turns(count);
  for (int k = 0; k < count; ++k) {
    turns[k] = (frames[k].angles - series * harmonics_at(phases[k], harmonics)).mean();
    if (k > 0) turns[k] = turns[k - 1] + std::remainder(turns[k] - turns[k - 1], 2 * pi);
  }
  // A swimmer also veers.
  const bool may_veer = phases.maxCoeff() - phases.minCoeff() > 2;
  double best = infinity;
  Vector chosen;
  for (int tried = 1; tried <= harmonics_allowed(phases); ++tried) {
    Eigen::MatrixXd terms(2 * tried + 2, count);
    for (int k = 0; k < count; ++k)
      terms.col(k) << harmonics_at(phases[k], tried), may_veer ? phases[k] - phases[0] : 0;
    Eigen::MatrixXd products = terms * terms.transpose();
    products.diagonal().array() += 1e-9;
    const Vector fit = products.llt().solve(terms * turns);
    const double badness = std::log((terms.transpose() * fit - turns).squaredNorm() / count + 1e-10) +
                           2 * (2 * tried + 1) * std::log(count) / count;
    if (badness >= best) continue;
    best = badness;
    chosen = fit.head(2 * tried + 1);
  }
  series.conservativeResizeLike(Eigen::MatrixXd::Zero(block, std::max(series.cols(), chosen.size())));
  series.leftCols(chosen.size()).rowwise() += chosen.transpose();
}

}  // namespace rodfsi
