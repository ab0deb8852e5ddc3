#pragma once

#include "body/nodal_body.h"
#include "coupling/component.h"

namespace rodfsi {

/// The forces and moments across the rods' elements at the last few steps. A frame between two steps needs these, since
/// the strains of a shape between them tell nothing of a stiff rod's forces.
class Resultants final : public Component {
 public:
  struct Level {
    double t = 0;
    Vector values;  ///< see NodalBody::put_resultants

    static auto fields(auto& v) { return std::tie(v.t, v.values); }
  };

  /// The bodies must outlive it.
  explicit Resultants(const NodalBodies& bodies) : bodies_(&bodies) {}

  void serialize(Archive& archive) override {
    if (archive.lacks("resultants")) return;
    archive.section("resultants", levels_);
    const auto fits = [&](const Level& level) { return level.values.size() == coordinates_of(*bodies_); };
    require_sound((levels_.empty() || levels_.is_ordered()) && std::ranges::all_of(levels_, fits));
  }

  void commit(const Observation& end) override {
    Level level{end.step.to, Vector::Zero(end.q.size())};
    for (const auto& body : *bodies_)
      body->put_resultants({end.step.end(), end.q, end.inner}, end.solved(), level.values);
    if (end.step.is_first()) levels_.clear();
    levels_.commit(end.step, std::move(level));
  }

  /// None before the first step.
  [[nodiscard]] const TimeLevels<Level>& levels() const { return levels_; }

 private:
  const NodalBodies* bodies_;
  TimeLevels<Level> levels_;
};

}  // namespace rodfsi
