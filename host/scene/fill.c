// Fills a space at random: drops all particles in, then pushes them apart until none overlaps.
// That reaches a solid fraction near 0.6, where placing them one by one stalls at 0.35.
#include "base/limits.h"
#include "base/order.h"
#include "geometry/point_grid.h"
#include "scene/sources.h"
#include "scene/space.h"

#include <stdlib.h>

enum { MOST_SWEEPS = 4000, PATIENCE = 60 };

// Pushing a little further than needed ends the shuffling much sooner.
static const double overshoot = 1.004;

typedef struct {
  vec position, push;
  double radius;
  float clearance; // a lower bound on the distance to the nearest wall
  bool restless;
  const kd_space *space; // NULL for a particle that must stay where it is
} ball;

typedef struct {
  kd_arena scratch;
  kd_batch *batches, *batch;
  const kd_scene *scene;
  kd_space *spaces; // for each group up to this one
  ball *balls;
  size_t others, count;
  kd_point_grid grid;
  double usual_radius; // larger particles are rare, and look out for the others
  kd_random random;
} packer;

// Moves the ball by its push, but not through a wall. Returns how far it is still inside one.
static double shift(const packer *p, ball *b) {
  const double size = vec_length(b->push);
  const vec before = b->position;
  b->position = vec_madd(b->position, b->push,
                         size > 0 ? lesser(1, 0.8 * lesser(b->clearance, b->radius) / size) : 0);
  b->push = vec_zero();
  b->position = kd_region_keep(&b->space->region, &p->scene->period, b->position, 0);
  b->position =
      kd_region_keep(&b->space->inside, &p->scene->period, b->position, b->radius * (1 + 1e-9));
  double clearance = b->clearance - vec_length(vec_sub(b->position, before));
  for (int round = 0; clearance < b->radius; round++) {
    const Nearest wall = kd_nearest_wall(p->scene, b->position, 3 * b->radius);
    clearance = wall.distance;
    if (clearance >= b->radius || round == 8) {
      break;
    }
    b->position = vec_madd(b->position, wall.normal,
                           lesser(b->radius * (1 + 1e-6) - clearance, 0.9 * fabs(clearance)));
  }
  b->position = kd_wrap(&p->scene->period, b->position);
  b->clearance = (float)(fabs(clearance) * (1 - 1e-6));
  return greater(b->radius - clearance, 0);
}

static vec random_direction(packer *p) {
  const vec v = kd_random_within(&p->random, kd_ball_bounds(vec_zero(), 1));
  return vec_unit(vec_make(v.x, v.y, p->scene->dimensions == 3 ? v.z : 0));
}

static double push_apart(packer *p, ball *a, ball *b) {
  const vec offset = kd_separation(&p->scene->period, a->position, b->position);
  const double reach = a->radius + b->radius;
  const double squared = vec_dot(offset, offset);
  if (squared >= reach * reach || a == b || (!a->space && !b->space)) {
    return 0;
  }
  const double distance = sqrt(squared);
  const vec push = vec_scale(distance > 0 ? vec_scale(offset, 1 / distance) : random_direction(p),
                             1.5 * (reach - distance) + reach * (overshoot - 1));
  const double share = !a->space ? 0 : !b->space ? 1 : b->radius / reach;
  a->push = vec_madd(a->push, push, share);
  b->push = vec_madd(b->push, push, share - 1);
  a->restless = a->space != NULL;
  b->restless = b->space != NULL;
  return reach - distance;
}

// Returns the sum of the overlaps met, and sets *moved if another sweep is needed.
static double sweep(packer *p, bool *moved) {
  kd_grid_clear(&p->grid);
  for (size_t i = 0; i < p->count; i++) {
    kd_grid_insert(&p->grid, i, p->balls[i].position);
  }
  double overlap = 0;
  *moved = false;
  for (size_t i = 0; i < p->count; i++) {
    ball *b = &p->balls[i];
    if (!b->restless && b->radius <= p->usual_radius) {
      continue;
    }
    b->restless = vec_dot(b->push, b->push) > 0;
    if (b->restless) {
      shift(p, b);
    }
    kd_grid_walk walk =
        kd_grid_near(&p->grid, b->position, b->radius + greater(b->radius, p->usual_radius));
    for (size_t j; kd_grid_next(&walk, &j);) {
      overlap += push_apart(p, b, &p->balls[j]);
    }
    const bool cramped = b->space && b->clearance < b->radius * (1 - 2e-6);
    if (b->restless || cramped) {
      const double stuck = shift(p, b);
      // One that is wedged between two walls starts again elsewhere.
      const vec elsewhere =
          stuck > 0 ? kd_random_within(&p->random, b->space->bounds) : b->position;
      if (stuck > 0 && kd_space_holds(b->space, elsewhere)) {
        b->position = elsewhere;
        b->clearance = 0;
      }
      overlap += stuck;
      *moved = b->restless = true;
    }
  }
  return overlap;
}

static bool relax(packer *p) {
  double record = INFINITY;
  bool moved = true;
  for (int n = 0, since = 0; moved && n < MOST_SWEEPS && since < PATIENCE; n++, since++) {
    const double overlap = sweep(p, &moved);
    if (overlap < 0.95 * record) {
      record = overlap;
      since = 0;
    }
  }
  return !moved;
}

typedef struct {
  double key;
  vec position;
} spot;

// Places are sorted along rows of cells, which keeps the sweeps within the cache.
static kd_status scatter(packer *p, spot *spots, size_t count) {
  const kd_space *space = &p->spaces[p->batch->group];
  const vec size = kd_bounds_size(space->bounds);
  size_t misses = 0;
  for (size_t i = 0; i < count;) {
    const vec at = kd_random_within(&p->random, space->bounds);
    if (kd_space_holds(space, at)) {
      const vec cell = vec_scale(vec_sub(at, space->bounds.low), p->grid.density.x);
      const double row = floor(cell.z) * ceil(size.y * p->grid.density.x) + floor(cell.y);
      spots[i++] = (spot){row + (at.x - space->bounds.low.x) / size.x, at};
      misses = 0;
    } else if (++misses == 1000000) {
      return KD_REFUSE(p->batch->error, KD_WHERE(kd_batch_spec(p->batch)->fill, NULL),
                       "no particle would fit: this space lies behind a wall, or is empty");
    }
  }
  qsort(spots, count, sizeof *spots, kd_rising);
  return KD_OK;
}

static kd_status attempt(packer *p, spot *spots, size_t count, bool *fits) {
  p->count = 0;
  p->random = kd_group_stream(p->scene, p->batch->group, KD_STREAM_PLACE);
  for (size_t group = 0; group < p->scene->spec->group_count; group++) {
    const bool movable = KD_GIVEN(p->scene->spec->groups[group].fill);
    for (size_t i = 0; i < p->batches[group].count; i++) {
      const kd_particle *particle = &p->batches[group].particles[i];
      p->balls[p->count++] = (ball){.position = particle->position,
                                    .radius = particle->radius,
                                    .clearance = (float)particle->radius,
                                    .space = movable ? &p->spaces[group] : NULL};
    }
  }
  KD_TRY(scatter(p, spots, count));
  for (size_t i = 0; i < count; i++) {
    ball *b = &p->balls[p->count++];
    *b = (ball){.position = spots[i].position,
                .radius = kd_group_particle(p->scene, p->batch->group, i).radius,
                .restless = true,
                .space = &p->spaces[p->batch->group]};
    shift(p, b);
  }
  *fits = relax(p);
  return KD_OK;
}

static double solid_of(const packer *p, double radius) {
  return KD_PI * radius * radius * (p->scene->dimensions == 3 ? 4 * radius / 3 : 1);
}

// How many particles make up `amount`, in mass or in volume, to the nearest one.
static double count_for(const packer *p, double amount, bool by_mass) {
  double sum = 0;
  for (size_t n = 0;; n++) {
    const kd_particle particle = kd_group_particle(p->scene, p->batch->group, n);
    const double one = by_mass ? kd_particle_mass(p->scene, &particle)
                               : solid_of(p, particle.radius) * particle.aspect;
    if (sum + one / 2 > amount) {
      return (double)n;
    }
    if (n == 100000) { // beyond which the mean size is known well enough
      return round(amount / sum * (double)n);
    }
    sum += one;
  }
}

static kd_status prepare(packer *p, size_t count, spot **spots) {
  kd_error *error = p->batch->error;
  double radii[101];
  for (size_t i = 0; i < KD_COUNT(radii); i++) {
    radii[i] = kd_group_particle(p->scene, p->batch->group, i).radius;
  }
  qsort(radii, KD_COUNT(radii), sizeof *radii, kd_rising);
  p->usual_radius = fmin(p->scene->largest_radius, 1.25 * radii[90]);
  KD_NEW(&p->scratch, p->balls, p->others + count, error);
  KD_NEW(&p->scratch, *spots, count, error);
  return kd_grid_make(&p->grid, &p->scratch, p->others + count, 2.5 * p->usual_radius,
                      &p->scene->period, p->scene->dimensions, error);
}

// Finds a number that does fit, by trying fewer and fewer.
static kd_status refuse(packer *p, spot *spots, double wanted, size_t count, double volume) {
  bool fits = false;
  count = (size_t)fmin((double)count,
                       count_for(p, (p->scene->dimensions == 3 ? 0.6 : 0.83) * volume, false));
  while (!fits && count > 0 && count <= 200000) {
    count = count * (count > 50 ? 19 : 18) / 20;
    KD_TRY(attempt(p, spots, count, &fits));
  }
  return KD_REFUSE(p->batch->error, KD_WHERE(kd_batch_spec(p->batch)->fill, NULL),
                   "%.0f particles do not fit in this space without overlaps; about %zu would",
                   wanted, fits ? count : count * 9 / 10);
}

static kd_status pack(packer *p) {
  kd_batch *batch = p->batch;
  const kd_spec *spec = p->scene->spec;
  KD_NEW(&p->scratch, p->spaces, batch->group + 1, batch->error);
  for (size_t group = 0; group < spec->group_count; group++) {
    const struct kd_fill_spec *fill = &spec->groups[group].fill;
    p->others += p->batches[group].count;
    if (group <= batch->group && KD_GIVEN(*fill)) {
      KD_TRY(kd_space_make(&p->spaces[group], &p->scratch, p->scene, &fill->inside, &fill->region,
                           KD_WHERE(*fill, "inside"), batch->warnings, batch->error));
    }
  }
  const struct kd_fill_spec *fill = &kd_batch_spec(batch)->fill;
  const double volume = kd_space_volume(&p->spaces[batch->group]);
  const double wanted =
      fill->count > 0
          ? ceil((double)fill->count / pow(batch->scene->spec->solver.coarse_graining, 3) - 1e-9)
          : count_for(p, fmax(fill->mass, fill->fraction * volume), !isnan(fill->mass));
  const double most = count_for(p, (p->scene->dimensions == 3 ? 0.7 : 0.9) * volume, false) + 1;
  KD_TRY(kd_scene_afford(p->scene, (double)p->others + fmin(wanted, most), KD_WHERE(*fill, NULL),
                         batch->error));
  if (wanted < 1 || fmin(wanted, most) > KD_MOST_PARTICLES) {
    return KD_REFUSE(batch->error, KD_WHERE(*fill, NULL),
                     "this is %.0f particles; a fill takes from 1 to the limit of %d", wanted,
                     KD_MOST_PARTICLES);
  }
  const size_t count = (size_t)fmin(wanted, most);
  spot *spots;
  bool fits = false;
  KD_TRY(prepare(p, wanted > most && count > 250000 ? 250000 : count, &spots));
  KD_TRY(wanted <= most ? attempt(p, spots, count, &fits) : KD_OK);
  if (!fits) {
    return refuse(p, spots, wanted, count, volume);
  }
  const ball *next = p->balls;
  for (size_t group = 0; group < spec->group_count; group++) {
    for (size_t i = 0; i < p->batches[group].count; i++) {
      p->batches[group].particles[i].position = next++->position;
    }
  }
  for (size_t i = 0; i < count; i++) {
    kd_particle particle = kd_group_particle(p->scene, batch->group, i);
    particle.position = next++->position;
    KD_TRY(kd_batch_add(batch, particle, 0));
  }
  return KD_OK;
}

kd_status kd_build_fill(kd_batch *batches, size_t group) {
  packer p = {.batches = batches, .batch = &batches[group], .scene = batches->scene};
  const kd_status status = pack(&p);
  kd_arena_release(&p.scratch);
  return status;
}
