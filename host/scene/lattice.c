// Particles on a regular grid, in layers from the bottom up.
#include "base/limits.h"
#include "scene/sources.h"
#include "scene/space.h"

typedef struct {
  vec origin, pitch, counts;
  bool hexagonal;
} grid;

// In 2-D hexagonal rows alternate along y. In 3-D the layers are triangular and close packed.
static vec site_at(const grid *g, int dimensions, int64_t i, int64_t j, int64_t k) {
  vec at = vec_make((double)i, (double)j, (double)k);
  if (g->hexagonal) {
    at.x += (double)((j + k) % 2) / 2;
    at.z += dimensions == 3 ? (double)(j % 2) / 3 : 0;
  }
  return vec_add(g->origin, vec_make(at.x * g->pitch.x, at.y * g->pitch.y, at.z * g->pitch.z));
}

static bool has_room(const kd_space *space, vec site, double radius) {
  const double snug = radius * (1 - 1e-9);
  const vec kept = kd_region_keep(&space->inside, &space->scene->period, site, snug);
  return kd_bounds_hold(space->bounds, site) && kd_space_holds(space, site) &&
         vec_length(vec_sub(kept, site)) <= 1e-12 * radius &&
         kd_nearest_wall(space->scene, site, radius).distance >= snug;
}

static void span_space(grid *g, const kd_space *space, vec given_origin, double radius) {
  g->origin = space->bounds.low;
  g->counts = vec_make(1, 1, 1);
  for (int axis = 0; axis < space->scene->dimensions; axis++) {
    const double pitch = vec_get(g->pitch, axis);
    const double low = vec_get(space->bounds.low, axis);
    const double given = vec_get(given_origin, axis);
    const double first =
        isnan(given) ? low + radius : given - 2 * pitch * ceil((given - low) / (2 * pitch));
    const double size = vec_get(space->bounds.high, axis) - first;
    const double period = vec_get(space->scene->period.length, axis);
    *vec_at(&g->origin, axis) = first;
    // Across a periodic face the last site must keep its distance from the first.
    *vec_at(&g->counts, axis) = period > 0 && isnan(given) ? fmin(floor(size / pitch + 1e-9) + 1,
                                                                  floor(period / pitch + 1e-9))
                                                           : floor(size / pitch + 1e-9) + 1;
  }
}

static kd_status build(kd_batch *batch, kd_arena *scratch) {
  const kd_scene *scene = batch->scene;
  const struct kd_lattice_spec *spec = &kd_batch_spec(batch)->lattice;
  const double radius = scene->group_radii[batch->group][1];
  const double spacing = isnan(spec->spacing) ? 2 * radius : spec->spacing;
  grid g = {.origin = isnan(spec->origin.x) ? vec_zero() : spec->origin,
            .pitch = {spacing, spacing, spacing},
            .counts = spec->counts,
            .hexagonal = spec->type == KD_LATTICE_HEXAGONAL};
  if (g.hexagonal) {
    g.pitch.y *= scene->dimensions == 3 ? sqrt(2.0 / 3) : sqrt(0.75);
    g.pitch.z *= sqrt(0.75);
  }
  kd_space space;
  const Region region = kd_region_of(scene->spec, &spec->region);
  if (KD_GIVEN(spec->inside)) {
    KD_TRY(kd_space_make(&space, scratch, scene, &spec->inside, &spec->region,
                         KD_WHERE(*spec, "inside"), batch->warnings, batch->error));
    span_space(&g, &space, spec->origin, radius);
  }
  g.counts.z = fmax(g.counts.z, 1);
  const double sites = g.counts.x * g.counts.y * g.counts.z;
  // A space takes at least about half the sites of its bounds, and `count` may take fewer still.
  const double likely = spec->count > 0 ? fmin(sites, (double)spec->count)
                        : KD_GIVEN(spec->inside) || KD_GIVEN(spec->region) ? sites / 2
                                                                           : sites;
  KD_TRY(kd_scene_afford(scene, likely, KD_WHERE(*spec, NULL), batch->error));
  if (sites > KD_MOST_PARTICLES ||
      fmod(g.counts.x, 1) + fmod(g.counts.y, 1) + fmod(g.counts.z, 1) > 0) {
    return KD_REFUSE(batch->error, KD_WHERE(*spec, "counts"),
                     "this is %g sites; a lattice takes whole counts, up to the limit of %d", sites,
                     KD_MOST_PARTICLES);
  }
  for (int64_t n = 0; n < (int64_t)sites && (int64_t)batch->count != spec->count; n++) {
    const int64_t row = n / (int64_t)g.counts.x;
    kd_particle particle = kd_group_particle(scene, batch->group, batch->count);
    particle.position = site_at(&g, scene->dimensions, n % (int64_t)g.counts.x,
                                row / (int64_t)g.counts.z, row % (int64_t)g.counts.z);
    if (KD_GIVEN(spec->inside) ? has_room(&space, particle.position, radius)
                               : region_holds(&region, particle.position)) {
      KD_TRY(kd_batch_add(batch, particle, 0));
    }
  }
  if (batch->count == 0 || (int64_t)batch->count < spec->count) {
    return KD_REFUSE(batch->error, KD_WHERE(*spec, "count"),
                     "this lattice has too few sites: %zu would fit", batch->count);
  }
  return KD_OK;
}

kd_status kd_build_lattice(kd_batch *batch) {
  kd_arena scratch = {0};
  const kd_status status = build(batch, &scratch);
  kd_arena_release(&scratch);
  return status;
}
