// Opens a run's files and writes to them.
#include "reference/reference.h"
#include "results/contacts.h"
#include "results/folder.h"
#include "results/wall_mesh.h"
#include "run/internal.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static kd_status open_outflow(kd_run *run, bool resumed, kd_error *error) {
  const bool leaves = kd_scene_features(&run->scene) & WITH_OUTFLOW;
  char path[KD_PATH_SIZE];
  kd_path_join(path, run->folder, "outflow.csv");
  const bool goes_on = resumed && run->at.outflow_bytes > 0 && kd_file_exists(path);
  if (leaves && (!goes_on || truncate(path, (off_t)run->at.outflow_bytes) == 0)) {
    run->outflow = fopen(path, goes_on ? "abe" : "wbe");
  }
  const char *header = kd_scene_features(&run->scene) & WITH_COMPOSITION ? KD_OUTFLOW_HEADER
                           ",moisture,conversion\n"
                                                                         : KD_OUTFLOW_HEADER "\n";
  if (leaves && (!run->outflow || fseek(run->outflow, 0, SEEK_END) != 0 ||
                 fputs(goes_on ? "" : header, run->outflow) < 0 || fflush(run->outflow) != 0)) {
    return KD_FAIL(error, KD_FAILED, "cannot write %s: %s", path, strerror(errno));
  }
  return KD_OK;
}

kd_status kd_output_open(kd_run *run, bool resumed, kd_error *error) {
  if (!run->folder) {
    return KD_OK;
  }
  const char *folder = run->folder;
  const kd_provenance provenance = kd_run_provenance(run);
  const kd_progress *at = &run->at;
  const bool contacts = run->scene.spec->output.contacts;
  kd_writer *writer = &run->writer;
  kd_folder_clear(folder, kd_result_names, resumed);
  if (resumed) {
    KD_TRY(
        kd_nc_continue(&writer->series, folder, "series.nc", (size_t)at->rows, &provenance, error));
    KD_TRY(kd_frames_continue(&writer->frames, folder, &run->scene, (size_t)at->frames, &provenance,
                              error));
    KD_TRY(contacts ? kd_nc_continue(&run->contacts, folder, "contacts.nc", (size_t)at->contacts,
                                     &provenance, error)
                    : KD_OK);
    kd_folder_clear(folder, (const char *const[]){"summary.json", NULL}, false);
  } else {
    KD_TRY(kd_series_create(&writer->series, folder, run->scene.spec, &provenance, error));
    KD_TRY(kd_frames_create(&writer->frames, folder, &run->scene, &provenance, error));
    KD_TRY(contacts ? kd_contacts_create(&run->contacts, folder, &provenance, error) : KD_OK);
  }
  KD_TRY(kd_mesh_write(folder, &run->scene, &provenance, error));
  KD_TRY(open_outflow(run, resumed, error));
  return kd_writer_start(writer, &run->scene, error);
}

kd_status kd_output_row(kd_run *run, kd_error *error) {
  KD_TRY(kd_run_measure(run, error));
  kd_close_row(run);
  run->at.rows++;
  return run->folder ? kd_writer_add_row(&run->writer, &run->row, error) : KD_OK;
}

// The device keeps no force for each pair, so the same laws are applied to its state once more.
static kd_status write_contacts(kd_run *run, kd_state *state, kd_error *error) {
  kd_contact_load *loads;
  size_t count;
  KD_TRY(run->backend->calls->save(run->backend, state, error));
  KD_TRY(kd_contact_loads(&run->model, state, run->backend->counters.step, &state->arena, &loads,
                          &count, error));
  KD_TRY(kd_writer_flush(&run->writer, error));
  run->at.contacts += (double)count;
  return kd_contacts_append(&run->contacts, (size_t)run->at.frames, loads, count, error);
}

static kd_status make_room_for_frame(kd_run *run, kd_error *error) {
  if (run->backend->count <= run->largest_frame) {
    return KD_OK;
  }
  const kd_provenance provenance = kd_run_provenance(run);
  run->largest_frame = run->backend->count;
  KD_TRY(kd_writer_flush(&run->writer, error));
  return kd_frames_make_room(&run->writer.frames, run->folder, &run->scene, run->largest_frame,
                             &provenance, error);
}

kd_status kd_output_frame(kd_run *run, kd_error *error) {
  if (!run->folder) {
    return KD_OK;
  }
  kd_frame_head head = {.time = kd_time(run)};
  for (size_t w = 0; w < run->model.wall_count; w++) {
    const kd_placement at = kd_placement_at(&run->model.walls[w], head.time);
    vec_store(at.origin, head.wall_origin[w]);
    memcpy(head.wall_axes[w], &at.axes, sizeof head.wall_axes[w]);
    head.wall_enabled[w] = run->model.walls[w].spec->enabled;
  }
  // Measuring finds numbers that are not finite before they reach the file.
  KD_TRY(run->row.step == kd_run_steps(run) && run->row.time == head.time
             ? KD_OK
             : kd_run_measure(run, error));
  kd_state state = {0};
  const kd_status status =
      run->contacts.open && !run->replay ? write_contacts(run, &state, error) : KD_OK;
  kd_state_release(&state);
  KD_TRY(status);
  for (size_t k = 0; k < run->scene.panelling.shell_panel_count; k++) {
    head.panel_temperature[k] =
        run->shell_temperatures[(size_t)run->scene.panelling.panels[k].first_node];
  }
  KD_TRY(make_room_for_frame(run, error));
  run->at.frames++;
  return kd_writer_add_frame(&run->writer, run->backend, &head, error);
}

// The records that a checkpoint counts are on disk before it is.
kd_status kd_output_checkpoint(kd_run *run, kd_error *error) {
  KD_TRY(kd_run_measure(run, error));
  KD_TRY(kd_writer_flush(&run->writer, error));
  KD_TRY(kd_nc_settle(&run->writer.series, error));
  KD_TRY(kd_nc_settle(&run->writer.frames, error));
  KD_TRY(kd_nc_settle(&run->contacts, error));
  if (run->outflow && fsync(fileno(run->outflow)) != 0) {
    return KD_FAIL(error, KD_FAILED, "cannot write %s/outflow.csv: %s", run->folder,
                   strerror(errno));
  }
  run->at.outflow_bytes = run->outflow ? (double)ftell(run->outflow) : 0;
  kd_note_progress(run);
  char warnings[sizeof run->warnings.text] = "";
  for (size_t i = 0; i < run->warnings.count; i++) {
    kd_append(warnings, sizeof warnings, "%s\n", run->warnings.text[i]);
  }
  const kd_provenance provenance = kd_run_provenance(run);
  const kd_checkpoint checkpoint = {&run->at,
                                    run->births,
                                    run->birth_count,
                                    run->shell_temperatures,
                                    run->at.shells_started > 0 ? run->scene.panelling.node_count
                                                               : 0,
                                    run->field_sums,
                                    run->field_sum_count,
                                    &run->recording,
                                    .warnings = warnings};
  kd_state state = {0};
  kd_status status = kd_run_save_state(run, &state, error);
  if (status == KD_OK) {
    status = kd_checkpoint_write(run->folder, &checkpoint, &run->scene, &state,
                                 kd_backend_exact_state(run->backend), &provenance, error);
  }
  kd_state_release(&state);
  KD_TRY(status);
  KD_TRY(kd_write_rings(run, error));
  KD_TRY(kd_write_fields(run, error));
  run->checkpoint_clock = kd_clock();
  run->unsaved = false;
  return KD_OK;
}

void kd_output_close(kd_run *run) {
  kd_writer_stop(&run->writer);
  kd_nc_close(&run->contacts);
  if (run->outflow) {
    (void)fclose(run->outflow); // every write was flushed and checked
  }
  run->outflow = NULL;
}
