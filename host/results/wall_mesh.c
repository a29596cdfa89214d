// Turns facets into triangles.
#include "results/wall_mesh.h"

typedef struct {
  kd_mesh *mesh;
  size_t wall;
  const Shell *shell; // NULL for a wall without one
  kd_bounds extent;   // in the wall's frame
  kd_error *error;
} mesher;

static kd_status add_triangle(const mesher *m, vec a, vec b, vec c) {
  kd_mesh *mesh = m->mesh;
  KD_RESERVE(&mesh->arena, mesh->corners, 9 * (mesh->count + 1), m->error);
  double *to = mesh->corners + 9 * mesh->count;
  vec_store(a, to);
  vec_store(b, to + 3);
  vec_store(c, to + 6);
  const vec middle = vec_scale(vec_add(a, vec_add(b, c)), 1.0 / 3);
  KD_RESERVE(&mesh->arena, mesh->panels, mesh->count + 1, m->error);
  mesh->panels[mesh->count] = m->shell ? (double)panel_at(m->shell, middle) : -1;
  KD_PUSH(&mesh->arena, mesh->walls, mesh->count, (double)m->wall, m->error);
  return KD_OK;
}

static kd_status add_quad(const mesher *m, vec a, vec b, vec c, vec d) {
  KD_TRY(add_triangle(m, a, b, c));
  return add_triangle(m, a, c, d);
}

// In one piece for each ring of panels.
static kd_status extrude(const mesher *m, vec a, vec b) {
  const int rings = m->shell ? (int)m->shell->along : 1;
  const double length = kd_bounds_size(m->extent).z / rings;
  for (int ring = 0; ring < rings; ring++) {
    const double low = m->extent.low.z + ring * length;
    const double high = ring + 1 == rings ? m->extent.high.z : low + length;
    KD_TRY(add_quad(m, vec_make(a.x, a.y, low), vec_make(b.x, b.y, low), vec_make(b.x, b.y, high),
                    vec_make(a.x, a.y, high)));
  }
  return KD_OK;
}

static vec on_globe(vec center, double radius, int around, int down, int sides) {
  const double longitude = 2 * KD_PI * around / sides;
  const double latitude = 2 * KD_PI * down / sides;
  return vec_madd(
      center,
      vec_make(cos(longitude) * sin(latitude), sin(longitude) * sin(latitude), cos(latitude)),
      radius);
}

static kd_status add_round(const mesher *m, const Facet *facet, bool cap) {
  const int sides = facet->kind == FACET_BEAD ? 12 : facet->kind == FACET_SPHERE ? 48 : 120;
  const vec center = point_at(facet->origin);
  const double radius = facet->u[0];
  for (int k = 0; k < sides; k++) {
    const vec a = on_globe(center, radius, k, sides / 4, sides);
    const vec b = on_globe(center, radius, k + 1, sides / 4, sides);
    KD_TRY(facet->kind != FACET_CYLINDER ? KD_OK
           : cap                         ? add_triangle(m, center, a, b)
                                         : extrude(m, a, b));
    for (int down = 0; facet->kind != FACET_CYLINDER && down < sides / 2; down++) {
      KD_TRY(add_quad(m, on_globe(center, radius, k, down, sides),
                      on_globe(center, radius, k, down + 1, sides),
                      on_globe(center, radius, k + 1, down + 1, sides),
                      on_globe(center, radius, k + 1, down, sides)));
    }
  }
  return KD_OK;
}

static kd_status add_plane(const mesher *m, const Facet *facet) {
  vec corners[4];
  kd_plane_corners(facet, m->extent, corners);
  return add_quad(m, corners[0], corners[1], corners[2], corners[3]);
}

static kd_bounds extent_of(const kd_scene *scene, size_t w) {
  const kd_wall *wall = &scene->walls[w];
  const kd_wall_spec *spec = &scene->spec->walls[w];
  kd_bounds world = KD_GIVEN(spec->box) ? wall->bounds : scene->bounds;
  const vec size = kd_bounds_size(world);
  for (int axis = 0; axis < 3; axis++) {
    const bool flat = axis == scene->dimensions;
    const double margin = flat ? scene->largest_radius
                          : KD_GIVEN(spec->plane) && vec_get(scene->period.length, axis) == 0
                              ? vec_length(size) / 5
                              : 0;
    *vec_at(&world.low, axis) = (flat ? 0 : vec_get(world.low, axis)) - margin;
    *vec_at(&world.high, axis) = (flat ? 0 : vec_get(world.high, axis)) + margin;
  }
  kd_bounds own = kd_bounds_to_wall(&wall->start, world);
  if (spec->cylinder.length > 0 && scene->dimensions == 3) {
    own.low.z = kd_to_wall(&wall->start, spec->cylinder.center).z - spec->cylinder.length / 2;
    own.high.z = own.low.z + spec->cylinder.length;
  }
  return own;
}

static kd_status add_facet(const mesher *m, const Facet *facet, const kd_wall_spec *spec) {
  const vec origin = point_at(facet->origin);
  switch ((int)facet->kind) {
  case FACET_PLANE:
    if (KD_GIVEN(spec->cylinder)) {
      const Facet cap = {
          FACET_CYLINDER, {origin.x, origin.y, origin.z}, .u = {spec->cylinder.radius}};
      return add_round(m, &cap, true);
    }
    return add_plane(m, facet);
  case FACET_SEGMENT:
    return extrude(m, origin, vec_add(origin, point_at(facet->u)));
  case FACET_TRIANGLE:
    return add_triangle(m, origin, vec_add(origin, point_at(facet->u)),
                        vec_add(origin, point_at(facet->v)));
  default:
    return add_round(m, facet, false);
  }
}

kd_status kd_mesh_build(kd_mesh *mesh, const kd_scene *scene, kd_error *error) {
  enum { MOST_DRAWN_BEADS = 5000 };
  for (size_t w = 0; w < scene->wall_count; w++) {
    const kd_shape *shape = &scene->walls[w].shape;
    const mesher m = {mesh, w,
                      KD_GIVEN(scene->spec->walls[w].shell) ? &scene->panelling.shells[w] : NULL,
                      extent_of(scene, w), error};
    for (size_t i = 0; i < shape->facet_count; i++) {
      if (shape->facets[i].kind != FACET_BEAD || shape->facet_count <= MOST_DRAWN_BEADS) {
        KD_TRY(add_facet(&m, &shape->facets[i], &scene->spec->walls[w]));
      }
    }
  }
  return KD_OK;
}

kd_status kd_mesh_write(const char *folder, const kd_scene *scene, const kd_provenance *provenance,
                        kd_error *error) {
  kd_mesh mesh = {0};
  kd_status status = kd_mesh_build(&mesh, scene, error);
  if (status == KD_OK && mesh.count > 0) {
    kd_nc file;
    kd_nc_create(&file, folder, "walls.nc", false, provenance);
    kd_nc_dimension(&file, "triangle", mesh.count);
    kd_nc_dimension(&file, "corner", 3);
    kd_nc_dimension(&file, "spatial", 3);
    kd_nc_variable(&file, "wall", NC_INT, "triangle", "1", "index of the wall, from 0");
    kd_nc_variable(&file, "panel", NC_INT, "triangle", "1",
                   "index into panel_temperature of frames.nc, or -1");
    kd_nc_variable(&file, "corners", NC_FLOAT, "triangle corner spatial", "m",
                   "in the wall's own frame; see wall_origin and wall_axes in frames.nc");
    kd_nc_end_definitions(&file);
    kd_nc_put(&file, "wall", SIZE_MAX, 0, mesh.count, mesh.walls);
    kd_nc_put(&file, "panel", SIZE_MAX, 0, mesh.count, mesh.panels);
    kd_nc_put(&file, "corners", SIZE_MAX, 0, mesh.count, mesh.corners);
    status = kd_nc_publish(&file, error);
    kd_nc_close(&file);
  }
  kd_arena_release(&mesh.arena);
  return status;
}

kd_status kd_mesh_read(kd_mesh *mesh, const char *folder, kd_error *error) {
  kd_nc file;
  *mesh = (kd_mesh){0};
  kd_status status = kd_nc_open(&file, folder, "walls.nc", error);
  mesh->count = kd_nc_length(&file, "triangle");
  KD_NC(&file, kd_nc_width(&file, "corners", 1) == 9 ? NC_NOERR : NC_EEDGE);
  status = status == KD_OK
               ? kd_nc_read(&file, &mesh->arena, "wall", mesh->count, &mesh->walls, error)
               : status;
  status = status == KD_OK
               ? kd_nc_read(&file, &mesh->arena, "corners", mesh->count, &mesh->corners, error)
               : status;
  if (status == KD_OK && kd_nc_has(&file, "panel")) {
    status = kd_nc_read(&file, &mesh->arena, "panel", mesh->count, &mesh->panels, error);
  }
  kd_nc_close(&file);
  return kd_file_exists(file.path) ? status : KD_OK;
}

bool kd_slice_triangle(const vec corners[3], int axis, double level, vec ends[2]) {
  int found = 0;
  for (int k = 0; k < 3; k++) {
    const vec a = corners[k];
    const vec b = corners[(k + 1) % 3];
    const double above_a = vec_get(a, axis) - level;
    const double above_b = vec_get(b, axis) - level;
    if ((above_a > 0) != (above_b > 0)) {
      ends[found++] = vec_madd(a, vec_sub(b, a), above_a / (above_a - above_b));
    }
  }
  return found == 2;
}
