// Turns the shapes of a case into facets.
#include "scene/walls.h"

#include "base/limits.h"
#include "geometry/beads.h"
#include "readers/stl.h"
#include "scene/region.h"

#include <string.h>

// Facets are first laid out in a frame with the wall's axes and the world's origin.
typedef struct {
  kd_wall *wall;
  const kd_wall_spec *spec;
  const kd_wall_setting *setting;
  int dimensions;
  kd_arena scratch;
  kd_error *error;
} wall_builder;

static kd_status build_box(wall_builder *m) {
  const kd_box_spec *box = &m->spec->box;
  m->wall->bounds = (kd_bounds){box->min, box->max};
  m->wall->center = kd_bounds_middle(m->wall->bounds);
  m->wall->most_contacts = 2 * m->dimensions;
  for (int face = 0; face < 2 * m->dimensions; face++) {
    if (!(box->open & (1U << (unsigned)face)) &&
        vec_get(m->setting->period.length, face / 2) == 0) {
      KD_TRY(kd_shape_add_plane(&m->wall->shape, face % 2 ? box->max : box->min,
                                vec_scale(vec_axis(face / 2), face % 2 ? -1 : 1), m->error));
    }
  }
  return KD_OK;
}

static kd_status build_baffles(wall_builder *m, vec center) {
  const struct kd_baffles *baffles = &m->spec->cylinder.baffles;
  const double radius = m->spec->cylinder.radius;
  const double lip = !isnan(baffles->lip)            ? baffles->lip
                     : baffles->shape == KD_BAFFLE_L ? baffles->height / 2
                                                     : 0;
  for (int64_t k = 0; k < baffles->count; k++) {
    const double angle = baffles->angle + 2 * KD_PI * (double)k / (double)baffles->count;
    const vec out = vec_make(cos(angle), sin(angle), 0);
    const vec tip = vec_madd(center, out, radius - baffles->height);
    KD_TRY(kd_shape_add_segment(&m->wall->shape, vec_madd(center, out, radius), tip, m->error));
    KD_TRY(kd_shape_add_segment(&m->wall->shape, tip,
                                vec_madd(tip, vec_make(-out.y, out.x, 0), lip), m->error));
  }
  return KD_OK;
}

static kd_status build_cylinder(wall_builder *m) {
  const kd_cylinder_spec *cylinder = &m->spec->cylinder;
  kd_wall *wall = m->wall;
  const vec z = cylinder->axis;
  const vec guide = vec_axis(fabs(z.x) > 0.9 ? 1 : 0);
  const vec x = vec_unit(vec_madd(guide, z, -vec_dot(guide, z)));
  wall->start.axes = (kd_matrix){{x, vec_cross(z, x), z}};
  wall->center = cylinder->center;
  wall->axis = z;
  const Region region = kd_region_of_cylinder(cylinder, m->dimensions);
  wall->bounds = kd_region_bounds(&region);
  const vec center = kd_apply(wall->start.axes, cylinder->center);
  KD_TRY(kd_shape_add_round(&wall->shape, FACET_CYLINDER, center, cylinder->radius, m->error));
  const bool closed = !isnan(cylinder->length) && m->dimensions == 3;
  for (int side = -1; closed && side <= 1; side += 2) {
    KD_TRY(kd_shape_add_plane(&wall->shape,
                              vec_madd(center, vec_axis(2), side * cylinder->length / 2),
                              vec_make(0, 0, -side), m->error));
  }
  wall->most_contacts = KD_GIVEN(cylinder->baffles) ? 6 : (int)wall->shape.facet_count;
  return build_baffles(m, center);
}

static kd_status build_polyline(wall_builder *m) {
  const kd_points points = m->spec->polyline.points;
  for (size_t i = 0; i + !m->spec->polyline.closed < points.count; i++) {
    KD_TRY(kd_shape_add_segment(&m->wall->shape, points.items[i],
                                points.items[(i + 1) % points.count], m->error));
  }
  if (m->wall->shape.facet_count == 0) {
    return KD_REFUSE(m->error, KD_WHERE(m->spec->polyline, "points"), "the points all coincide");
  }
  return KD_OK;
}

static kd_status read_file(wall_builder *m, kd_section at, const char *path, size_t limit,
                           kd_bytes *bytes) {
  if (kd_file_read(&m->scratch, path, limit, bytes, m->error) != KD_OK) {
    kd_error_locate(m->error, kd_node_origin(at.node, "file"), m->wall->name);
    return m->error->status;
  }
  return KD_OK;
}

static kd_status check_size(const wall_builder *m, kd_section at, const char *path,
                            const char *remedy) {
  vec size = kd_bounds_size(kd_shape_bounds(&m->wall->shape));
  size.z = isfinite(size.z) ? size.z : 0;
  const double extent = fmax(fmax(size.x, size.y), size.z);
  const bool small = extent < 2 * m->setting->smallest_radius;
  const bool large = extent > 10 && extent > 2e4 * m->setting->largest_radius;
  if ((small || large) && !kd_node_find(at.node, "scale")) {
    return KD_REFUSE(m->error, kd_node_origin(at.node, "file"),
                     "%s is %.4g m across, far too %s for particles of radius %.4g m, so it seems "
                     "to be in another unit; %s, or confirm the size with 'scale: 1'",
                     path, extent, small ? "small" : "large", m->setting->largest_radius, remedy);
  }
  return KD_OK;
}

static kd_status build_svg(wall_builder *m) {
  const struct kd_svg_spec *svg = &m->spec->svg;
  kd_bytes bytes;
  KD_TRY(read_file(m, svg->at, svg->file, KD_MOST_SVG_BYTES, &bytes));
  const kd_svg_options options = {svg->layer, svg->id, svg->dpi, svg->scale,
                                  m->setting->smallest_radius / 200};
  kd_svg_facts facts;
  KD_TRY(kd_svg_parse(&m->wall->shape, svg->file, bytes, &options, &facts, m->error));
  kd_shape_shift(&m->wall->shape, vec_sub(svg->center, kd_bounds_middle(facts.drawing)));
  kd_format(m->wall->note, sizeof m->wall->note, "%s", facts.note);
  m->wall->center = svg->center;
  m->wall->page_edge = facts.page_edge;
  if (facts.strokeless_line > 0) {
    kd_warn_at(m->setting->warnings, (kd_origin){svg->file, facts.strokeless_line, 0},
               "this line has no stroke, so a browser does not paint it and it is no wall; give it "
               "stroke=\"black\"");
  }
  return check_size(m, svg->at, svg->file, "give its true 'scale' or 'dpi'");
}

static kd_status build_stl(wall_builder *m) {
  const struct kd_stl_spec *stl = &m->spec->stl;
  kd_units units = {0};
  kd_conversion unit;
  const kd_status status =
      kd_unit_read(&units, stl->unit ? stl->unit : "m", KD_LENGTH, &unit, m->error);
  kd_units_release(&units);
  if (status != KD_OK) {
    kd_error_locate(m->error, KD_WHERE(*stl, "unit"), "unit");
    return status;
  }
  kd_bytes bytes;
  KD_TRY(read_file(m, stl->at, stl->file, KD_MOST_STL_BYTES, &bytes));
  KD_TRY(kd_stl_parse(&m->wall->shape, stl->file, bytes, unit.scale * stl->scale, m->error));
  kd_shape_shift(&m->wall->shape, stl->offset);
  kd_format(m->wall->note, sizeof m->wall->note, "in %s", stl->unit ? stl->unit : "m, assumed");
  return check_size(m, stl->at, stl->file, "give its true 'unit', such as mm");
}

static kd_status build_shape(wall_builder *m) {
  const kd_wall_spec *spec = m->spec;
  kd_wall *wall = m->wall;
  if (KD_GIVEN(spec->box)) {
    return build_box(m);
  }
  if (KD_GIVEN(spec->cylinder)) {
    return build_cylinder(m);
  }
  wall->most_contacts = 1;
  if (KD_GIVEN(spec->plane)) {
    KD_TRY(kd_shape_add_plane(&wall->shape, spec->plane.point, spec->plane.normal, m->error));
  } else if (KD_GIVEN(spec->sphere)) {
    wall->center = spec->sphere.center;
    KD_TRY(kd_shape_add_round(&wall->shape, FACET_SPHERE, wall->center, spec->sphere.radius,
                              m->error));
  } else {
    wall->most_contacts = KD_GIVEN(spec->stl) ? 6 : 4;
    KD_TRY(KD_GIVEN(spec->stl)   ? build_stl(m)
           : KD_GIVEN(spec->svg) ? build_svg(m)
                                 : build_polyline(m));
  }
  wall->bounds = kd_shape_bounds(&wall->shape);
  for (int axis = 0; KD_GIVEN(spec->plane) && axis < 3; axis++) {
    if (fabs(vec_get(spec->plane.normal, axis)) == 1) {
      *vec_at(&wall->bounds.low, axis) = *vec_at(&wall->bounds.high, axis) =
          vec_get(spec->plane.point, axis);
    }
  }
  return KD_OK;
}

static kd_status roughen(wall_builder *m) {
  const struct kd_rough_spec *rough = &m->spec->rough;
  const kd_cylinder_spec *cylinder = &m->spec->cylinder;
  const kd_bounds domain = kd_period_bounds(&m->setting->period, m->dimensions);
  kd_bounds extent = kd_bounds_meet(m->wall->bounds, domain);
  extent.low.z = m->dimensions == 2 ? 0 : extent.low.z;
  extent.high.z = m->dimensions == 2 ? 0 : extent.high.z;
  if (KD_GIVEN(*cylinder) && m->dimensions == 3) { // whose frame may be turned
    const vec center = kd_apply(m->wall->start.axes, cylinder->center);
    const double period = fabs(vec_dot(cylinder->axis, m->setting->period.length));
    const double low =
        !isnan(cylinder->length) ? center.z - cylinder->length / 2
        : period > 0             ? vec_dot(cylinder->axis,
                                           vec_madd(m->setting->period.low, m->setting->period.length, 0.5)) -
                           period / 2
                     : -INFINITY;
    extent = kd_ball_bounds(center, cylinder->radius);
    extent.low.z = low;
    extent.high.z = !isnan(cylinder->length) ? low + cylinder->length
                    : period > 0             ? low + period
                                             : INFINITY;
  }
  const double spacing = isnan(rough->spacing) ? 2 * rough->radius : rough->spacing;
  if (kd_shape_roughen(&m->wall->shape, rough->radius, spacing, extent, m->error) != KD_OK) {
    kd_error_locate(m->error, KD_WHERE(*m->spec, "rough"), "rough");
    return m->error->status;
  }
  m->wall->most_contacts = m->dimensions == 2 ? 6 : 12;
  return KD_OK;
}

// A particle next to a periodic face must feel the facets beyond it. So a wall that stays within
// the periodic length gets copies of its facets on both sides.
static kd_status add_images(wall_builder *m, int axis, bool travels) {
  kd_shape *shape = &m->wall->shape;
  const double length = vec_get(m->setting->period.length, axis);
  const vec along = kd_apply(m->wall->start.axes, vec_axis(axis));
  int local = 0;
  while (local < 3 && fabs(vec_get(along, local)) < 1 - 1e-12) {
    local++;
  }
  if (length == 0 || local == 3) {
    return KD_OK;
  }
  const double middle =
      (vec_get(m->setting->period.low, axis) + length / 2) * vec_get(along, local);
  const double margin = 4 * m->setting->largest_radius + (travels ? length : 0);
  const double size = vec_get(kd_bounds_size(m->wall->bounds), axis);
  const size_t count = shape->facet_count;
  for (size_t i = 0; i < 2 * count; i++) {
    Facet image = shape->facets[i / 2];
    image.origin[local] += i % 2 ? length : -length;
    const kd_bounds bounds = kd_facet_bounds(&image);
    const double low = vec_get(bounds.low, local);
    const double high = vec_get(bounds.high, local);
    const bool repeats = image.kind == FACET_BEAD || size <= length * (1 + 1e-4);
    if (repeats && isfinite(low) && low < middle + length / 2 + margin &&
        high > middle - length / 2 - margin) {
      KD_TRY(kd_shape_add(shape, image, m->error));
      m->wall->most_contacts = m->wall->most_contacts > 4 ? m->wall->most_contacts : 4;
    }
  }
  return KD_OK;
}

kd_wall_frame kd_wall_frame_of(const kd_case *the_case, size_t index) {
  kd_wall_frame frame = {.pivot = {NAN, NAN, NAN}, .fastest_turn = 2 * KD_PI / 60};
  for (size_t stage = the_case->stage_count; stage-- > 0;) {
    const kd_motion_spec *motion = &the_case->by_stage[stage].walls[index].motion;
    frame.travels = frame.travels || KD_GIVEN(motion->translate) || KD_GIVEN(motion->oscillate) ||
                    KD_GIVEN(motion->force);
    frame.fastest_turn = fmax(frame.fastest_turn, kd_curve_largest_magnitude(motion->rotate.speed));
    frame.pivot = isnan(motion->rotate.center.x) ? frame.pivot : motion->rotate.center;
  }
  return frame;
}

static kd_status build(wall_builder *m, const kd_case *the_case, size_t index) {
  kd_wall *wall = m->wall;
  KD_TRY(build_shape(m));
  if (KD_GIVEN(m->spec->rough)) {
    KD_TRY(roughen(m));
  }
  wall->own_facets = wall->shape.facet_count;
  const kd_wall_frame frame = kd_wall_frame_of(the_case, index);
  wall->start.origin = isnan(frame.pivot.x) ? wall->center : frame.pivot;
  for (int axis = 0; axis < 3; axis++) {
    KD_TRY(add_images(m, axis, frame.travels));
  }
  kd_shape_shift(&wall->shape, vec_scale(kd_apply(wall->start.axes, wall->start.origin), -1));
  return kd_shape_index(&wall->shape, m->error);
}

kd_status kd_wall_build(kd_wall *wall, const kd_case *the_case, size_t index,
                        const kd_wall_setting *setting, kd_error *error) {
  const kd_wall_spec *spec = &the_case->by_stage[0].walls[index];
  *wall = (kd_wall){.name = spec->at.name,
                    .shape.arena = setting->arena,
                    .start.axes = kd_identity(),
                    .axis = vec_axis(2)};
  wall_builder m = {wall, spec, setting, (int)the_case->by_stage[0].dimensions, .error = error};
  const kd_status status = build(&m, the_case, index);
  kd_arena_release(&m.scratch);
  return status;
}

kd_bounds kd_bounds_to_wall(const kd_placement *placement, kd_bounds world) {
  kd_bounds own = kd_no_bounds();
  for (unsigned corner = 0; corner < 8; corner++) {
    own = kd_bounds_add(own,
                        kd_to_wall(placement, vec_make((corner & 1U ? world.high : world.low).x,
                                                       (corner & 2U ? world.high : world.low).y,
                                                       (corner & 4U ? world.high : world.low).z)));
  }
  return own;
}

Nearest kd_wall_nearest(const kd_wall *wall, vec position, double reach) {
  Nearest nearest = kd_shape_nearest(&wall->shape, kd_to_wall(&wall->start, position), reach);
  nearest.normal = kd_apply_inverse(wall->start.axes, nearest.normal);
  return nearest;
}
