#pragma once

#include "stepping/model.h"
#include "stepping/state.h"

namespace rodfsi {

/// The history's columns, in their order. They refer to the arguments.
[[nodiscard]] Columns declare_columns(const Model& model, const State& state, const Observation& seen,
                                      const Passengers& passengers);

[[nodiscard]] Passengers make_passengers(const Model& model);

/// The same without a simulation, and so without values.
[[nodiscard]] std::vector<ColumnInfo> columns_of(const Model& model);

}  // namespace rodfsi
