#include "core/history/curves.h"

#include <algorithm>
#include <numeric>

namespace rodfsi {
namespace {

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

}  // namespace

Curves::Curves(const std::vector<ColumnInfo>& columns, const std::vector<std::string>& in_rows, bool is_multistep,
               const VariableHistory* variables)
    : is_multistep_(is_multistep), variables_(variables) {
  for (const ColumnInfo& column : columns) columns_.emplace(column.name, column);
  for (int k = 0; k < length_of(in_rows); ++k) places_.emplace(in_rows[k], k);
}

int Curves::series_of(const std::string& column) {
  if (!places_.contains(column) || !columns_.contains(column)) return -1;
  const int place = places_.at(column);
  const auto known =
      std::find_if(series_.begin(), series_.end(), [&](const Series& series) { return series.place == place; });
  if (known != series_.end()) return static_cast<int>(known - series_.begin());
  Timing timing = columns_.at(column).timing;
  if (timing == Timing::rate && !is_multistep_) timing = Timing::step_mean;
  series_.push_back({place, timing});
  return length_of(series_) - 1;
}

/// An old folder may lack the parts of a column, which then stands for itself.
void Curves::add_parts(const ColumnInfo::Part& whole, std::vector<Part>& parts) {
  std::vector<Part> own;
  if (columns_.contains(whole.column) && !whole.is_slope) {
    for (const ColumnInfo::Part& part : columns_.at(whole.column).sum) add_parts(part, own);
  }
  const int series = series_of(whole.column);
  const bool lacks_one = std::ranges::any_of(own, [](const Part& part) { return part.series < 0; });
  if (own.empty() || (lacks_one && series >= 0)) own = {{series, whole.is_slope}};
  parts.insert(parts.end(), own.begin(), own.end());
}

int Curves::add_curve(const Quantity& quantity) {
  Curve curve{&quantity};
  for (const Quantity::Term& named : quantity.terms) {
    Term& term = curve.terms.emplace_back(Term{series_of(named.name)});
    add_parts({named.name}, term.sum);
    if (std::any_of(term.sum.begin(), term.sum.end(), [](const Part& part) { return part.series < 0; }))
      curve.lack = named.name;
  }
  curves_.push_back(std::move(curve));
  return length_of(curves_) - 1;
}

void Curves::add_row(const HistoryRow& row) {
  times_.push_back(row.front().value_or(0));
  for (Series& series : series_) series.values.push_back(row[series.place].value_or(no_value));
}

void Curves::drop_row(int row) {
  times_.erase(times_.begin() + row);
  for (Series& series : series_) series.values.erase(series.values.begin() + row);
}

void Curves::choose_step(int row) {
  step_ = row;
  for (Series& series : series_) series.polynomial.reset();
}

double Curves::within_step(const Term& term, double t) {
  double sum = 0;
  for (const auto& [index, is_slope] : term.sum) {
    Series& series = series_[index];
    const bool is_mean = series.timing == Timing::step_mean;
    if (!series.polynomial && is_mean) {
      // Such a column is the slope of its integral.
      std::vector<double> integral(times_.size(), 0.0);
      for (int k = step_ + 1; k < rows(); ++k)
        integral[k] = integral[k - 1] + series.values[k] * (times_[k] - times_[k - 1]);
      for (int k = step_; k > 0; --k) integral[k - 1] = integral[k] - series.values[k] * (times_[k] - times_[k - 1]);
      series.polynomial.emplace(times_, integral, step_);
    }
    if (!series.polynomial && series.timing == Timing::rate && jumps_in_step(times_, series.values, step_)) {
      std::vector<double> later = series.values;
      later[step_] = no_value;
      series.polynomial.emplace(times_, later, step_);
    }
    const Interpolant& polynomial =
        series.polynomial ? *series.polynomial : series.polynomial.emplace(times_, series.values, step_);
    if (series.timing == Timing::held) {
      sum += series.values[step_ + 1];
    } else {
      sum += is_slope || is_mean ? polynomial.slope(t) : polynomial(t);
    }
  }
  return sum;
}

/// A comparison would hide a NaN.
double Curves::evaluate(const Curve& curve) {
  const bool is_whole = std::none_of(terms_.begin(), terms_.end(), [](double value) { return std::isnan(value); });
  return is_whole ? (*curve.quantity)(terms_, {0, variables_}) : no_value;
}

double Curves::at(int curve, double t) {
  if (curves_[curve].lack) return no_value;
  const double from = times_[step_];
  const double to = times_[step_ + 1];
  terms_.clear();
  for (const Term& term : curves_[curve].terms)
    terms_.push_back(t <= to ? within_step(term, t)
                             : std::lerp(within_step(term, from), within_step(term, to), (t - from) / (to - from)));
  return evaluate(curves_[curve]);
}

Bounds Curves::bounds(int curve, double from, double to) {
  if (curves_[curve].lack) return {};
  std::array<std::vector<double>, 3> values;
  for (int k = 0; k < 3; ++k) {
    for (const Term& term : curves_[curve].terms) values[k].push_back(within_step(term, std::lerp(from, to, k / 2.0)));
  }
  return curves_[curve].quantity->along(values, variables_);
}

double Curves::in_row(int curve, int row) {
  if (curves_[curve].lack) return no_value;
  if (row > 0) choose_step(row - 1);
  terms_.clear();
  for (const Term& term : curves_[curve].terms) {
    if (term.own >= 0) {
      terms_.push_back(series_[term.own].values[row]);
    } else {
      terms_.push_back(row > 0 ? within_step(term, times_[row]) : no_value);
    }
  }
  return evaluate(curves_[curve]);
}

void Curves::serialize(Archive& archive, const std::string& section) {
  // A checkpoint holds finite numbers only.
  constexpr double stand_in = std::numeric_limits<double>::max();
  std::vector<std::vector<double>> stored;
  for (const Series& series : series_) {
    std::vector<double>& values = stored.emplace_back(series.values);
    std::replace_if(
        values.begin(), values.end(), [](double value) { return !std::isfinite(value); }, stand_in);
  }
  archive.section(section, times_, stored);
  // An earlier release may have read other columns for the same curve.
  if (stored.size() != series_.size()) return times_.clear();
  for (std::size_t k = 0; k < stored.size(); ++k) {
    require_sound(stored[k].size() == times_.size());
    std::replace(stored[k].begin(), stored[k].end(), stand_in, no_value);
    series_[k].values = std::move(stored[k]);
  }
}

}  // namespace rodfsi
