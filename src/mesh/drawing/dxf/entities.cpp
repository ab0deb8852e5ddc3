#include "mesh/drawing/dxf/entities.h"

#include <dl_creationadapter.h>
#include <dl_dxf.h>
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <sstream>
#include <unsupported/Eigen/Splines>

#include "core/limits.h"
#include "core/types.h"
#include "core/wording.h"
#include "rodfsi/errors.h"

namespace rodfsi {
namespace {

using Eigen::Affine3d;
using Eigen::Vector3d;
using Kind = DxfEntity::Kind;

bool is_among(std::string_view kind, std::initializer_list<std::string_view> kinds) {
  return std::ranges::count(kinds, kind) > 0;
}

/// They may bound the fluid, so to pass over them would change its shape.
bool is_unread_shape(const DxfRecord& record) {
  constexpr int mesh_flags = 16 | 64;
  const bool is_mesh = record.kind == "POLYLINE" && (std::lround(record.number(70)) & mesh_flags) != 0;
  return is_mesh || record.kind.ends_with("SURFACE") ||
         is_among(record.kind, {"REGION", "3DSOLID", "BODY", "3DFACE", "SOLID", "TRACE", "MESH", "MLINE", "HELIX",
                                "MPOLYGON", "ACAD_PROXY_ENTITY"});
}

bool has_width(const DxfRecord& record) {
  const auto is_width = [](const DxfRecord::Group& group) {
    return (group.code == 40 || group.code == 41 || group.code == 43) && group.number() != 0;
  };
  return is_among(record.kind, {"LWPOLYLINE", "POLYLINE", "VERTEX"}) && std::ranges::any_of(record.groups, is_width);
}

/// Anticlockwise, and a full turn if the angles agree.
double sweep_between(double from, double to) {
  constexpr double rounding = 1e-4;
  const double sweep = std::remainder(to - from, 2 * pi);
  if (std::abs(sweep) < rounding && std::abs(to - from) > pi) return 2 * pi;
  return sweep > 0 ? sweep : sweep + 2 * pi;
}

void require_within_limit(std::size_t entities) {
  if (entities <= limits::drawn_curves) return;
  throw InputError(fmt::format("it has more than the limit of {} curves; export only the part to be simulated",
                               limits::drawn_curves));
}

/// Takes dxflib's entities, one record at a time.
class Collector final : public DL_CreationAdapter {
 public:
  struct Block {
    Vector3d base = Vector3d::Zero();
    std::vector<DxfEntity> entities;
    bool is_external = false;
  };

  std::map<std::string, Block> blocks{{"", {}}};  ///< the model space has no name
  std::set<std::string> hidden_layers;

  void read(const DxfRecord& record) {
    record_ = &record;
    constexpr int frozen_flag = 1;
    if (record.kind == "LAYER" && (record.number(62) < 0 || (std::lround(record.number(70)) & frozen_flag) != 0))
      hidden_layers.insert(folded(record.text(2)));
    if (record.kind != "VERTEX") finish_polyline();
    if (record.kind == "ENDBLK" || record.kind == "ENDSEC") block_.clear();
    const bool is_on_paper = record.number(67) != 0;
    const bool is_invisible = record.number(60) != 0;
    if (record.kind != "BLOCK" && (is_on_paper || is_invisible)) return;
    if (is_unread_shape(record))
      return add_unread("is of a kind that rodfsi does not read; explode it into lines and arcs");
    if (has_width(record))
      return add_unread("has a width, so it may mean its middle or its edges; draw the walls with a width of 0");
    if (!is_among(record.kind, {"BLOCK", "INSERT", "LINE", "ARC", "CIRCLE", "ELLIPSE", "LWPOLYLINE", "POLYLINE",
                                "VERTEX", "SPLINE", "HATCH"}))
      return;
    std::istringstream stream(checked_text(record));
    DL_Dxf().in(stream, this);
  }

  void addBlock(const DL_BlockData& block) override {
    constexpr int external_flag = 4;
    block_ = folded(block.name);
    blocks[block_] = {{block.bpx, block.bpy, block.bpz}, {}, (block.flags & external_flag) != 0};
  }

  void addInsert(const DL_InsertData& insert) override {
    const std::size_t columns = std::max(insert.cols, 1);
    const std::size_t rows = std::max(insert.rows, 1);
    require_within_limit(columns * rows);
    for (std::size_t row = 0; row < rows; ++row) {
      for (std::size_t column = 0; column < columns; ++column) {
        const Vector3d step(static_cast<double>(column) * insert.colSp, static_cast<double>(row) * insert.rowSp, 0);
        const Affine3d placement = object_frame() * Eigen::Translation3d(insert.ipx, insert.ipy, insert.ipz) *
                                   Eigen::AngleAxisd(insert.angle * degree, Vector3d::UnitZ()) *
                                   Eigen::Translation3d(step) * Eigen::Scaling(insert.sx, insert.sy, insert.sz);
        add({.kind = Kind::insert, .placement = placement, .text = insert.name});
      }
    }
  }

  void addLine(const DL_LineData& line) override {
    add(straight({line.x1, line.y1, line.z1}, {line.x2, line.y2, line.z2}));
  }
  void addCircle(const DL_CircleData& circle) override {
    addArc(DL_ArcData(circle.cx, circle.cy, circle.cz, circle.radius, 0, 0));
  }
  void addArc(const DL_ArcData& arc) override {
    DxfEntity entity = conic({arc.cx, arc.cy, arc.cz}, {arc.radius, 0, 0}, {0, arc.radius, 0}, arc.angle1 * degree,
                             sweep_between(arc.angle1 * degree, arc.angle2 * degree));
    entity.placement = object_frame();
    add(std::move(entity));
  }
  void addEllipse(const DL_EllipseData& ellipse) override {
    const Vector3d major(ellipse.mx, ellipse.my, ellipse.mz);
    add(conic({ellipse.cx, ellipse.cy, ellipse.cz}, major, ellipse.ratio * object_frame().linear().col(2).cross(major),
              ellipse.angle1, sweep_between(ellipse.angle1, ellipse.angle2)));
  }

  void addPolyline(const DL_PolylineData& polyline) override {
    constexpr int spatial_flag = 8;
    const bool is_spatial = (polyline.flags & spatial_flag) != 0;
    polyline_ = {record_, (polyline.flags & 1) != 0, is_spatial, Affine3d::Identity(), {}};
    if (!is_spatial) polyline_.frame = object_frame() * Eigen::Translation3d(0, 0, getExtrusion()->getElevation());
  }
  void addVertex(const DL_VertexData& vertex) override {
    constexpr int control_point_flag = 16;
    if (record_->kind == "VERTEX" && (std::lround(record_->number(70)) & control_point_flag) != 0) return;
    if (polyline_.record != nullptr)
      polyline_.vertices.emplace_back(Vector3d(vertex.x, vertex.y, polyline_.is_spatial ? vertex.z : 0), vertex.bulge);
  }

  void addSpline(const DL_SplineData& spline) override { spline_ = {spline.degree, {}, {}}; }
  void addControlPoint(const DL_ControlPointData& point) override {
    spline_.points.insert(spline_.points.end(), {point.w * point.x, point.w * point.y, point.w * point.z, point.w});
  }
  void addKnot(const DL_KnotData& knot) override { spline_.knots.push_back(knot.k); }
  void endEntity() override {
    if (record_->kind == "SPLINE") finish_spline();
  }

  void addHatchEdge(const DL_HatchEdgeData& edge) override {
    const bool has_vertex = edge.type == 0 && !edge.vertices.empty() && edge.vertices.front().size() > 1;
    if (!has_vertex && edge.type != 1 && edge.type != 2) return;
    const Vec2 point = has_vertex ? Vec2(edge.vertices[0][0], edge.vertices[0][1])
                       : edge.type == 1
                           ? Vec2(edge.x1, edge.y1)
                           : Vec2(edge.cx, edge.cy) + edge.radius * direction(edge.ccw ? edge.angle1 : -edge.angle1);
    add({.kind = Kind::hatch_point,
         .at = [point](double) { return Vector3d(point.x(), point.y(), 0); },
         .placement = object_frame()});
  }

 private:
  struct Polyline {
    const DxfRecord* record = nullptr;
    bool is_closed = false;
    bool is_spatial = false;
    Affine3d frame = Affine3d::Identity();
    std::vector<std::pair<Vector3d, double>> vertices;  ///< each with the bulge of the segment that it starts
  };

  struct Spline {
    std::size_t degree = 0;
    std::vector<double> points;  ///< four homogeneous coordinates each
    std::vector<double> knots;
  };

  static DxfEntity straight(const Vector3d& from, const Vector3d& to) {
    return {.kind = Kind::straight, .at = [=](double u) { return Vector3d((1 - u) * from + u * to); }};
  }

  static DxfEntity conic(const Vector3d& center, const Vector3d& a, const Vector3d& b, double start, double sweep) {
    return {.kind = Kind::conic, .at = [=](double u) {
              return Vector3d(center + std::cos(start + u * sweep) * a + std::sin(start + u * sweep) * b);
            }};
  }

  /// The bulge is the tangent of a quarter of the arc's angle.
  static DxfEntity segment(const Vector3d& from, const Vector3d& to, double bulge) {
    if (std::abs(bulge) < 1e-7) return straight(from, to);
    const Vector3d center = (from + to) / 2 + (1 / bulge - bulge) / 4 * Vector3d::UnitZ().cross(to - from);
    return conic(center, from - center, Vector3d::UnitZ().cross(from - center), 0, 4 * std::atan(bulge));
  }

  /// From the object's coordinates to the world's, by DXF's arbitrary axis algorithm.
  Affine3d object_frame() {
    const Vector3d z = Vector3d(getExtrusion()->getDirection()).normalized();
    const bool is_near_z = z.head<2>().cwiseAbs().maxCoeff() < 1.0 / 64;
    const Vector3d x = (is_near_z ? Vector3d::UnitY() : Vector3d::UnitZ()).cross(z).normalized();
    Affine3d frame = Affine3d::Identity();
    frame.linear() << x, z.cross(x), z;
    return frame;
  }

  void add(DxfEntity entity, const DxfRecord& record) {
    entity.layer = record.text(8, "0");
    entity.line = record.line;
    blocks[block_].entities.push_back(std::move(entity));
    require_within_limit(++count_);
  }
  void add(DxfEntity entity) { add(std::move(entity), *record_); }
  void add_unread(std::string_view why) { add({.text = fmt::format("this {} {}", record_->kind, why)}); }

  void finish_polyline() {
    const Polyline polyline = std::exchange(polyline_, {});
    const std::size_t count = polyline.vertices.size();
    for (std::size_t k = 0; k + (polyline.is_closed ? 0 : 1) < count; ++k) {
      const auto& [from, bulge] = polyline.vertices[k];
      DxfEntity entity = segment(from, polyline.vertices[(k + 1) % count].first, bulge);
      entity.placement = polyline.frame;
      add(std::move(entity), *polyline.record);
    }
  }

  void finish_spline() {
    const std::vector<double>& points = spline_.points;
    const std::vector<double>& knots = spline_.knots;
    const std::size_t order = spline_.degree;
    const std::size_t count = points.size() / 4;
    if (order < 1 || order > limits::nesting || count <= order || knots.size() != count + order + 1 ||
        !std::ranges::is_sorted(knots))
      return add_unread("has no control points and knots that give its shape; convert it to a polyline");
    using Nurbs = Eigen::Spline<double, 4>;
    const Nurbs curve(Eigen::Map<const Nurbs::KnotVectorType>(knots.data(), std::ssize(knots)),
                      Eigen::Map<const Nurbs::ControlPointVectorType>(points.data(), 4, std::ssize(points) / 4));
    add({.kind = Kind::spline, .at = [curve, first = knots[order], last = knots[count]](double u) {
           return Vector3d(curve(std::lerp(first, last, u)).matrix().hnormalized());
         }});
  }

  const DxfRecord* record_ = nullptr;
  std::string block_;
  Polyline polyline_;
  Spline spline_;
  std::size_t count_ = 0;
};

/// Puts the entities of blocks where they are inserted.
class Expander {
 public:
  explicit Expander(const Collector& collector) : collector_(collector) {}

  std::vector<DxfEntity> entities;

  /// Within a block, the layer 0 stands for that of the insert.
  void expand(const DxfEntity& insert, int depth) {
    const auto block = collector_.blocks.find(folded(insert.text));
    if (block == collector_.blocks.end() || block->second.is_external || depth > limits::nesting) {
      entities.push_back(
          {.layer = insert.layer,
           .is_hidden = insert.is_hidden,
           .line = insert.line,
           .text = fmt::format("the block {} is not in this file, or holds itself; explode it", quote(insert.text))});
      return;
    }
    for (DxfEntity entity : block->second.entities) {
      require_within_limit(++count_);
      entity.placement = insert.placement * Eigen::Translation3d(-block->second.base) * entity.placement;
      if (entity.layer == "0") entity.layer = insert.layer;
      entity.is_hidden = insert.is_hidden || collector_.hidden_layers.contains(folded(entity.layer));
      if (entity.kind == Kind::insert) {
        expand(entity, depth + 1);
      } else {
        entities.push_back(std::move(entity));
      }
    }
  }

 private:
  const Collector& collector_;
  std::size_t count_ = 0;
};

}  // namespace

std::vector<DxfEntity> dxf_entities(std::string_view text) {
  Collector collector;
  const std::vector<DxfRecord> records = dxf_records(text);
  for (const DxfRecord& record : records) collector.read(record);
  collector.read({.kind = "EOF"});
  Expander expander(collector);
  expander.expand({.kind = Kind::insert, .layer = "0"}, 0);
  return std::move(expander.entities);
}

}  // namespace rodfsi
