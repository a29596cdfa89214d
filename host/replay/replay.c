// Takes the travellers from slice to slice, and has their heat stepped in each.
#include "replay/internal.h"

#include "backend/enclosure_state.h"
#include "model/window.h"

#include <string.h>

static kd_window window_of(const kd_replay *replay) {
  return replay->base.model->window;
}

static void place_walls(kd_replay *replay, size_t slice) {
  kd_model *model = replay->base.model;
  const double time = kd_model_time(model, (uint64_t)replay->recording->moments[slice].step);
  for (size_t w = 0; w < model->wall_count; w++) {
    model->walls[w].start = kd_placement_at(&model->recorded_walls[w], time);
  }
}

// The heat network

static void warm_travellers(kd_replay *replay) {
  const kd_model *model = replay->base.model;
  const uint64_t steps = replay->base.counters.step - replay->warmed_until;
  if (steps > 0 && model->on.network) {
    replay->inner->slice_calls->warm(replay->inner,
                                     (double)steps * model->time_step * model->speedup);
  }
  replay->warmed_until = replay->base.counters.step;
}

static kd_status seat_travellers(void *holder, uint32_t draw, kd_error *error) {
  (void)draw;
  (void)error;
  kd_replay *replay = holder;
  warm_travellers(replay);
  replay->inner->slice_calls->seat(replay->inner);
  return KD_OK;
}

static kd_status assess(void *holder, double time, kd_heat_outlook *outlook, kd_error *error) {
  const kd_heat_clock *clock = &((kd_replay *)holder)->inner->heat_clock;
  return clock->calls->assess(clock->network, time, outlook, error);
}

static kd_status solve(void *holder, const kd_heat_step *step, double *flows, double *releases,
                       kd_error *error) {
  kd_backend *inner = ((kd_replay *)holder)->inner;
  KD_TRY(inner->heat_clock.calls->solve(inner->heat_clock.network, step, flows, releases, error));
  inner->slice_calls->take_powers(inner);
  return KD_OK;
}

static kd_status advance(kd_backend *backend, uint64_t steps, kd_error *error) {
  while (steps > 0) {
    KD_TRY(kd_heat_clock_update(&backend->heat_clock, backend->counters.step, error));
    const uint64_t powered = kd_heat_clock_steps_left(&backend->heat_clock, backend->counters.step);
    const uint64_t taken = steps < powered ? steps : powered;
    backend->counters.step += taken;
    steps -= taken;
  }
  return KD_OK;
}

// From slice to slice

// Enters the slice that the step at hand lies in.
static kd_status enter_slice(kd_replay *replay, kd_error *error) {
  const kd_window window = window_of(replay);
  const uint64_t within = replay->base.counters.step % window.steps;
  for (replay->slice = 0; kd_moment_step(window, replay->slice + 1) <= within;) {
    replay->slice++;
  }
  replay->base.heat_clock.slice_ends =
      replay->base.counters.step - within + kd_moment_step(window, replay->slice + 1);
  replay->base.count = replay->counts[replay->slice];
  place_walls(replay, replay->slice);
  KD_TRY(replay->base.model->on.network
             ? replay->inner->slice_calls->enter(replay->inner, replay->slice, error)
             : KD_OK);
  replay->base.bytes = replay->inner->bytes;
  return KD_OK;
}

uint64_t kd_replay_slice_ends(const kd_replay *replay) {
  return replay->base.heat_clock.slice_ends;
}

// Puts a traveller on each of these paths, like the particle that was recorded there.
static kd_status let_on(kd_replay *replay, size_t first, size_t end, kd_state *entered,
                        kd_error *error) {
  Traveller *travellers;
  KD_NEW(&entered->arena, travellers, end - first, error);
  for (size_t path = first; path < end; path++) {
    const kd_particle *recorded = &replay->recording->paths[path];
    travellers[path - first] =
        (Traveller){recorded->temperature, 0, recorded->radius,
                    recorded->aspect,      0, {.value = kd_composition_of(recorded)}};
    KD_PUSH(&entered->arena, entered->particles, entered->count,
            kd_traveller_particle(replay, (uint32_t)path, travellers[path - first]), error);
  }
  return end > first ? replay->inner->slice_calls->write(replay->inner, first, end - first,
                                                         travellers, error)
                     : KD_OK;
}

static kd_status let_off(kd_replay *replay, size_t moment, kd_state *left, kd_error *error) {
  const kd_path_list leaving = replay->loop.leaving[moment];
  if (leaving.count == 0) {
    return KD_OK;
  }
  Traveller *travellers;
  KD_NEW(&left->arena, travellers, leaving.count, error);
  KD_TRY(replay->inner->slice_calls->read(replay->inner, leaving.paths, leaving.count, travellers,
                                          error));
  for (size_t k = 0; k < leaving.count; k++) {
    KD_PUSH(&left->arena, left->particles, left->count,
            kd_traveller_particle(replay, leaving.paths[k], travellers[k]), error);
  }
  return KD_OK;
}

kd_status kd_replay_start(kd_replay *replay, kd_crossing *crossing, kd_error *error) {
  for (size_t path = 0; path < replay->loop.arrived[0]; path++) {
    replay->ids[path] = replay->recording->paths[path].id;
  }
  kd_state in_the_run_already = {0};
  const kd_status status = let_on(replay, 0, replay->loop.arrived[0], &in_the_run_already, error);
  kd_state_release(&in_the_run_already);
  KD_TRY(status);
  KD_TRY(let_off(replay, 0, &crossing->left, error));
  return enter_slice(replay, error);
}

kd_status kd_replay_restart(kd_replay *replay, kd_error *error) {
  kd_heat_clock *clock = &replay->base.heat_clock;
  *clock = (kd_heat_clock){clock->model,           clock->calls,     clock->network,
                           clock->enclosure_calls, clock->enclosure, .steps = clock->steps};
  replay->base.counters.step = replay->warmed_until = 0;
  kd_crossing none = {0};
  const kd_status status = kd_replay_start(replay, &none, error);
  kd_crossing_release(&none);
  return status;
}

// A window need not be whole turns. The slices then begin again with a drum as it first stood, so
// its shell's heat must be turned on to where the drum has come.
static kd_status turn_shells(kd_replay *replay, kd_error *error) {
  const kd_model *model = replay->base.model;
  size_t turns[KD_MOST_NAMES] = {0};
  bool any = false;
  for (size_t w = 0; model->on.network && w < model->wall_count; w++) {
    const Shell *shell = &model->scene->panelling.shells[w];
    const kd_wall_motion *wall = &model->recorded_walls[w];
    const kd_placement end = kd_placement_at(wall, model->start_time + kd_window_seconds(model));
    const vec x = kd_apply(wall->start.axes, end.axes.row[0]);
    if (shell->sublayer_count > 0) {
      turns[w] = (size_t)round((1 + atan2(x.y, x.x) / (2 * KD_PI)) * shell->around) %
                 (size_t)shell->around;
    }
    any = any || turns[w] > 0;
  }
  return any ? kd_turn_shells(&replay->base.heat_clock, replay->base.counters.step, turns, error)
             : KD_OK;
}

static void change_paths(kd_replay *replay) {
  const kd_model *model = replay->base.model;
  kd_random random =
      kd_random_stream(kd_random_stream((uint64_t)model->spec->seed, model->stage).state,
                       replay->base.counters.step / window_of(replay).steps);
  const size_t pairing = kd_random_bits(&random) % KD_PAIRINGS;
  const size_t length = replay->loop.arrived[0];
  replay->inner->slice_calls->pair(replay->inner, pairing);
  for (size_t path = 0; path < length; path++) {
    replay->paired_ids[path] = replay->ids[replay->loop.pairings[pairing * length + path]];
  }
  memcpy(replay->ids, replay->paired_ids, length * sizeof *replay->ids);
}

kd_status kd_replay_next_slice(kd_replay *replay, int32_t last_id, kd_crossing *crossing,
                               kd_error *error) {
  const size_t moment = replay->slice + 1;
  const size_t first = replay->loop.arrived[moment - 1];
  const size_t end = replay->loop.arrived[moment];
  if (end - first > (size_t)(INT32_MAX - last_id)) {
    return KD_FAIL(error, KD_FAILED, "the feed has used up all %d ids", INT32_MAX);
  }
  warm_travellers(replay);
  for (size_t path = first; path < end; path++) {
    replay->ids[path] = ++last_id;
  }
  KD_TRY(let_on(replay, first, end, &crossing->entered, error));
  KD_TRY(let_off(replay, moment, &crossing->left, error));
  if (moment == replay->loop.slices) {
    change_paths(replay);
    KD_TRY(turn_shells(replay, error));
  }
  return enter_slice(replay, error);
}

// The back end

// One part of each traveller, which is `width` doubles from `offset` on.
static kd_status archive_part(kd_archive *archive, kd_company *company, const char *name,
                              const char *meaning, size_t offset, size_t width, kd_error *error) {
  double *parts;
  KD_NEW(&company->arena, parts, company->count * width, error);
  for (size_t k = 0; k < company->count; k++) {
    memcpy(parts + k * width, (char *)&company->travellers[k] + offset, width * sizeof *parts);
  }
  KD_TRY(kd_archive_doubles(archive, name, "1", meaning, parts, company->count * width, error));
  for (size_t k = 0; k < company->count; k++) {
    memcpy((char *)&company->travellers[k] + offset, parts + k * width, width * sizeof *parts);
  }
  return KD_OK;
}

// It is in doubles, so any back end can go on from it.
static kd_status archive_company(kd_replay *replay, kd_archive *archive, kd_company *company,
                                 kd_error *error) {
  const size_t contents = offsetof(Traveller, contents);
  kd_backend *inner = replay->inner;
  const size_t paths = replay->recording->path_count;
  double *ids;
  KD_TRY(archive->pass == KD_ARCHIVE_SAVE ? kd_read_company(replay, company, error)
                                          : kd_list_company(replay, replay->slice, company, error));
  KD_NEW(&company->arena, ids, company->count, error);
  for (size_t k = 0; k < company->count; k++) {
    ids[k] = replay->ids[company->paths[k]];
  }
  KD_TRY(kd_archive_doubles(archive, "traveller_ids", "1",
                            "of the particle on each path of the slice at hand", ids,
                            company->count, error));
  KD_TRY(archive_part(archive, company, "travellers",
                      "for each of those: K and its remainder, radius in m, aspect, and W", 0,
                      contents / sizeof(double), error));
  if (replay->base.model->on.composition) {
    KD_TRY(archive_part(
        archive, company, "traveller_contents",
        "for each of those: moisture and conversion, their remainders, and their rates", contents,
        sizeof(Contents) / sizeof(double), error));
  }
  if (archive->pass != KD_ARCHIVE_LOAD) {
    return KD_OK;
  }
  Traveller *by_path;
  KD_NEW(&company->arena, by_path, paths, error);
  for (size_t k = 0; k < company->count; k++) {
    by_path[company->paths[k]] = company->travellers[k];
    replay->ids[company->paths[k]] = (int32_t)fmin(fmax(ids[k], 1), INT32_MAX);
  }
  return inner->slice_calls->write(inner, 0, paths, by_path, error);
}

static kd_status archive(kd_backend *backend, kd_archive *blocks, kd_error *error) {
  kd_replay *replay = (kd_replay *)backend;
  KD_TRY(blocks->pass == KD_ARCHIVE_LOAD ? enter_slice(replay, error) : KD_OK);
  KD_TRY(kd_archive_count(blocks, "warmed_until",
                          "step up to which travellers have had their power", &replay->warmed_until,
                          error));
  kd_company company = {0};
  const kd_status status = archive_company(replay, blocks, &company, error);
  kd_arena_release(&company.arena);
  return status;
}

static kd_status refuse_state(kd_backend *backend, const kd_state *state, kd_error *error) {
  (void)state;
  return KD_FAIL(
      error, KD_BAD_INPUT,
      "the checkpoint is damaged: stage %zu is being replayed, but its travellers are missing",
      backend->model->stage);
}

static kd_status collect(kd_backend *backend, int slot, kd_snapshot *snapshot, kd_error *error) {
  (void)error;
  kd_snapshot_swap(snapshot, &((kd_replay *)backend)->captures[slot]);
  return KD_OK;
}

static void release(kd_backend *backend) {
  kd_replay *replay = (kd_replay *)backend;
  replay->inner->calls->release(replay->inner);
  for (int slot = 0; slot < KD_CAPTURE_SLOTS; slot++) {
    kd_snapshot_release(&replay->captures[slot]);
  }
  kd_arena_release(&replay->loop.arena);
  kd_arena_release(&replay->arena);
}

static kd_status note_biot_numbers(kd_replay *replay, kd_error *error) {
  double stats[KD_MOST_NAMES][STATS];
  double loads[KD_MOST_NAMES][LOADS];
  double accounts[KD_MOST_ACCOUNTS];
  KD_TRY(
      replay->inner->calls->measure(replay->inner, &(kd_measures){stats, loads, accounts}, error));
  for (size_t g = 0; g < replay->base.model->spec->group_count; g++) {
    replay->biot[g] = stats[g][STAT_BIOT];
  }
  return KD_OK;
}

static kd_status prepare_slice(kd_replay *replay, size_t slice, kd_company *company,
                               kd_error *error) {
  const kd_model *model = replay->base.model;
  KD_TRY(kd_list_company(replay, slice, company, error));
  replay->counts[slice] = company->count;
  if (!model->on.network) {
    return KD_OK;
  }
  kd_state state = {.count = company->count};
  KD_NEW(&company->arena, state.particles, state.count, error);
  for (size_t k = 0; k < state.count; k++) {
    state.particles[k] =
        kd_particle_at(replay->recording->paths[company->paths[k]], company->places[k]);
    state.particles[k].id = (int32_t)company->paths[k] + 1;
  }
  place_walls(replay, slice);
  KD_TRY(replay->inner->slice_calls->add_slice(replay->inner, &state, kd_ray_draw(model, slice),
                                               error));
  return slice == 0 && model->on.conduction ? note_biot_numbers(replay, error) : KD_OK;
}

static kd_status prepare(kd_replay *replay, kd_error *error) {
  const size_t paths = replay->recording->path_count;
  kd_loop *loop = &replay->loop;
  KD_TRY(kd_loop_close(loop, replay->recording, replay->base.model, error));
  KD_NEW(&replay->arena, replay->counts, loop->slices, error);
  KD_NEW(&replay->arena, replay->ids, paths, error);
  KD_NEW(&replay->arena, replay->paired_ids, loop->arrived[0], error);
  KD_TRY(replay->inner->slice_calls->open(replay->inner, paths, loop->pairings, KD_PAIRINGS,
                                          loop->arrived[0], error));
  for (size_t slice = 0; slice < loop->slices; slice++) {
    kd_company company = {0};
    const kd_status status = prepare_slice(replay, slice, &company, error);
    kd_arena_release(&company.arena);
    KD_TRY(status);
  }
  return KD_OK;
}

kd_status kd_replay_open(kd_replay **replay, kd_backend **backend, const kd_recording *recording,
                         kd_error *error) {
  static const kd_backend_calls calls = {.load = refuse_state,
                                         .save = kd_replay_save,
                                         .archive = archive,
                                         .advance = advance,
                                         .measure = kd_replay_measure,
                                         .capture = kd_replay_capture,
                                         .collect = collect,
                                         .sum_fields = kd_replay_sum_fields,
                                         .release = release};
  static const kd_network_calls network = {seat_travellers, assess, solve};
  kd_arena arena = {0};
  KD_NEW(&arena, *replay, 1, error);
  kd_model *model = (*backend)->model;
  const kd_heat_clock *inner = &(*backend)->heat_clock;
  **replay = (kd_replay){.base = {.calls = &calls,
                                  .model = model,
                                  .layout = "replay",
                                  .heat_clock = {model, &network, *replay, inner->enclosure_calls,
                                                 .enclosure = inner->enclosure}},
                         .arena = arena,
                         .inner = *backend,
                         .recording = recording};
  *backend = &(*replay)->base;
  return prepare(*replay, error);
}
