// Puts the shapes, the periodic faces and the walls that bound a space together.
#include "scene/space.h"

#include "scene/inside.h"

bool kd_space_holds(const kd_space *space, vec position) {
  return region_holds(&space->inside, position) && region_holds(&space->region, position) &&
         !(kd_nearest_wall(space->scene, position, 0).distance < 0) &&
         (!space->chamber || kd_chambers_label_at(&space->chambers, position) == space->chamber);
}

double kd_space_volume(const kd_space *space) {
  // Roberts's sequence spreads points evenly, so the error falls nearly as one over their number.
  enum { POINTS = 200000 };
  const vec steps = {0.8191725133961645, 0.6710436067037893, 0.5497004779019703};
  const vec size = kd_bounds_size(space->bounds);
  int held = 0;
  for (int n = 0; n < POINTS; n++) {
    const vec share = {fmod(0.5 + n * steps.x, 1), fmod(0.5 + n * steps.y, 1),
                       fmod(0.5 + n * steps.z, 1)};
    held += kd_space_holds(
        space,
        vec_add(space->bounds.low, vec_make(share.x * size.x, share.y * size.y, share.z * size.z)));
  }
  return size.x * size.y * (space->scene->dimensions == 3 ? size.z : 1) * held / POINTS;
}

static bool is_free_form(const kd_wall_spec *wall) {
  return KD_GIVEN(wall->polyline) || KD_GIVEN(wall->svg) || KD_GIVEN(wall->stl);
}

// A bit for each face of `bounds` that a wall with the bounds `own` stops short of.
static unsigned open_faces_of(kd_bounds own, kd_bounds bounds) {
  unsigned faces = 0;
  for (unsigned axis = 0; axis < 3; axis++) {
    faces |= (unsigned)(vec_get(own.low, (int)axis) > vec_get(bounds.low, (int)axis)) << 2 * axis;
    faces |= (unsigned)(vec_get(own.high, (int)axis) < vec_get(bounds.high, (int)axis))
             << (2 * axis + 1);
  }
  return faces;
}

static bool is_divided(const kd_spec *spec, int container) {
  bool divided = false;
  for (size_t w = 0; w < spec->wall_count; w++) {
    const kd_wall_spec *wall = &spec->walls[w];
    divided = divided || (wall->enabled &&
                          (is_free_form(wall) || ((int)w != container && !KD_GIVEN(wall->plane) &&
                                                  !KD_GIVEN(wall->box))));
  }
  return divided;
}

// A region may cut a wall so that its shell and its bore no longer show as such, so the wall is
// also looked at whole.
static kd_status choose_chamber(kd_space *space, kd_arena *arena,
                                const kd_inside_question *question, unsigned open_faces,
                                kd_error *error) {
  const kd_scene *scene = space->scene;
  const kd_bounds period = kd_period_bounds(&scene->period, scene->dimensions);
  kd_bounds all = kd_bounds_meet(question->wall->bounds, period);
  for (int axis = 0; axis < 3; axis++) {
    if (!isfinite(vec_get(kd_bounds_size(all), axis))) {
      *vec_at(&all.low, axis) = vec_get(space->bounds.low, axis);
      *vec_at(&all.high, axis) = vec_get(space->bounds.high, axis);
    }
  }
  KD_TRY(kd_chambers_find(&space->chambers, arena, scene, space->bounds, open_faces, error));
  kd_chambers whole = space->chambers;
  const bool is_cut = vec_length(vec_sub(kd_bounds_size(all), kd_bounds_size(space->bounds))) > 0;
  if (is_cut &&
      (!isnan(question->inside->point.x) || (question->free_form && space->chambers.count > 1))) {
    KD_TRY(kd_chambers_find(&whole, arena, scene, all,
                            question->free_form ? open_faces_of(question->wall->bounds, period) : 0,
                            error));
  }
  return kd_choose_inside(question, &whole, &space->chambers, &space->chamber, error);
}

kd_status kd_space_make(kd_space *space, kd_arena *arena, const kd_scene *scene,
                        const kd_region_spec *inside, const kd_region_spec *region,
                        kd_origin origin, kd_warnings *warnings, kd_error *error) {
  const kd_spec *spec = scene->spec;
  *space = (kd_space){
      .scene = scene, .inside = kd_region_of(spec, inside), .region = kd_region_of(spec, region)};
  space->bounds = kd_bounds_meet(
      kd_bounds_meet(kd_region_bounds(&space->inside), kd_region_bounds(&space->region)),
      kd_period_bounds(&scene->period, scene->dimensions));
  const int container = kd_wall_index(spec, inside->wall);
  const bool free_form = container >= 0 && is_free_form(&spec->walls[container]);
  const unsigned open_faces =
      free_form ? open_faces_of(scene->walls[container].bounds, space->bounds) : 0;
  if (free_form) {
    space->bounds = kd_bounds_meet(space->bounds, scene->walls[container].bounds);
    space->inside = kd_region_of_bounds(space->bounds);
    space->inside.low[2] = scene->dimensions == 2 ? -KD_FAR : space->inside.low[2];
    space->inside.high[2] = scene->dimensions == 2 ? KD_FAR : space->inside.high[2];
  }
  for (int axis = 0; axis < scene->dimensions; axis++) {
    const double size = vec_get(kd_bounds_size(space->bounds), axis);
    if (!(size > 0 && size < 1e9 * scene->smallest_radius)) {
      return KD_REFUSE(error, origin,
                       size > 0 ? "this space has no end along %c; give the wall a length, make "
                                  "the axis periodic, or add a 'region'"
                                : "this space is empty: its parts do not meet along %c",
                       'x' + axis);
    }
  }
  if (container < 0 || (open_faces == 0 && !is_divided(spec, container))) {
    return KD_OK;
  }
  const kd_inside_question question = {inside, &scene->walls[container], free_form, origin,
                                       warnings};
  return choose_chamber(space, arena, &question, open_faces, error);
}
