#include "results/report/snapshots/sketcher.h"

#include <boost/archive/iterators/base64_from_binary.hpp>
#include <boost/archive/iterators/transform_width.hpp>

#include <algorithm>
#include <cstdint>

#include "core/threads.h"
#include "results/frames/body_picture.h"
#include "results/report/silhouette.h"

namespace rodfsi {
namespace {

constexpr int direction_pixels = 56 * 56;
constexpr int most_species = 4;
constexpr int most_tracers = 1500;
constexpr int most_shown_cells = 30'000;

std::string base64(std::string_view bytes) {
  using namespace boost::archive::iterators;
  using Digits = base64_from_binary<transform_width<std::string_view::const_iterator, 6, 8>>;
  return std::string(Digits(bytes.begin()), Digits(bytes.end())).append((3 - bytes.size() % 3) % 3, '=');
}

/// [least, range, "shares of the range in 16 bits each"]: a fifth of the size of decimals, in any units.
Json packed_numbers(const Vector& values) {
  const double least = values.minCoeff();
  const double range = values.maxCoeff() - least;
  std::string bytes;
  for (const double value : values) {
    const auto level = static_cast<std::uint16_t>(range > 0 ? std::lround((value - least) / range * 65535) : 0);
    bytes += static_cast<char>(level & 255);
    bytes += static_cast<char>(level >> 8);
  }
  return {rounded(least, 12), rounded(range, 6), base64(bytes)};
}

Json speeds_and_directions(const Window& shown, const SpeedRaster& raster, const PixelGrid& grid,
                           const Eigen::Matrix3Xd& velocity) {
  std::string angles(grid.pixels(), '\0');
  for (int k = 0; k < grid.pixels(); ++k) {
    const Vec2 u = velocity.col(k).head<2>();
    if (u.norm() > 1e-9 * raster.top_speed)
      angles[k] = static_cast<char>(1 + std::lround(255 * (1 + std::atan2(u.y(), u.x()) / (2 * pi))) % 255);
  }
  return {{"window", {shown.low.x(), shown.low.y(), shown.high.x(), shown.high.y()}},
          {"columns", raster.columns},
          {"rows", raster.rows},
          {"top_speed", rounded(raster.top_speed, 6)},
          {"levels", base64(raster.packed)},
          {"directions", {grid.columns, grid.rows, base64(angles)}}};
}

/// A polymer's stretch comes first, as if it were one.
void add_species(const FlowField& field, const Window& shown, Json& flow) {
  const auto add = [&](const std::vector<double>& values) {
    const ValueRaster raster = value_raster(field, values, shown);
    flow["species"].push_back(
        {{"min", rounded(raster.least, 6)}, {"max", rounded(raster.greatest, 6)}, {"levels", base64(raster.packed)}});
  };
  std::vector<double> stretch;
  stretch.reserve(field.polymer.size());
  for (const Eigen::Vector4d& values : field.polymer) stretch.push_back(std::log10(values[3]));
  if (!stretch.empty()) add(stretch);
  for (int k = 0; k < std::min(length_of(field.species), most_species); ++k) add(field.species[k].values);
}

/// Of too many it shows the same few all the time, scattered so that a grid gets no stripes.
void add_tracers(const std::vector<PointSet>& point_sets, const Lattice& lattice, Json& flow) {
  for (const PointSet& points : point_sets) {
    const double share = 1.0 * most_tracers / length_of(point_sets) / length_of(points.positions);
    std::vector<Vec2> shown;
    for (int k = 0; k < length_of(points.positions); ++k) {
      if (!points.is_gone[k] && scattered(k) < share) shown.push_back(lattice.wrapped(points.positions[k]));
    }
    if (shown.empty()) {
      flow["tracers"].push_back(Json::array());
      continue;
    }
    const Eigen::Map<const Eigen::Matrix2Xd> places(shown.front().data(), 2, length_of(shown));
    flow["tracers"].push_back(Json::array({packed_numbers(places.row(0)), packed_numbers(places.row(1))}));
  }
}

/// A curve has far more points than a picture needs. Corners and the ends of long sides stay.
std::vector<double> thinned_loop(const Loop& loop, int parts) {
  std::vector<double> kept;
  double length = infinity;
  double turning = 0;
  Vec2 before = Vec2::Zero();
  for (int k = 0; k < length_of(loop.points()); ++k) {
    const Segment side = loop.segment(k);
    const Vec2 along = side.to - side.from;
    length += along.norm();
    turning += std::abs(angle_between(before, along));
    before = along;
    if (length < loop.length() / parts && turning < 2 * pi / parts) continue;
    kept.insert(kept.end(), {side.from.x(), side.from.y()});
    length = along.norm();
    turning = 0;
  }
  return kept;
}

}  // namespace

Sketcher::Sketcher(const Model& model)
    : domain_(&model.domain),
      spatial_(&model.space.bodies),
      most_parts_(std::clamp(1200 / std::max(length_of(model.bodies), 1), 8, 200)),
      initial_(initial_coordinates(model.bodies)) {
  if (!domain_->loops.empty()) {
    for (const Vec2& point : domain_->loops.front().points()) whole_.include(point);
  }
  const Scene scene = make_scene(model.domain, model.planar_bodies);
  for (int index = 0; index < length_of(model.planar_bodies); ++index) {
    const PlanarBody& rod = *model.planar_bodies[index];
    const int parts = std::min(std::max(64, 2 * rod.elements()), most_parts_);
    const MovingOutline& outline = scene.outlines[index];
    RodPoints& points =
        rods_.emplace_back(RodPoints{rod.length() * (rod.is_rigid() ? 2 : (outline.is_ring ? 0.6 : 1))});
    for (const MaterialPoint& corner : outline_corners(outline, rod.is_rigid() ? parts / 8.0 : parts,
                                                       rod.is_rigid() ? 3 + parts / 16.0 : std::min(parts / 10.0, 4.0)))
      points.outline.push_back(rod.wet_point(corner));
    if (rod.is_rigid()) {
      // A line from its origin shows how it has turned.
      points.stations = {rod.station_at(0)};
      points.centerline = {rod.wet_point({}), points.outline.front()};
      continue;
    }
    for (int k = 0; k < parts; ++k) points.stations.push_back(rod.station_at((k + 0.5) / parts * rod.length()));
    const int chords = std::max(parts / 2, 6);
    for (int k = 0; k <= chords; ++k) points.centerline.push_back(rod.wet_point({.s = rod.length() * k / chords}));
  }
}

Json Sketcher::walls() const {
  const int parts = std::clamp(20'000 / std::max(length_of(domain_->loops), 1), 10, 160);
  Json loops = Json::array();
  for (const Loop& loop : domain_->loops) loops.push_back(json_numbers(thinned_loop(loop, parts), 10));
  return loops;
}

Json Sketcher::round_shapes() const {
  Json shapes = Json::array();
  for (const auto& body : *spatial_) {
    Json& own = shapes.emplace_back(Json{{"radii", Json::array()}, {"solids", Json::array()}});
    const int chords = chords_of(*body);
    for (int k = 0; k <= chords && !body->is_rigid(); ++k)
      own["radii"].push_back(rounded(body->shape().thickness(body->length() * k / chords) / 2, 4));
    for (const auto& [s, along, axes] : body->shape().solids)
      own["solids"].push_back({s > 0 ? chords : 0, along, axes.x(), axes.y(), axes.z()});
  }
  return shapes;
}

/// As seen along z, and then the centreline's z, its tangent and its normal.
Json Sketcher::spatial_rods(const Vector& q) const {
  Json sketches = Json::array();
  for (const auto& body : *spatial_) {
    const int chords = chords_of(*body);
    Eigen::MatrixXd line(chords + 1, 9);
    Vector curvature = Vector::Zero(chords);
    Mat3 before = Mat3::Identity();
    for (int k = 0; k <= chords; ++k) {
      const CrossSection at = body->cross_section(body->length() * k / chords, q);
      line.row(k) << at.position.transpose(), at.axes.col(0).transpose(), at.axes.col(1).transpose();
      if (k > 0) curvature[k - 1] = -rotation_vector(before.transpose() * at.axes).z() * chords / body->length();
      before = at.axes;
    }
    if (body->is_rigid()) line.block<1, 3>(1, 0) += body->shape().solids[0].semi_axes.x() * before.col(0);
    const std::vector<Vec2> outline = silhouette(*body, q, chords / 2);
    const Eigen::Map<const Eigen::Matrix2Xd> corners(outline.front().data(), 2, length_of(outline));
    Json& own = sketches.emplace_back(
        Json::array({packed_numbers(corners.row(0)), packed_numbers(corners.row(1)), packed_numbers(curvature)}));
    for (const auto column : line.colwise()) own.push_back(packed_numbers(column));
  }
  return sketches;
}

Json Sketcher::rods(const Vector& q) const {
  if (!spatial_->empty()) return spatial_rods(q);
  Json sketches = Json::array();
  for (const RodPoints& rod : rods_) {
    Eigen::MatrixX2d outline(rod.outline.size(), 2);
    for (int k = 0; k < outline.rows(); ++k) outline.row(k) = rod.outline[k].position(q);
    Vector curvature(rod.stations.size());
    for (int k = 0; k < curvature.size(); ++k)
      curvature[k] = -Frame(rod.stations[k].derivative(q)).turning_rate(rod.stations[k].second_derivative(q));
    Eigen::MatrixX2d centerline(rod.centerline.size(), 2);
    for (int k = 0; k < centerline.rows(); ++k) centerline.row(k) = rod.centerline[k].position(q);
    sketches.push_back(
        Json::array({packed_numbers(outline.col(0)), packed_numbers(outline.col(1)), packed_numbers(curvature),
                     packed_numbers(centerline.col(0)), packed_numbers(centerline.col(1))}));
  }
  return sketches;
}

/// With the obstacles, and with the wall if that is near.
Window Sketcher::open_window(Window near) const {
  Window fixed;
  for (const Vec2& place : domain_->landmarks) fixed.include(place);
  if (!domain_->landmarks.empty()) {
    const Vec2 room = (rods_.empty() ? 1 : 0.2) * fixed.size().maxCoeff() * Vec2(0.5, 0.35);
    Window both = near;
    both.include(fixed.low - room);
    both.include(fixed.high + room);
    if (rods_.empty() || both.size().maxCoeff() < 3 * near.size().maxCoeff()) near = both;
  }
  if (domain_->extent == Extent::half_plane && near.low.y() < near.size().y() / 2) near.low.y() = 0;
  return near;
}

Window Sketcher::window(const Vector& q) const {
  // The margins come from the lengths and not from the shapes, so that the picture does not pulse with a beat.
  Window near;
  for (const RodPoints& rod : rods_) {
    Vec2 center = Vec2::Zero();
    for (const Station& station : rod.stations) center += station.position(q) / length_of(rod.stations);
    center = domain_->lattice.wrapped(center);
    near.include(center - rod.length * Vec2(1.2, 0.8));
    near.include(center + rod.length * Vec2(1.2, 0.8));
  }
  if (!domain_->is_bounded()) return open_window(near);
  if (rods_.empty()) {
    for (std::size_t k = 1; k < domain_->loops.size(); ++k) {
      const Loop& obstacle = domain_->loops[k];
      for (const Vec2& point : obstacle.points()) {
        near.include(point - obstacle.length() * Vec2(1.5, 1));
        near.include(point + obstacle.length() * Vec2(1.5, 1));
      }
    }
    if (domain_->loops.size() == 1) return whole_;
  }
  Window shown = whole_;
  for (const int axis : {0, 1}) {
    const double size = near.size()[axis];
    if (whole_.size()[axis] <= 2 * size) continue;
    shown.low[axis] = std::clamp(near.low[axis], whole_.low[axis], whole_.high[axis] - size);
    shown.high[axis] = shown.low[axis] + size;
  }
  return shown;
}

Json Sketcher::flow(const Vector& q, const FlowField& field, const std::vector<PointSet>& point_sets) const {
  const Window shown = window(q);
  const PixelGrid grid = PixelGrid::over({shown.low, shown.high}, direction_pixels);
  const auto members = [&](const FlowField& filling) {
    SpeedRaster speeds;
    Eigen::Matrix3Xd velocity;
    do_both([&] { speeds = speed_raster(filling, shown); },
            [&] {
              velocity =
                  paint_velocity(grid, filling.cells, filling.nodes_per_cell, filling.positions, filling.velocity);
            });
    Json flow = speeds_and_directions(shown, speeds, grid, velocity);
    add_species(filling, shown, flow);
    return flow;
  };
  Json flow = domain_->is_periodic() ? members(tiled(field, domain_->lattice, grid.box)) : members(field);
  add_tracers(point_sets, domain_->lattice, flow);
  return flow;
}

Json Sketcher::mesh(const Vector& q, const FlowField& field) const {
  const Window shown = window(q);
  const Box box(shown.low, shown.high);
  FlowField part = domain_->is_periodic() ? tiled(field, domain_->lattice, box) : cropped(field, box);
  if (part.cells.empty()) return Json::array();
  std::ranges::stable_sort(part.cells, std::greater(), [&](const Space::CellNodes& nodes) {
    const Vec2& first = part.positions[nodes[0]];
    return cross(part.positions[nodes[1]] - first, part.positions[nodes[2]] - first);
  });
  Eigen::Matrix2Xd corners(2, 3 * std::min(length_of(part.cells), most_shown_cells));
  for (int k = 0; k < corners.cols(); ++k) corners.col(k) = part.positions[part.cells[k / 3][k % 3]];
  return Json::array({packed_numbers(corners.row(0)), packed_numbers(corners.row(1))});
}

Json Sketcher::flow(const MeanFlow& mean) {
  const PixelGrid& grid = mean.grid();
  const Eigen::Matrix3Xd values = mean.values();
  Json flow = speeds_and_directions({grid.box.min, grid.box.max}, speed_raster(grid, values), grid, values);
  flow["from"] = mean.covered().x();
  flow["to"] = mean.covered().y();
  return flow;
}

}  // namespace rodfsi
