#pragma once

#include "case/keys/sections.h"

/// The keys of what drives a rod. A formula that reads the rod becomes a response.
namespace rodfsi {

/// The type of a formula that may read the rod.
struct OfRod {
  using Value = RodFormula;
  ParsedRod* rod;
  const char* letters;  ///< see compile_expression()
  Number range;

  [[nodiscard]] RodFormula parse(const Node& node, Scope& scope) const;
  [[nodiscard]] static Node write(const RodFormula& constant) { return Formula::write(constant.function); }
  [[nodiscard]] TypeInfo info() const;
};

/// Declares loads that are zero by default, each by what a unit of it does.
struct LoadKeys {
  Keys& keys;
  ParsedRod& rod;
  std::vector<Load>& loads;
  std::optional<double> s;  ///< unless they act all along

  /// Without `is_written`, the resolved case has it only if it is given.
  void number(const char* name, const LoadTerms& unit, const char* help, bool is_written = true) const;
  void pair(const char* name, Vec3 LoadTerms::*term, const char* help) const;
  void moment(const char* help, bool is_written = true) const;

 private:
  [[nodiscard]] OfRod type() const { return {&rod, s ? "txy" : "stxy"}; }
  void add_parts(const std::array<RodFormula, 3>& sizes, Vec3 LoadTerms::*term) const;
  void add(const RodFormula& size, const LoadTerms& unit) const;
};

/// They come before all that may read them.
void declare_rod_variables(Keys& keys, ParsedRod& rod);

/// Its strains and its loads, apart from those on its ends.
void declare_forcing(Keys& keys, ParsedRod& rod);

/// In waveform.cpp. It comes after the ends and the forcing.
void declare_waveform(Keys& keys, ParsedRod& rod, ParsedCase& parsed);

}  // namespace rodfsi
