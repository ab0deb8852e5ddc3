#include "results/means.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/gauss.h"

namespace rodfsi {
namespace {

constexpr int rows_kept = highest_bdf_order + 1;

Vec3 vector_at(const HistoryRow& row, int first, int dimensions) {
  Vec3 values = Vec3::Zero();
  for (int k = 0; k < dimensions; ++k) values[k] = row[first + k].value_or(0);
  return values;
}

/// Newton's form of the polynomial through a few columns in the newest rows.
class Polynomial {
 public:
  Polynomial(const std::deque<HistoryRow>& rows, int first_column, int columns, int most_rows) {
    for (; count_ < std::min(length_of(rows), most_rows) && rows[count_][first_column]; ++count_) {
      times_[count_] = rows[count_][HistoryLayout::t].value_or(0);
      differences_[count_] = vector_at(rows[count_], first_column, columns);
    }
    for (int order = 1; order < count_; ++order) {
      for (int k = count_ - 1; k >= order; --k)
        differences_[k] = (differences_[k] - differences_[k - 1]) / (times_[k] - times_[k - order]);
    }
  }

  /// Within the last step. It stops at the smallest term, since those after it reach across a kink or into noise.
  [[nodiscard]] Vec3 operator()(double t) const {
    Vec3 sum = differences_[0];
    Vec3 best = sum;
    double product = 1;
    double smallest = infinity;
    for (int k = 1; k < count_; ++k) {
      product *= t - times_[k - 1];
      sum += product * differences_[k];
      if (const double size = miss(k).norm(); size < smallest) {
        smallest = size;
        best = sum;
      }
    }
    return best;
  }

 private:
  /// By how much the polynomial through the k rows before the newest misses it.
  [[nodiscard]] Vec3 miss(int k) const {
    double product = 1;
    for (int j = 1; j <= k; ++j) product *= times_[0] - times_[j];
    return product * differences_[k];
  }

  int count_ = 0;
  std::array<double, rows_kept> times_{};
  std::array<Vec3, rows_kept> differences_{};
};

}  // namespace

Averager::Averager(const Case& simulated, HistoryLayout layout, Vec2 window)
    : model_(&simulated.model),
      layout_(std::move(layout)),
      window_(std::move(window)),
      travels_(simulated.model.bodies.size(), Vec3::Zero()) {}

Averager Averager::of_history(const Path& history, const Case& simulated, const Vec2& window) {
  const std::vector<std::string> names = read_history_names(history);
  const HistoryLayout layout(names, simulated.body_names());
  const auto is_missing = [&](const HistoryLayout::OfRod& rod) {
    return std::max({rod.start, rod.end, rod.center}) + simulated.model.dimensions > length_of(names);
  };
  if (std::max(layout.dissipation, layout.triangles) >= length_of(names) ||
      std::any_of(layout.rods.begin(), layout.rods.end(), is_missing))
    throw InputError(fmt::format("'{}' is not the history of this case; run the case again", history.string()));
  Averager averager(simulated, layout, window);
  read_history(history, [&](const HistoryRow& row) { averager.add(row); });
  return averager;
}

void Averager::add(const HistoryRow& row) {
  if (recent_.size() == rows_kept) recent_.pop_back();
  recent_.push_front(row);
  if (first_.empty()) {
    first_ = row;
    return;
  }
  const double from = std::max(recent_[1][HistoryLayout::t].value_or(0), window_.x());
  const double to = std::min(row[HistoryLayout::t].value_or(0), window_.y());
  if (to <= from) return;
  covered_ += to - from;

  // The rates of bdf and bdf2 belong to the end of a step, those of the other schemes to all of it.
  const bool is_multistep = model_->time.is_multistep();
  const Polynomial rate(recent_, layout_.dissipation, 2, is_multistep ? 4 : 1);
  const auto mean_over = [&](double a, double b) {
    double sum = 0;
    for (int k = 0; k < 3; ++k) sum += gauss_weights[k] * rate(std::lerp(a, b, gauss_positions[k])).x();
    return sum;
  };
  const double of_step = mean_over(recent_[1][HistoryLayout::t].value_or(0), row[HistoryLayout::t].value_or(0));
  // An old folder lacks the step's own mean.
  const double known = layout_.step_dissipation < length_of(row) ? row[layout_.step_dissipation].value_or(0) : of_step;
  dissipated_ += (to - from) * std::max(known + (mean_over(from, to) - of_step), std::min(known, 0.0));

  for (int rod = 0; rod < length_of(travels_); ++rod) {
    const Polynomial path(recent_, layout_.rods[rod].center, model_->dimensions, is_multistep ? rows_kept : 2);
    travels_[rod] += path(to) - path(from);
  }
}

Means Averager::means() const {
  const int dimensions = model_->dimensions;
  const auto at = [&](const HistoryRow& row, int first) {
    return Vector(vector_at(row, first, dimensions).head(dimensions));
  };
  Means result{.bodies = std::vector(travels_.size(), BodyResult{Vector::Zero(dimensions)})};
  if (first_.empty()) return result;
  if (covered_ > 0) result.dissipation = dissipated_ / covered_;
  if (recent_[0][HistoryLayout::t] == 0) result.dissipation = recent_[0][layout_.dissipation];  // a steady run
  for (int rod = 0; rod < length_of(travels_); ++rod) {
    result.bodies[rod].displacement = at(recent_[0], layout_.rods[rod].center) - at(first_, layout_.rods[rod].center);
    if (covered_ > 0) result.bodies[rod].mean_velocity = travels_[rod].head(dimensions) / covered_;
    if (const int velocity = layout_.rods[rod].velocity;
        model_->is_steady() && velocity + dimensions <= length_of(first_))
      result.bodies[rod].mean_velocity = at(first_, velocity);
  }
  return result;
}

}  // namespace rodfsi
