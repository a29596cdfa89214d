// Sorts the paths into classes, makes each class end with as many as it starts with, and pairs
// them.
#include "replay/loop.h"

#include "replay/pairing.h"

#include <stdlib.h>

// The most by which the sizes in a class differ, as a ratio.
#define CLASS_WIDTH 1.25

// Of the sphere with the same volume.
static double log_size(const kd_particle *particle) {
  return log(particle->radius * cbrt(particle->aspect * particle->aspect));
}

static kd_status classify(kd_loop *loop, const kd_recording *recording, size_t groups,
                          kd_error *error) {
  KD_NEW(&loop->arena, loop->classes, recording->path_count, error);
  for (int32_t group = 0; group < (int32_t)groups; group++) {
    double low = INFINITY;
    double high = -INFINITY;
    for (const kd_particle *p = recording->paths; p < recording->paths + recording->path_count;
         p++) {
      low = p->group == group ? fmin(low, log_size(p)) : low;
      high = p->group == group ? fmax(high, log_size(p)) : high;
    }
    const double count = fmax(ceil((high - low) / log(CLASS_WIDTH)), 1);
    for (size_t path = 0; path < recording->path_count; path++) {
      if (recording->paths[path].group == group) {
        const double share = (log_size(&recording->paths[path]) - low) / fmax(high - low, TINY);
        loop->classes[path] =
            (uint32_t)loop->class_count + (uint32_t)fmin(share * count, count - 1);
      }
    }
    loop->class_count += (size_t)count;
  }
  return KD_OK;
}

// Also gives the mean of the places at which paths were last seen before they departed.
static kd_status time_paths(kd_loop *loop, const kd_recording *recording, vec *outlet,
                            kd_error *error) {
  KD_NEW(&loop->arena, loop->departures, recording->path_count, error);
  KD_NEW(&loop->arena, loop->arrived, loop->slices + 1, error);
  size_t arrived = 0;
  for (size_t moment = 0; moment <= loop->slices; moment++) {
    const kd_moment seen = kd_moment_of(recording, moment);
    for (const kd_place *place = seen.places; place < seen.places + seen.count; place++) {
      loop->departures[place->path] = (uint32_t)moment + 1;
      arrived += (size_t)place->path == arrived;
    }
    loop->arrived[moment] = arrived;
  }
  double count = 0;
  *outlet = vec_zero();
  for (size_t moment = 0; moment < loop->slices; moment++) {
    const kd_moment seen = kd_moment_of(recording, moment);
    for (const kd_place *place = seen.places; place < seen.places + seen.count; place++) {
      if (loop->departures[place->path] == moment + 1) {
        *outlet = vec_madd(*outlet, vec_sub(place->position, *outlet), 1 / ++count);
      }
    }
  }
  *outlet = count > 0 ? *outlet : vec_make(NAN, NAN, NAN);
  return KD_OK;
}

typedef struct {
  double rank;
  uint32_t path;
} candidate;

static int by_rank(const void *left, const void *right) {
  const candidate *a = left;
  const candidate *b = right;
  return a->rank != b->rank ? (a->rank > b->rank) - (a->rank < b->rank)
                            : (a->path > b->path) - (a->path < b->path);
}

// Lets the paths of lowest rank depart at a moment, for as long as their class has a `surplus`.
static void send_away(kd_loop *loop, candidate *candidates, size_t count, int64_t *surplus,
                      uint32_t moment) {
  qsort(candidates, count, sizeof *candidates, by_rank);
  for (const candidate *c = candidates; c < candidates + count; c++) {
    if (surplus[loop->classes[c->path]] > 0) {
      surplus[loop->classes[c->path]]--;
      loop->departures[c->path] = moment;
    }
  }
}

// The feed stays as it was recorded, and the outflow is made to match it. A class that has grown
// loses those nearest to the outlet at the end. One that has shrunk starts without those that left
// first.
static kd_status balance(kd_loop *loop, const kd_recording *recording, vec outlet,
                         kd_arena *scratch, kd_error *error) {
  const kd_moment start = kd_moment_of(recording, 0);
  const kd_moment end = kd_moment_of(recording, loop->slices);
  int64_t *growth;
  candidate *candidates;
  KD_NEW(scratch, growth, loop->class_count, error);
  KD_NEW(scratch, candidates, recording->path_count, error);
  for (size_t k = 0; k < start.count; k++) {
    growth[loop->classes[start.places[k].path]]--;
  }
  for (size_t k = 0; k < end.count; k++) {
    growth[loop->classes[end.places[k].path]]++;
    // Where nothing has left yet, the oldest are furthest on.
    candidates[k] = (candidate){fmax(vec_length(vec_sub(end.places[k].position, outlet)), 0),
                                (uint32_t)end.places[k].path};
  }
  send_away(loop, candidates, end.count, growth, (uint32_t)loop->slices);
  for (size_t c = 0; c < loop->class_count; c++) {
    growth[c] = -growth[c];
  }
  for (uint32_t path = 0; path < start.count; path++) {
    candidates[path] = (candidate){loop->departures[path], path};
  }
  send_away(loop, candidates, start.count, growth, 0);
  KD_NEW(&loop->arena, loop->leaving, loop->slices + 1, error);
  for (uint32_t path = 0; path < recording->path_count; path++) {
    if (loop->departures[path] <= loop->slices) {
      kd_path_list *list = &loop->leaving[loop->departures[path]];
      KD_PUSH(&loop->arena, list->paths, list->count, path, error);
    }
  }
  return KD_OK;
}

// The places of one class that are held at a moment. Returns their count.
static size_t list_points(const kd_loop *loop, const kd_recording *recording, size_t moment,
                          uint32_t size_class, kd_pairing_point *points) {
  const kd_moment seen = kd_moment_of(recording, moment);
  size_t count = 0;
  for (const kd_place *place = seen.places; place < seen.places + seen.count; place++) {
    if (loop->classes[place->path] == size_class && loop->departures[place->path] > moment) {
      points[count++] = (kd_pairing_point){place->position, (uint32_t)place->path};
    }
  }
  return count;
}

static kd_status pair_classes(kd_loop *loop, const kd_recording *recording, const kd_model *model,
                              kd_arena *scratch, kd_error *error) {
  const size_t length = loop->arrived[0];
  kd_pairing_point *ends;
  kd_pairing_point *starts;
  KD_NEW(&loop->arena, loop->pairings, KD_PAIRINGS * length, error);
  KD_NEW(scratch, ends, length, error);
  KD_NEW(scratch, starts, length, error);
  kd_random random = kd_random_stream((uint64_t)model->spec->seed, model->stage);
  for (uint32_t size_class = 0; size_class < loop->class_count; size_class++) {
    const size_t count = list_points(loop, recording, loop->slices, size_class, ends);
    list_points(loop, recording, 0, size_class, starts);
    for (size_t pairing = 0; pairing < KD_PAIRINGS; pairing++) {
      kd_pair_points(ends, starts, count, &model->scene->period, &random);
      for (size_t k = 0; k < count; k++) {
        loop->pairings[pairing * length + starts[k].path] = ends[k].path;
      }
    }
  }
  return KD_OK;
}

kd_status kd_loop_close(kd_loop *loop, const kd_recording *recording, const kd_model *model,
                        kd_error *error) {
  *loop = (kd_loop){.slices = recording->moment_count - 1};
  vec outlet;
  KD_TRY(classify(loop, recording, model->spec->group_count, error));
  KD_TRY(time_paths(loop, recording, &outlet, error));
  kd_arena scratch = {0};
  kd_status status = balance(loop, recording, outlet, &scratch, error);
  status = status == KD_OK ? pair_classes(loop, recording, model, &scratch, error) : status;
  kd_arena_release(&scratch);
  return status;
}
