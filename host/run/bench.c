// Brings a thin slice of the drum into flow, repeats it along the axis, and times the steps.
#include "run/bench.h"

#include <string.h>

enum { SLICE = 10000 };
enum { FLOWING = 1, HEATED, REPLAYED }; // stages
#define SECONDS 2.0

// The reference drum. A smaller slice has a smaller drum with the same fill.
#define SLICE_CASE                                                                                 \
  "kilndem: 1\n"                                                                                   \
  "materials: {alumina: {density: 3900, youngs_modulus: 5e6, poisson_ratio: 0.3, conductivity: "   \
  "36, specific_heat: 875}}\n"                                                                     \
  "contact: {restitution: 0.8, friction: 0.5}\n"                                                   \
  "heat: {conduction: {model: overlap, factor: 1.7724539}}\n"                                      \
  "domain: {periodic: {z: [0, 0.008]}}\n"                                                          \
  "walls: {drum: {cylinder: {radius: %.0fe-6}, material: alumina, temperature: 598, motion: "      \
  "{rotate: [[0, 6], [0.2, 2.0943951]]}}}\n"                                                       \
  "particles: {bed: {material: alumina, temperature: 298, radius: {uniform: [0.0009, 0.0011]},\n"  \
  "  fill: {inside: drum, count: %.0f, region: {box: {min: [-1, -1, -1], max: [1, %.0fe-6, "       \
  "1]}}}}}\n"                                                                                      \
  "solver: {time_step: 2e-5}\n"                                                                    \
  "stages: [{duration: 0.5, time_step: 5e-5}, {duration: 1e6},\n"                                  \
  "  {duration: 1e6, set: {heat.gas_gap: air, heat.radiation: {between_particles: true}, "         \
  "materials.alumina.real_youngs_modulus: 3.7e11}},\n"                                             \
  "  {duration: 1e6, particles: replayed}]\n"

static kd_status make_slice(kd_bench *bench, const kd_options *options, double count,
                            kd_error *error) {
  const double radius = 76200 * sqrt(count / SLICE) + (count < SLICE ? 1000 : 0);
  const kd_node *tree;
  char *text = kd_arena_format(&bench->arena, error, SLICE_CASE, radius, count, 0.2 * radius);
  KD_NEED(text);
  KD_TRY(kd_document_parse(&bench->arena, "the benchmark", (kd_bytes){text, strlen(text)}, false,
                           &tree, error));
  KD_TRY(
      kd_run_open(&bench->slice, "the benchmark", options, (kd_run_extras){.tree = tree}, error));
  KD_TRY(kd_advance(bench->slice, 0.502, error));
  return kd_run_save_state(bench->slice, &bench->state, error);
}

static kd_status load_copies(const kd_bench *bench, kd_backend *backend, size_t copies,
                             kd_error *error) {
  kd_state state = {.last_step = bench->state.last_step};
  KD_NEW(&state.arena, state.particles, copies * bench->state.count, error);
  for (; state.count < copies * bench->state.count; state.count++) {
    const size_t copy = state.count / bench->state.count;
    kd_particle *particle = &state.particles[state.count];
    *particle = bench->state.particles[state.count % bench->state.count];
    particle->id = (int32_t)state.count + 1;
    particle->position.z += (double)copy * kd_run_model(bench->slice)->scene->period.length.z;
  }
  const kd_status status = backend->calls->load(backend, &state, error);
  kd_state_release(&state);
  return status;
}

static kd_status time_steps(kd_backend *backend, const kd_queue *queue, json_t **result,
                            kd_error *error) {
  KD_TRY(backend->calls->advance(backend, 60, error));
  const kd_counters before = backend->counters;
  const uint64_t traffic[] = {queue->launches, queue->waits, queue->traffic};
  // Whole heat steps are timed, or a large bed would be done before it had taken one.
  const size_t in_heat_step = backend->heat_clock.ends - backend->heat_clock.begins;
  const double start = kd_clock();
  for (uint64_t steps = in_heat_step ? in_heat_step : 100; kd_clock() - start < SECONDS;
       steps += kd_clock() - start < 0.5 ? steps : 0) {
    KD_TRY(backend->calls->advance(backend, steps, error));
  }
  const double seconds = kd_clock() - start;
  const double steps = (double)(backend->counters.step - before.step);
  const double count = (double)backend->count;
  *result = json_pack(
      "{sI sI sf sf sf sI so sf sf sf sf}", "particles", (json_int_t)backend->count, "steps",
      (json_int_t)steps, "seconds", seconds, "particle_steps_per_second", count * steps / seconds,
      "bytes_per_particle", (double)backend->bytes / count, "largest_buffer_bytes",
      (json_int_t)queue->largest_buffer, "rebuild_interval",
      kd_json_number(steps / (double)(backend->counters.rebuilds - before.rebuilds)),
      "pairs_per_particle", (double)backend->counters.listed_pairs / count, "launches_per_step",
      (double)(queue->launches - traffic[0]) / steps, "host_waits_per_step",
      (double)(queue->waits - traffic[1]) / steps, "traffic_bytes_per_particle_step",
      (double)(queue->traffic - traffic[2]) / steps / count);
  return KD_OK;
}

static kd_status measure(const kd_bench *bench, kd_engine *engine, kd_model *model, size_t copies,
                         json_t **result, kd_error *error) {
  kd_backend *backend = NULL;
  kd_status status = kd_engine_backend(engine, model, &backend, error);
  status = status == KD_OK ? load_copies(bench, backend, copies, error) : status;
  status = status == KD_OK ? time_steps(backend, &engine->queue, result, error) : status;
  if (backend) {
    backend->calls->release(backend);
  }
  return status;
}

kd_status kd_bench_size(kd_bench *bench, const kd_options *options, double particles,
                        bool with_network, json_t **result, kd_error *error) {
  const double copies = ceil(particles / SLICE);
  const double count = round(particles / copies);
  if ((double)bench->state.count != count) {
    kd_bench_release(bench);
    KD_TRY(make_slice(bench, options, count, error));
  }
  kd_scene scene = *kd_run_model(bench->slice)->scene;
  scene.period.length.z *= copies;
  scene.start_count = (size_t)particles;
  KD_TRY(kd_scene_afford(&scene, particles, (kd_origin){.file = "--particles"}, error));
  kd_engine engine;
  kd_model model = {0};
  KD_TRY(kd_engine_choose(&engine, options->device, options->double_precision, error));
  kd_status status = kd_engine_open(&engine, NULL, NULL, error);
  status = status == KD_OK ? kd_model_build(&model, &scene, with_network ? HEATED : FLOWING,
                                            kd_time(bench->slice), NULL, NULL, error)
                           : status;
  status =
      status == KD_OK ? measure(bench, &engine, &model, (size_t)copies, result, error) : status;
  kd_model_release(&model);
  kd_engine_close(&engine);
  return status;
}

// The recording is cut short. That changes what is replayed, but not the work.
kd_status kd_bench_replay(kd_bench *bench, json_t **result, kd_error *error) {
  kd_run *run = bench->slice;
  while (kd_run_model(run)->stage < REPLAYED) {
    KD_TRY(kd_next_stage(run, error));
  }
  KD_TRY(kd_run_hurry_recording(run, error));
  KD_TRY(kd_run_proceed(run, INFINITY, error));
  const double start = kd_clock();
  const double from = kd_time(run);
  while (kd_clock() - start < SECONDS) {
    KD_TRY(kd_run_proceed(run, INFINITY, error));
  }
  *result = json_pack("{sI sf sf}", "particles", (json_int_t)kd_particle_count(run), "seconds",
                      kd_clock() - start, "replayed_seconds", kd_time(run) - from);
  return KD_OK;
}

void kd_bench_release(kd_bench *bench) {
  (void)kd_close(bench->slice, &(kd_error){0});
  kd_state_release(&bench->state);
  kd_arena_release(&bench->arena);
  bench->slice = NULL;
}
