// Looks over the starting positions for what cannot be stepped.
#include "geometry/point_grid.h"
#include "scene/sources.h"

static kd_origin origin_of(const kd_batch *batches, const kd_particle *particle) {
  size_t index = (size_t)particle->id - 1;
  for (int32_t group = 0; group < particle->group; group++) {
    index -= batches[group].count;
  }
  return kd_batch_origin(&batches[particle->group], index);
}

static kd_status check_walls(const kd_batch *batches, const kd_particle *particle) {
  const kd_scene *scene = batches->scene;
  for (size_t w = 0; w < scene->wall_count; w++) {
    const double distance =
        kd_wall_nearest(&scene->walls[w], particle->position, particle->radius).distance;
    const double size = particle->radius * particle->aspect;
    const bool moves =
        KD_GIVEN(scene->the_case->by_stage[scene->the_case->stage_count - 1].walls[w].motion);
    const char *advice =
        distance < 0 && KD_GIVEN(scene->spec->walls[w].plane)
            ? "a plane's normal must point to the particles"
        : moves && KD_GIVEN(scene->spec->groups[particle->group].file)
            ? "walls start where the case puts them, wherever they were when the file was written. "
              "Turn the baffles by their 'angle', or resume that run with further stages"
            : "check its position and the units";
    if (scene->spec->walls[w].enabled && distance < 0.25 * size) {
      return KD_REFUSE(batches->error, origin_of(batches, particle),
                       "particle %d at (%g, %g, %g) m starts %s the wall '%s'; %s", particle->id,
                       particle->position.x, particle->position.y, particle->position.z,
                       distance < 0 ? "behind" : "in", scene->walls[w].name, advice);
    }
    if (scene->spec->walls[w].enabled && distance < 0.85 * size) {
      kd_warn(batches->warnings,
              "particles start deep in the wall '%s': %d overlaps it by %.0f %% of its radius, and "
              "will be thrown out; %s",
              scene->walls[w].name, particle->id, 100 * (1 - distance / size), advice);
    }
  }
  return KD_OK;
}

static kd_status check_pair(const kd_batch *batches, const kd_particle *a, const kd_particle *b) {
  const double distance =
      vec_length(kd_separation(&batches->scene->period, a->position, b->position));
  const double smaller = lesser(a->radius * a->aspect, b->radius * b->aspect);
  const double overlap = a->radius * a->aspect + b->radius * b->aspect - distance;
  if (overlap < 0.5 * smaller) {
    return KD_OK;
  }
  const kd_particle *first = a->id < b->id ? a : b;
  const kd_particle *second = a->id < b->id ? b : a;
  const kd_origin other = origin_of(batches, first);
  if (overlap >= 1.5 * smaller) {
    return KD_REFUSE(batches->error, origin_of(batches, second),
                     "particles %d and %d %s (particle %d is from %s:%d); move or remove one",
                     first->id, second->id,
                     distance < 1e-6 * smaller ? "are at the same point"
                                               : "lie one inside the other",
                     first->id, other.file, other.line);
  }
  kd_warn(batches->warnings,
          "particles start deep in each other: %d and %d overlap by %.0f %% of the radius; is a "
          "radius really a diameter?",
          first->id, second->id, 100 * overlap / smaller);
  return KD_OK;
}

// Fills leave no overlap, so only pairs of other particles are looked at, each by its larger one.
static kd_status check(const kd_batch *batches, const kd_state *start, kd_arena *scratch) {
  const kd_scene *scene = batches->scene;
  kd_point_grid grid;
  KD_TRY(kd_grid_make(&grid, scratch, start->count, 4 * kd_median_radius(scene), &scene->period,
                      scene->dimensions, batches->error));
  for (size_t i = 0; i < start->count; i++) {
    if (!KD_GIVEN(scene->spec->groups[start->particles[i].group].fill)) {
      kd_grid_insert(&grid, i, start->particles[i].position);
    }
  }
  for (size_t i = 0; i < start->count; i++) {
    const kd_particle *particle = &start->particles[i];
    if (KD_GIVEN(scene->spec->groups[particle->group].fill)) {
      continue;
    }
    KD_TRY(check_walls(batches, particle));
    kd_grid_walk walk = kd_grid_near(&grid, particle->position, 1.5 * particle->radius);
    for (size_t j; kd_grid_next(&walk, &j);) {
      if (j != i && start->particles[j].radius <= particle->radius) {
        KD_TRY(check_pair(batches, particle, &start->particles[j]));
      }
    }
  }
  return KD_OK;
}

kd_status kd_check_placement(const kd_batch *batches, const kd_state *start) {
  kd_arena scratch = {0};
  const kd_status status = check(batches, start, &scratch);
  kd_arena_release(&scratch);
  return status;
}
