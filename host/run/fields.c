// Averages the bed over time. The time is cut into equal spells, and one moment of each stands for
// it. Those moments are spread unevenly, so that they cannot keep step with a turning drum.
#include "results/fields.h"
#include "run/internal.h"

enum { MOST_SPELLS = 1000, LEAST_MOVING_STEPS = 20 };

// In steps of the stage.
typedef struct {
  double first, steps, count;
} spells;

static spells spells_of(const kd_model *model) {
  const double start =
      round((model->spec->output.fields.start - model->start_time) / model->time_step);
  const double last = (double)kd_model_steps(model);
  const double first = fmax(start, 0);
  const double most = floor((last - first) / (model->particles_move ? LEAST_MOVING_STEPS : 1));
  return (spells){first, last - first, fmin(fmax(most, 1), MOST_SPELLS)};
}

static double sample_step(spells all, uint64_t spell) {
  const double from = floor((double)spell * all.steps / all.count);
  const double to = floor((double)(spell + 1) * all.steps / all.count);
  return all.first + from + 1 + floor(kd_even_rank((kd_random){0}, spell) * (to - from));
}

double kd_next_field_sample(const kd_run *run) {
  const kd_model *model = &run->model;
  if (!KD_GIVEN(model->spec->output.fields) || model->stage + 1 < run->the_case.stage_count ||
      kd_model_prepares(model)) {
    return INFINITY;
  }
  const spells all = spells_of(model);
  const double step = (double)run->backend->counters.step;
  if (all.steps < 1) {
    return INFINITY;
  }
  uint64_t spell = (uint64_t)fmax(floor((step - all.first) / all.steps * all.count) - 1, 0);
  while (sample_step(all, spell) <= step) {
    spell++;
  }
  return (double)spell < all.count ? sample_step(all, spell) : INFINITY;
}

// A run that is resumed with a further stage begins its averages anew.
static bool sums_hold(const kd_run *run, FieldGrid grid) {
  return run->at.field_seconds > 0 && run->at.field_stage == (double)run->model.stage &&
         run->field_sum_count == (size_t)field_cell_count(grid) * CELL_SUMS;
}

kd_status kd_sample_fields(kd_run *run, kd_error *error) {
  const FieldGrid grid = kd_field_grid(&run->scene);
  const spells all = spells_of(&run->model);
  const double seconds = all.steps / all.count * run->model.time_step;
  if (!sums_hold(run, grid)) {
    run->field_sum_count = (size_t)field_cell_count(grid) * CELL_SUMS;
    KD_NEW(&run->arena, run->field_sums, run->field_sum_count, error);
    run->at.field_stage = (double)run->model.stage;
    run->at.field_seconds = 0;
  }
  kd_arena scratch = {0};
  double *now;
  KD_NEW(&scratch, now, run->field_sum_count, error);
  const kd_status status = run->backend->calls->sum_fields(run->backend, grid, now, error);
  for (size_t k = 0; k < run->field_sum_count; k++) {
    run->field_sums[k] += now[k] * seconds;
  }
  run->at.field_seconds += seconds;
  kd_arena_release(&scratch);
  return status;
}

kd_status kd_write_fields(const kd_run *run, kd_error *error) {
  const FieldGrid grid = kd_field_grid(&run->scene);
  const kd_provenance provenance = kd_run_provenance(run);
  return sums_hold(run, grid)
             ? kd_fields_write(run->folder, grid, run->field_sums, run->at.field_seconds,
                               kd_time(run), &provenance, error)
             : KD_OK;
}
