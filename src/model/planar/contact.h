#pragma once

#include "coupling/forces.h"
#include "geometry/contact/barrier.h"

namespace rodfsi {

/// Keeps outlines apart by a barrier energy. With contact off it has no forces, but still no step may cross them.
class Contact final : public Interaction {
 public:
  /// The scene must outlive it.
  Contact(const Scene& scene, const ContactSettings& settings)
      : scene_(&scene), surfaces_(scene, settings.gap), settings_(settings) {}

  [[nodiscard]] const Surfaces& surfaces() const { return surfaces_; }
  [[nodiscard]] Barrier barrier(const Vector& q) const { return {surfaces_, settings_, q}; }

  [[nodiscard]] std::unique_ptr<Forces> forces(const Stage& stage) const override;
  [[nodiscard]] double energy(const Vector& q) const override { return barrier(q).energy(); }
  [[nodiscard]] std::optional<std::string> obstruction(const Vector& from, const Vector& to, Path path) const override;
  [[nodiscard]] bool is_near(const Vector& q) const override;
  [[nodiscard]] double roughness(const Vector& q) const override;

 private:
  const Scene* scene_;
  Surfaces surfaces_;
  ContactSettings settings_;
};

}  // namespace rodfsi
