// Writes and reads frames.
#include "results/frames.h"

#include <string.h>

enum { CHUNK = 65536, MOST_WIDTH = 4 };

// Where particles can come or go, rows beyond the last are marked as missing.
static bool count_varies(const kd_scene *scene) {
  bool fed = false;
  for (size_t g = 0; g < scene->spec->group_count; g++) {
    fed = fed || KD_GIVEN(scene->spec->groups[g].inflow);
  }
  return fed || (kd_scene_features(scene) & WITH_OUTFLOW);
}

// ASE takes the type for an element, and fails on any that is below 0.
static double fill_value(const kd_frame_variable *variable) {
  return strcmp(variable->name, "type") == 0 ? 0 : variable->whole ? NC_FILL_INT : NC_FILL_DOUBLE;
}

static void define(kd_nc *file, const char *folder, const kd_scene *scene, size_t atoms,
                   const kd_provenance *provenance) {
  static const char *const dimensions[] = {"", "frame atom", "frame atom semi_axis",
                                           "frame atom spatial", "frame atom quaternion"};
  const nc_type real = scene->spec->output.precision == KD_FRAMES_DOUBLE ? NC_DOUBLE : NC_FLOAT;
  kd_nc_create(file, folder, "frames.nc", atoms > 100000000, provenance);
  kd_nc_text(file, NC_GLOBAL, "Conventions", "AMBER");
  kd_nc_text(file, NC_GLOBAL, "ConventionVersion", "1.0");
  KD_NC(file,
        nc_put_att_int(file->id, NC_GLOBAL, "space_dimensions", NC_INT, 1, &scene->dimensions));
  kd_nc_dimension(file, "frame", NC_UNLIMITED);
  kd_nc_dimension(file, "atom", atoms ? atoms : 1);
  kd_nc_dimension(file, "spatial", 3);
  kd_nc_dimension(file, "cell_spatial", 3);
  kd_nc_dimension(file, "cell_angular", 3);
  kd_nc_dimension(file, "label", 5);
  if (scene->ellipses) {
    kd_nc_dimension(file, "semi_axis", 2);
    kd_nc_dimension(file, "quaternion", 4);
  }
  kd_nc_variable(file, "spatial", NC_CHAR, "spatial", "1", "axis");
  kd_nc_variable(file, "cell_spatial", NC_CHAR, "cell_spatial", "1", "edge of the cell");
  kd_nc_variable(file, "cell_angular", NC_CHAR, "cell_angular label", "1", "angle of the cell");
  kd_nc_variable(file, "time", NC_DOUBLE, "frame", "s", "simulated time");
  kd_nc_variable(file, "cell_origin", NC_DOUBLE, "frame cell_spatial", "m", "lower periodic face");
  kd_nc_variable(file, "cell_lengths", NC_DOUBLE, "frame cell_spatial", "m",
                 "periodic length; 0 where not periodic");
  kd_nc_variable(file, "cell_angles", NC_DOUBLE, "frame cell_angular", "degree",
                 "angles of the cell");
  if (scene->wall_count > 0) {
    kd_nc_dimension(file, "wall", scene->wall_count);
    kd_nc_dimension(file, "matrix", 9);
    kd_nc_variable(file, "wall_origin", NC_DOUBLE, "frame wall spatial", "m",
                   "origin of the wall's own frame");
    kd_nc_variable(file, "wall_axes", NC_DOUBLE, "frame wall matrix", "1",
                   "the three axes of the wall's own frame, one after another");
    kd_nc_variable(file, "wall_enabled", NC_INT, "frame wall", "1", "1 while the wall stands");
  }
  if (scene->panelling.shell_panel_count > 0) {
    kd_nc_dimension(file, "panel", scene->panelling.shell_panel_count);
    kd_nc_variable(file, "panel_temperature", real, "frame panel", "K",
                   "of the hot face of each panel of the shells, once heat flows; see walls.nc");
  }
  for (size_t index = 0; index < KD_FRAME_VARIABLES; index++) {
    const kd_frame_variable v = kd_frame_variable_at(index);
    if (kd_frames_hold(scene, index)) {
      const nc_type type = v.whole ? NC_INT : real;
      const int id = kd_nc_variable(file, v.name, type, dimensions[v.width], v.unit, v.about);
      if (count_varies(scene)) {
        KD_NC(file,
              nc_put_att_double(file->id, id, "_FillValue", type, 1, &(double){fill_value(&v)}));
      }
    }
  }
  kd_nc_end_definitions(file);
  static const char *const labels[] = {"xyz", "abc", "alphabeta gamma"};
  for (int variable = 0; variable < 3; variable++) {
    KD_NC(file, nc_put_var_text(file->id, variable, labels[variable]));
  }
}

kd_status kd_frames_create(kd_nc *file, const char *folder, const kd_scene *scene,
                           const kd_provenance *provenance, kd_error *error) {
  define(file, folder, scene, scene->start_count, provenance);
  return kd_nc_publish(file, error);
}

static void put_head(kd_nc *file, const kd_scene *scene, const kd_frame_head *head) {
  double values[3];
  kd_nc_put(file, "time", file->records, 0, 1, &head->time);
  vec_store(scene->period.low, values);
  kd_nc_put(file, "cell_origin", file->records, 0, 3, values);
  vec_store(scene->period.length, values);
  kd_nc_put(file, "cell_lengths", file->records, 0, 3, values);
  kd_nc_put(file, "cell_angles", file->records, 0, 3, (double[]){90, 90, 90});
  if (scene->wall_count > 0) {
    kd_nc_put(file, "wall_origin", file->records, 0, scene->wall_count, head->wall_origin[0]);
    kd_nc_put(file, "wall_axes", file->records, 0, scene->wall_count, head->wall_axes[0]);
    kd_nc_put(file, "wall_enabled", file->records, 0, scene->wall_count, head->wall_enabled);
  }
  if (scene->panelling.shell_panel_count > 0) {
    kd_nc_put(file, "panel_temperature", file->records, 0, scene->panelling.shell_panel_count,
              head->panel_temperature);
  }
}

// Frames that an earlier release began lack the variables that were added since.
static bool file_has(const kd_nc *file, const kd_frame_variable *variable) {
  return variable->name && kd_nc_has(file, variable->name);
}

static void pad(kd_nc *file, const kd_frame_variable *variable, size_t first, double *buffer) {
  const size_t atoms = kd_nc_length(file, "atom");
  for (size_t k = 0; k < (atoms - first < CHUNK ? atoms - first : CHUNK) * variable->width; k++) {
    buffer[k] = fill_value(variable);
  }
  for (; first < atoms; first += CHUNK) {
    kd_nc_put(file, variable->name, file->records, first,
              atoms - first < CHUNK ? atoms - first : CHUNK, buffer);
  }
}

kd_status kd_frames_append(kd_nc *file, const kd_scene *scene, const kd_frame_head *head,
                           const kd_snapshot *snapshot, kd_error *error) {
  kd_arena scratch = {0};
  double *buffer;
  const size_t atoms = kd_nc_length(file, "atom");
  KD_NEW(&scratch, buffer, (atoms < CHUNK ? atoms : CHUNK) * MOST_WIDTH, error);
  put_head(file, scene, head);
  for (size_t index = 0; index < KD_FRAME_VARIABLES; index++) {
    const kd_frame_variable variable = kd_frame_variable_at(index);
    if (!file_has(file, &variable)) {
      continue;
    }
    for (size_t first = 0; first < snapshot->count; first += CHUNK) {
      const size_t count = snapshot->count - first < CHUNK ? snapshot->count - first : CHUNK;
      kd_frame_values(scene, index, snapshot->samples + first, count, buffer);
      kd_nc_put(file, variable.name, file->records, first, count, buffer);
    }
    pad(file, &variable, snapshot->count, buffer);
  }
  kd_arena_release(&scratch);
  return kd_nc_commit(file, file->records + 1, error);
}

static kd_status copy_frames(kd_nc *to, kd_nc *from, const kd_scene *scene, size_t records,
                             kd_frame *frame, kd_error *error) {
  double *buffer;
  KD_NEW(&frame->arena, buffer, (size_t)CHUNK * MOST_WIDTH, error);
  for (size_t record = 0; record < records; record++) {
    KD_TRY(kd_frame_read(from, record, frame, error));
    put_head(to, scene, &frame->head);
    for (size_t v = 0; v < KD_FRAME_VARIABLES; v++) {
      const kd_frame_variable variable = kd_frame_variable_at(v);
      const size_t count = frame->values[v] ? frame->count : 0;
      if (file_has(to, &variable)) {
        kd_nc_put(to, variable.name, record, 0, count, frame->values[v]);
        pad(to, &variable, count, buffer);
      }
    }
    KD_TRY(kd_nc_commit(to, record + 1, error));
  }
  return kd_nc_publish(to, error);
}

// The file is written anew, and takes the old one's place when it is complete.
static kd_status widen(kd_nc *file, const char *folder, const kd_scene *scene, size_t atoms,
                       const kd_provenance *provenance, kd_error *error) {
  kd_nc narrow = *file;
  kd_frame frame = {0};
  define(file, folder, scene, atoms, provenance);
  const kd_status status = copy_frames(file, &narrow, scene, narrow.records, &frame, error);
  kd_arena_release(&frame.arena);
  kd_nc_close(&narrow);
  return status;
}

// It grows by a third, so that all the copying costs a few times the file's final size.
kd_status kd_frames_make_room(kd_nc *file, const char *folder, const kd_scene *scene, size_t count,
                              const kd_provenance *provenance, kd_error *error) {
  return count > kd_nc_length(file, "atom")
             ? widen(file, folder, scene, count + count / 3, provenance, error)
             : KD_OK;
}

kd_status kd_frames_continue(kd_nc *file, const char *folder, const kd_scene *scene, size_t records,
                             const kd_provenance *provenance, kd_error *error) {
  int id = 0;
  KD_TRY(kd_nc_continue(file, folder, "frames.nc", records, provenance, error));
  KD_NC(file, nc_inq_varid(file->id, "id", &id));
  const bool is_marked = nc_inq_att(file->id, id, "_FillValue", NULL, NULL) == NC_NOERR;
  return count_varies(scene) && !is_marked
             ? widen(file, folder, scene, kd_nc_length(file, "atom"), provenance, error)
             : KD_OK;
}

// What the readers of a frame count on. Any other variable may be absent.
static bool is_required(const kd_nc *file, size_t variable) {
  static const size_t required[] = {KD_FIELD_id,          KD_FIELD_group, KD_FIELD_position,
                                    KD_FIELD_velocity,    KD_FIELD_spin,  KD_FIELD_radius,
                                    KD_FIELD_temperature, KD_FRAME_TYPE,  KD_FRAME_FORCE};
  for (size_t k = 0; k < KD_COUNT(required); k++) {
    if (variable == required[k]) {
      return true;
    }
  }
  return variable == KD_FRAME_SEMI_AXES && kd_nc_has(file, "angle");
}

static kd_status read_variable(kd_nc *file, size_t record, size_t index, kd_frame *frame,
                               kd_error *error) {
  const kd_frame_variable variable = kd_frame_variable_at(index);
  if (file_has(file, &variable) || is_required(file, index)) {
    KD_NC(file, kd_nc_width(file, variable.name, 2) == variable.width ? NC_NOERR : NC_EEDGE);
    KD_RESERVE(&frame->arena, frame->values[index], frame->count * variable.width, error);
    kd_nc_get(file, variable.name, record, 0, frame->count, frame->values[index]);
  }
  return kd_nc_status(file, error);
}

kd_status kd_frame_read(kd_nc *file, size_t record, kd_frame *frame, kd_error *error) {
  frame->count = kd_nc_length(file, "atom");
  frame->walls = kd_nc_length(file, "wall");
  frame->panels = kd_nc_length(file, "panel");
  KD_NC(file,
        frame->walls <= KD_MOST_NAMES && frame->panels <= KD_MOST_PANELS ? NC_NOERR : NC_EEDGE);
  kd_nc_get(file, "time", record, 0, 1, &frame->head.time);
  if (frame->walls > 0) {
    kd_nc_get(file, "wall_origin", record, 0, frame->walls, frame->head.wall_origin[0]);
    kd_nc_get(file, "wall_axes", record, 0, frame->walls, frame->head.wall_axes[0]);
    kd_nc_get(file, "wall_enabled", record, 0, frame->walls, frame->head.wall_enabled);
  }
  if (frame->panels > 0) {
    KD_NC(file, kd_nc_width(file, "panel_temperature", 2) == 1 ? NC_NOERR : NC_EEDGE);
    kd_nc_get(file, "panel_temperature", record, 0, frame->panels, frame->head.panel_temperature);
  }
  KD_TRY(read_variable(file, record, KD_FIELD_id, frame, error));
  while (frame->count > 0 && frame->values[KD_FIELD_id][frame->count - 1] <= 0) {
    frame->count--; // the rest are fill values
  }
  for (size_t v = 0; v < KD_FRAME_VARIABLES; v++) {
    KD_TRY(v == KD_FIELD_id ? KD_OK : read_variable(file, record, v, frame, error));
  }
  return KD_OK;
}

vec kd_frame_wall_point(const kd_frame *frame, size_t wall, const double *local) {
  const double *axes = frame->head.wall_axes[wall];
  const kd_placement at = {.axes = {{point_at(axes), point_at(axes + 3), point_at(axes + 6)}},
                           .origin = point_at(frame->head.wall_origin[wall])};
  return kd_to_world(&at, point_at(local));
}
