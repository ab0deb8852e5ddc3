#include "model/planar/contact.h"

namespace rodfsi {
namespace {

class ContactForces final : public Forces {
 public:
  explicit ContactForces(const Contact& contact) : contact_(&contact) {}

  void add_energy_gradient(const Vector& q, Vector& residual) const override { at(q).add_gradient(residual); }
  void add_tangent(const Vector& q, const Vector& /*last_iterate*/, BlockMatrix& tangent) const override {
    at(q).add_hessian(Barrier::Part::whole, tangent);
  }
  void add_material_tangent(const Vector& q, BlockMatrix& tangent) const override {
    at(q).add_hessian(Barrier::Part::semidefinite, tangent);
  }

 private:
  [[nodiscard]] const Barrier& at(const Vector& q) const {
    return last_ && last_->coordinates() == q ? *last_ : last_.emplace(contact_->barrier(q));
  }

  const Contact* contact_;
  mutable std::optional<Barrier> last_;  ///< the residual and the tangent share one search for pairs
};

}  // namespace

std::unique_ptr<Forces> Contact::forces(const Stage& /*stage*/) const {
  return std::make_unique<ContactForces>(*this);
}

std::optional<std::string> Contact::obstruction(const Vector& from, const Vector& to, Path path) const {
  if (path == Path::of_iterate && !settings_.enabled) return std::nullopt;
  const auto pair =
      surfaces_.obstruction(surfaces_.positions(from), surfaces_.positions(to),
                            path == Path::of_step ? Surfaces::Sides::solid_and_open : Surfaces::Sides::solid);
  return pair ? std::optional(surfaces_.title(*pair)) : std::nullopt;
}

bool Contact::is_near(const Vector& q) const {
  const std::optional<Surfaces::Pair> closest = surfaces_.closest(surfaces_.positions(q));
  return closest && closest->distance < scene_->greatest_length() / 4;
}

/// A body in contact rides over the facets of the polygons.
double Contact::roughness(const Vector& q) const {
  return settings_.enabled && !surfaces_.pairs_within(surfaces_.positions(q), settings_.gap).empty() ? settings_.gap
                                                                                                     : 0;
}

}  // namespace rodfsi
