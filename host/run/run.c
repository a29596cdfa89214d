// Opens and closes a run.
#include "run/internal.h"

#include "report/report.h"
#include "results/folder.h"

#include <string.h>
#include <unistd.h>

kd_provenance kd_run_provenance(const kd_run *run) {
  const char *title = run->scene.spec->title;
  return (kd_provenance){title ? title : "", run->the_case.text, run->engine.name,
                         run->engine.precision};
}

static kd_status prepare(kd_run *run, kd_error *error) {
  KD_TRY(kd_prepare_case(&run->scene, &run->the_case,
                         kd_engine_budget(&run->engine, run->the_case.by_stage), &run->warnings,
                         error));
  for (size_t w = 0; w < run->scene.wall_count; w++) {
    memcpy(run->at.placements[w], &run->scene.walls[w].start, sizeof run->at.placements[w]);
  }
  run->at.last_id = (double)run->scene.start_count;
  run->at.inputs = kd_inputs_hash(&run->scene);
  kd_default_intervals(&run->scene, run->at.default_intervals);
  return KD_OK;
}

static kd_status start_afresh(kd_run *run, kd_error *error) {
  KD_TRY(kd_stage_begin(run, &run->scene.start, error));
  KD_TRY(kd_run_measure(run, error));
  run->at.start_energy = run->row.thermal_energy;
  run->at.start_mass = run->row.mass;
  KD_TRY(kd_output_open(run, false, error));
  KD_TRY(kd_output_row(run, error));
  run->unsaved = true;
  return kd_output_frame(run, error);
}

static kd_status read_input(kd_run *run, const char *case_path, const kd_options *options,
                            kd_run_extras extras, kd_error *error) {
  KD_TRY(extras.tree
             ? kd_case_from_tree(&run->the_case, case_path, extras.tree, &run->warnings, error)
             : kd_case_read(&run->the_case, case_path, options->set, options->set_count,
                            &run->warnings, error));
  if (options->output) {
    run->folder = kd_arena_text(&run->arena, options->output, strlen(options->output), error);
    KD_NEED(run->folder);
    KD_TRY(kd_folder_check(run->folder, kd_result_names, options->force || options->resume, error));
  }
  KD_TRY(kd_engine_choose(&run->engine, options->device, options->double_precision, error));
  if (options->profile && run->engine.reference) {
    return KD_FAIL(error, KD_BAD_INPUT,
                   "--profile times OpenCL kernels, and the reference back end has none");
  }
  return prepare(run, error);
}

static kd_status start(kd_run *run, const char *case_path, const kd_options *options,
                       kd_run_extras extras, kd_error *error) {
  if (options->resume && (options->force || !options->output)) {
    return KD_FAIL(
        error, KD_BAD_INPUT,
        "--resume goes on with the results in a folder, and --force replaces them; give only one");
  }
  KD_TRY(read_input(run, case_path, options, extras, error));
  if (options->profile) {
    KD_NEW(&run->arena, run->profile, 1, error);
  }
  KD_TRY(kd_engine_open(&run->engine, run->profile, &run->warnings, error));
  if (run->folder) {
    KD_TRY(kd_folder_lock(run->folder, false, &run->lock, error));
    KD_TRY(kd_folder_check(run->folder, kd_result_names, options->force || options->resume, error));
  }
  if (options->resume && kd_folder_holds(run->folder, "checkpoint.nc")) {
    KD_TRY(kd_run_resume(run, extras.adopt, error));
  } else {
    KD_TRY(options->resume ? kd_check_restart(run, error) : KD_OK);
    KD_TRY(start_afresh(run, error));
  }
  kd_state_release(&run->scene.start);
  kd_run_restart_profile(run);
  run->checkpoint_clock = kd_clock();
  run->asked_time = kd_time(run);
  return kd_writer_flush(&run->writer, error);
}

static void release(kd_run *run) {
  kd_output_close(run);
  if (run->backend) {
    run->backend->calls->release(run->backend);
  }
  kd_unlock_recording(run);
  kd_recording_release(&run->recording);
  kd_engine_close(&run->engine);
  kd_model_release(&run->model);
  kd_scene_release(&run->scene);
  kd_case_release(&run->the_case);
  if (run->lock > 0) {
    close(run->lock);
  }
  kd_arena_release(&run->arena);
}

kd_status kd_run_open(kd_run **run, const char *case_path, const kd_options *options,
                      kd_run_extras extras, kd_error *error) {
  kd_arena arena = {0};
  KD_NEW(&arena, *run, 1, error);
  (*run)->arena = arena;
  (*run)->lock = (*run)->recording_lock = -1;
  (*run)->recordings = extras.recordings;
  (*run)->warnings.callback = options->on_warning;
  (*run)->warnings.context = options->context;
  const kd_status status = start(*run, case_path, options, extras, error);
  if (status != KD_OK) {
    release(*run);
    *run = NULL;
  }
  return status;
}

// A run that failed keeps its last checkpoint, and gets what else can still be written.
static kd_status conclude(kd_run *run, kd_error *error) {
  if (run->failure.status == KD_OK && run->unsaved && kd_output_checkpoint(run, error) != KD_OK) {
    run->failure = *error;
    (void)kd_write_summary(run, &(kd_error){0});
    return error->status;
  }
  kd_output_close(run);
  KD_TRY(kd_write_summary(run, error));
  return kd_report_write(run->folder, error);
}

kd_status kd_close(kd_run *run, kd_error *error) {
  if (!run) {
    return KD_OK;
  }
  const kd_status status = run->folder ? conclude(run, error ? error : &(kd_error){0}) : KD_OK;
  release(run);
  return status;
}

kd_status kd_run_close_after(kd_run *run, kd_status status, kd_error *error) {
  if (status == KD_OK) {
    return kd_close(run, error);
  }
  run->failure = *error;
  (void)kd_close(run, &(kd_error){0});
  return status;
}
