#pragma once

#include <vector>

#include "body/nodal_body.h"
#include "body/rod/feedback/settings.h"
#include "coupling/inner.h"

namespace rodfsi {

/// Where a rod is read, and how its inner values are laid out. The first is the angle at s = 0. The others are a
/// table, with a row for each site and columns for the readings, the variables and the responses.
class Feedback {
 public:
  /// The Gauss points, and then the places of point loads that read the rod.
  struct Site {
    double s;
    double weight;
    int element;
  };
  using Table = Eigen::Map<Eigen::MatrixXd>;
  using ConstTable = Eigen::Map<const Eigen::MatrixXd>;

  /// The table keeps the first `kept` readings. `read` gives its own values at a stage's start. The rod must outlive
  /// it.
  Feedback(const NodalBody& rod, const RodSettings& settings, int first_inner, int kept,
           std::function<Vector(const Stage&)> read);

  [[nodiscard]] const NodalBody& rod() const { return *rod_; }
  [[nodiscard]] const RodSettings& rod_settings() const { return *settings_; }
  [[nodiscard]] const FeedbackSettings& settings() const;
  [[nodiscard]] int kept_readings() const { return kept_; }
  /// Where a reading or a variable of the table is among the inputs.
  [[nodiscard]] int input_of(int column) const { return column < kept_ ? column : first_rod_variable + column - kept_; }
  [[nodiscard]] const std::vector<Site>& sites() const { return sites_; }
  [[nodiscard]] bool acts_at(const Response& response, int site) const;

  [[nodiscard]] int size() const { return 1 + length_of(sites_) * columns(); }
  [[nodiscard]] int response_column(int response) const { return kept_ + length_of(settings().variables) + response; }
  [[nodiscard]] Vector own_part(const Vector& inner) const { return inner.segment(first_, size()); }
  void set_own_part(const Vector& own, Vector& inner) const { inner.segment(first_, size()) = own; }
  [[nodiscard]] Table table(Vector& own) const { return {own.data() + 1, length_of(sites_), columns()}; }
  [[nodiscard]] ConstTable table(const Vector& own) const { return {own.data() + 1, length_of(sites_), columns()}; }

  /// A site's readings and variables, without the rates.
  [[nodiscard]] RodInputs inputs_at(int site, const ConstTable& values) const;

  /// Its own values at t = 0. Throws a Failure.
  [[nodiscard]] Vector initial() const;

  /// What the responses add to a spontaneous strain at each Gauss point; empty if none does.
  [[nodiscard]] Vector strain(Response::Kind kind, const Vector& own) const;
  /// What they add to the loads at a site.
  [[nodiscard]] LoadTerms load_at(int site, const Vector& own) const;

  /// A column of the table between the sites.
  [[nodiscard]] double along(int column, double s, const Vector& inner, bool may_jump = false) const;

  [[nodiscard]] std::vector<Variable> variables() const;
  void add_switches(std::vector<Switch>& switches) const;

 private:
  [[nodiscard]] int columns() const { return response_column(length_of(settings().responses)); }
  [[nodiscard]] int slot(int site, int column) const { return first_ + 1 + column * length_of(sites_) + site; }
  [[nodiscard]] RodInputs inputs_in(int site, const InnerState& state) const;
  [[nodiscard]] double evaluate(const RodFormula& formula, int site, const InnerState& state) const;
  [[nodiscard]] Bounds bounds(const RodFormula& formula, int site, const InnerStretch& along) const;

  const NodalBody* rod_;
  const RodSettings* settings_;
  int first_;
  int kept_;
  std::function<Vector(const Stage&)> read_;
  std::vector<Site> sites_;
};

}  // namespace rodfsi
