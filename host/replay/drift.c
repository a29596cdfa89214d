// Tells whether a recorded flow was steady. Three things can change over the window, for each
// class: its centre, as in a start-up; its spread against the bed's, as in segregation; and its
// number.
//
// What chance alone explains is taken off each, so that a class of few particles raises no alarm.
#include "replay/loop.h"

#define STANDARD_ERRORS 2.0

// Some particles at one moment, weighted by their volume.
typedef struct {
  double count, weight;
  vec centre, squares; // the second is the weighted sum of squared offsets along each axis
} cloud;

static void add_to_cloud(cloud *c, vec position, double weight) {
  const vec before = vec_sub(position, c->centre);
  c->count++;
  c->weight += weight;
  c->centre = vec_madd(c->centre, before, weight / c->weight);
  const vec after = vec_sub(position, c->centre);
  c->squares = vec_madd(
      c->squares, vec_make(before.x * after.x, before.y * after.y, before.z * after.z), weight);
}

static double spread_of(const cloud *c, int axis) {
  return c->count > 0 ? sqrt(fmax(vec_get(c->squares, axis), 0) / c->weight) : 0;
}

typedef struct {
  const kd_loop *loop;
  const kd_model *model;
  cloud *clouds;               // for each moment: of each class, and then of the whole bed
  const kd_particle **example; // of each class
  double *arrivals;            // the same
  kd_drift *drift;
} survey;

static cloud *cloud_at(const survey *s, size_t moment, size_t size_class) {
  return &s->clouds[moment * (s->loop->class_count + 1) + size_class];
}

static const cloud *bed_at(const survey *s, size_t moment) {
  return cloud_at(s, moment, s->loop->class_count);
}

static void note(const survey *s, size_t size_class, double change, double noise,
                 const char *what) {
  const kd_particle *example = s->example[size_class];
  const double size = fabs(change) - STANDARD_ERRORS * noise;
  if (size > s->drift->size) {
    s->drift->size = size;
    kd_format(s->drift->what, sizeof s->drift->what, "the %s of '%.60s' at radii near %.2g mm",
              what, s->model->spec->groups[example->group].at.name, 1e3 * example->radius);
  }
}

// The walls are in the same phase at the start and the end. The unit is the length of the bed.
static void check_centre(const survey *s, size_t size_class, int axis) {
  const size_t last = s->loop->slices;
  const cloud *start = cloud_at(s, 0, size_class);
  const cloud *end = cloud_at(s, last, size_class);
  const double length =
      sqrt(12) * fmax(fmax(spread_of(bed_at(s, 0), axis), spread_of(bed_at(s, last), axis)),
                      s->model->scene->largest_radius);
  note(s, size_class, vec_get(vec_sub(end->centre, start->centre), axis) / length,
       sqrt(1 / (6 * fmin(start->count, end->count))), "place");
}

// The two halves of the window are compared, since a core of small particles wobbles as it turns.
static void check_spread(const survey *s, size_t size_class, int axis) {
  const size_t half = (s->loop->slices + 1) / 2;
  double change = 0;
  double fewest = INFINITY;
  for (size_t k = 0; k < 2 * half; k++) {
    const size_t moment = k < half ? k : s->loop->slices - (k - half);
    const double bed = fmax(spread_of(bed_at(s, moment), axis), s->model->scene->largest_radius);
    change +=
        (k < half ? -2 : 2) * spread_of(cloud_at(s, moment, size_class), axis) / bed / (double)half;
    fewest = fmin(fewest, cloud_at(s, moment, size_class)->count);
  }
  note(s, size_class, change, sqrt(0.5 / fewest), "spread");
}

// The unit is the flow through the bed.
static void check_number(const survey *s, size_t size_class) {
  const double growth =
      cloud_at(s, s->loop->slices, size_class)->count - cloud_at(s, 0, size_class)->count;
  const double flow = s->arrivals[size_class] + fmax(-growth, 0);
  if (flow > 0) {
    note(s, size_class, growth / flow, sqrt(1 / flow), "number");
  }
}

static kd_status measure(survey *s, const kd_recording *recording, kd_arena *scratch,
                         kd_error *error) {
  const kd_loop *loop = s->loop;
  KD_NEW(scratch, s->clouds, (loop->slices + 1) * (loop->class_count + 1), error);
  KD_NEW(scratch, s->arrivals, loop->class_count, error);
  s->example = kd_arena_reserve(scratch, NULL, loop->class_count, sizeof(kd_particle *), error);
  KD_NEED(s->example);
  for (size_t path = 0; path < recording->path_count; path++) {
    s->example[loop->classes[path]] = &recording->paths[path];
    s->arrivals[loop->classes[path]] += path >= loop->arrived[0];
  }
  for (size_t moment = 0; moment <= loop->slices; moment++) {
    const kd_moment seen = kd_moment_of(recording, moment);
    for (const kd_place *place = seen.places; place < seen.places + seen.count; place++) {
      const kd_particle *particle = &recording->paths[place->path];
      const double volume = MASS_OF(1, particle->radius, particle->aspect);
      add_to_cloud(cloud_at(s, moment, loop->classes[place->path]), place->position, volume);
      add_to_cloud(cloud_at(s, moment, loop->class_count), place->position, volume);
    }
  }
  for (size_t size_class = 0; size_class < loop->class_count; size_class++) {
    for (int axis = 0; s->example[size_class] && axis < s->model->scene->dimensions; axis++) {
      if (vec_get(s->model->scene->period.length, axis) == 0) { // or every place is like another
        check_centre(s, size_class, axis);
        check_spread(s, size_class, axis);
      }
    }
    if (s->example[size_class]) {
      check_number(s, size_class);
    }
  }
  return KD_OK;
}

kd_status kd_measure_drift(const kd_loop *loop, const kd_recording *recording,
                           const kd_model *model, kd_drift *drift, kd_error *error) {
  kd_arena scratch = {0};
  *drift = (kd_drift){0};
  const kd_status status =
      measure(&(survey){loop, model, .drift = drift}, recording, &scratch, error);
  kd_arena_release(&scratch);
  return status;
}
