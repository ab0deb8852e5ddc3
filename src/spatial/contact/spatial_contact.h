#pragma once

#include "coupling/forces.h"
#include "geometry/contact/barrier.h"
#include "spatial/contact/hulls.h"

namespace rodfsi {

/// Keeps bodies in space apart, by the barrier energy of the plane. With contact off it has no forces, but still no
/// step may cross them.
class SpatialContact final : public Interaction {
 public:
  /// The bodies must outlive it.
  SpatialContact(const SpatialBodies& bodies, Hulls::Roots roots, bool has_wall, const ContactSettings& settings);

  [[nodiscard]] const Hulls& hulls() const { return hulls_; }
  [[nodiscard]] std::optional<Hulls::Pair> closest(const Vector& q) const { return hulls_.closest(hulls_.place(q)); }

  /// One share of the energy.
  struct Term {
    Hulls::Pair pair;
    Hulls::Touch touch;
  };
  [[nodiscard]] std::vector<Term> terms(const Vector& q) const;
  [[nodiscard]] Vec3 potential(const Term& term) const {
    return term.touch.length * settings_.potential(term.touch.distance);
  }

  [[nodiscard]] std::unique_ptr<Forces> forces(const Stage& stage) const override;
  [[nodiscard]] double energy(const Vector& q) const override;
  [[nodiscard]] std::optional<std::string> obstruction(const Vector& from, const Vector& to, Path path) const override;
  [[nodiscard]] bool is_near(const Vector& q) const override;
  [[nodiscard]] double roughness(const Vector& q) const override { return terms(q).empty() ? 0 : settings_.gap; }

 private:
  Hulls hulls_;
  ContactSettings settings_;
  double greatest_length_ = 0;
};

}  // namespace rodfsi
