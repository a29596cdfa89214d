// Writes and reads frames.
#include "results/frames.h"

#include <string.h>

enum { CHUNK = 65536, MOST_WIDTH = 4 };

// OVITO knows the last two by these names.
const kd_frame_variable kd_frame_variables[] = {
    [KD_FRAME_ID] = {"id", 1, "1", "counts from 1 in the order of the case", .whole = true},
    [KD_FRAME_TYPE] = {"type", 1, "1", "material, from 1", .whole = true},
    [KD_FRAME_GROUP] = {"group", 1, "1", "group, from 1", .whole = true},
    [KD_FRAME_POSITION] = {"coordinates", 3, "m", "position of the centre", .whole = false},
    [KD_FRAME_VELOCITY] = {"velocities", 3, "m s-1", "velocity", .whole = false},
    [KD_FRAME_SPIN] = {"angular_velocity", 3, "rad s-1", "angular velocity", .whole = false},
    [KD_FRAME_RADIUS] = {"radius", 1, "m", "radius, or long semi-axis", .whole = false},
    [KD_FRAME_TEMPERATURE] = {"temperature", 1, "K", "temperature", .whole = false},
    [KD_FRAME_FORCE] = {"contact_force", 1, "N", "sum of the magnitudes of the contact forces",
                        .whole = false},
    [KD_FRAME_SEMI_AXES] = {"semi_axes", 2, "m", "long and short semi-axis", .of_ellipses = true},
    [KD_FRAME_ANGLE] = {"angle", 1, "rad", "from the x axis to the long axis", .of_ellipses = true},
    [KD_FRAME_SHAPE] = {"Aspherical Shape", 3, "m", "semi-axes of the spheroid",
                        .of_ellipses = true},
    [KD_FRAME_ORIENTATION] = {"Orientation", 4, "1", "quaternion x, y, z, w", .of_ellipses = true},
    {0}};

static void values_of(const kd_sample *sample, size_t variable, const double *types, double *to) {
  const kd_particle *p = &sample->particle;
  switch (variable) {
  case KD_FRAME_ID:
    *to = p->id;
    break;
  case KD_FRAME_TYPE:
    *to = types[p->group];
    break;
  case KD_FRAME_GROUP:
    *to = p->group + 1;
    break;
  case KD_FRAME_POSITION:
    vec_store(p->position, to);
    break;
  case KD_FRAME_VELOCITY:
    vec_store(p->velocity, to);
    break;
  case KD_FRAME_SPIN:
    vec_store(p->spin, to);
    break;
  case KD_FRAME_RADIUS:
    *to = p->radius;
    break;
  case KD_FRAME_TEMPERATURE:
    *to = p->temperature;
    break;
  case KD_FRAME_FORCE:
    *to = sample->contact_force;
    break;
  case KD_FRAME_ANGLE:
    *to = p->angle;
    break;
  case KD_FRAME_ORIENTATION:
    vec_store(vec_make(0, 0, sin(p->angle / 2)), to);
    to[3] = cos(p->angle / 2);
    break;
  default:
    for (size_t k = 0; k < kd_frame_variables[variable].width; k++) {
      to[k] = k ? p->radius * p->aspect : p->radius;
    }
  }
}

void kd_frame_values(const kd_scene *scene, const kd_frame_variable *variable,
                     const kd_sample *samples, size_t count, double *values) {
  double types[KD_MOST_NAMES];
  for (size_t g = 0; g < scene->spec->group_count; g++) {
    types[g] = kd_material_index(scene->spec, scene->spec->groups[g].material) + 1;
  }
  for (size_t i = 0; i < count; i++) {
    values_of(&samples[i], (size_t)(variable - kd_frame_variables), types,
              values + i * variable->width);
  }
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
  for (const kd_frame_variable *v = kd_frame_variables; v->name; v++) {
    if (!v->of_ellipses || scene->ellipses) {
      kd_nc_variable(file, v->name, v->whole ? NC_INT : real, dimensions[v->width], v->unit,
                     v->about);
    }
  }
  kd_nc_end_definitions(file);
  static const char *const labels[] = {"xyz", "abc", "alphabeta gamma"};
  for (int variable = 0; variable < 3; variable++) {
    KD_NC(file, nc_put_var_text(file->id, variable, labels[variable]));
  }
}

kd_status kd_frames_create(kd_nc *file, const char *folder, const kd_scene *scene, size_t atoms,
                           const kd_provenance *provenance, kd_error *error) {
  define(file, folder, scene, atoms, provenance);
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
}

static void pad(kd_nc *file, const kd_frame_variable *variable, size_t first, double *buffer) {
  const size_t atoms = kd_nc_length(file, "atom");
  for (size_t k = 0; k < (atoms - first < CHUNK ? atoms - first : CHUNK) * variable->width; k++) {
    buffer[k] = variable->whole ? NC_FILL_INT : NC_FILL_DOUBLE;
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
  for (const kd_frame_variable *v = kd_frame_variables; v->name && kd_nc_has(file, v->name); v++) {
    for (size_t first = 0; first < snapshot->count; first += CHUNK) {
      const size_t count = snapshot->count - first < CHUNK ? snapshot->count - first : CHUNK;
      kd_frame_values(scene, v, snapshot->samples + first, count, buffer);
      kd_nc_put(file, v->name, file->records, first, count, buffer);
    }
    pad(file, v, snapshot->count, buffer);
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
    for (size_t v = 0; v < KD_FRAME_VARIABLES && frame->values[v]; v++) {
      kd_nc_put(to, kd_frame_variables[v].name, record, 0, frame->count, frame->values[v]);
      pad(to, &kd_frame_variables[v], frame->count, buffer);
    }
    KD_TRY(kd_nc_commit(to, record + 1, error));
  }
  return kd_nc_publish(to, error);
}

kd_status kd_frames_continue(kd_nc *file, const char *folder, const kd_scene *scene, size_t atoms,
                             size_t records, const kd_provenance *provenance, kd_error *error) {
  KD_TRY(kd_nc_continue(file, folder, "frames.nc", records, provenance, error));
  if (kd_nc_length(file, "atom") >= atoms) {
    return KD_OK;
  }
  kd_nc narrow = *file;
  kd_frame frame = {0};
  define(file, folder, scene, atoms, provenance);
  const kd_status status = copy_frames(file, &narrow, scene, records, &frame, error);
  kd_arena_release(&frame.arena);
  kd_nc_close(&narrow);
  return status;
}

kd_status kd_frame_read(kd_nc *file, size_t record, kd_frame *frame, kd_error *error) {
  frame->count = kd_nc_length(file, "atom");
  frame->walls = kd_nc_length(file, "wall");
  KD_NC(file, frame->walls <= KD_MOST_NAMES ? NC_NOERR : NC_EEDGE);
  kd_nc_get(file, "time", record, 0, 1, &frame->head.time);
  if (frame->walls > 0) {
    kd_nc_get(file, "wall_origin", record, 0, frame->walls, frame->head.wall_origin[0]);
    kd_nc_get(file, "wall_axes", record, 0, frame->walls, frame->head.wall_axes[0]);
    kd_nc_get(file, "wall_enabled", record, 0, frame->walls, frame->head.wall_enabled);
  }
  for (size_t v = 0; v < KD_FRAME_VARIABLES; v++) {
    const kd_frame_variable *variable = &kd_frame_variables[v];
    if (variable->of_ellipses && !kd_nc_has(file, variable->name)) {
      continue;
    }
    KD_NC(file, kd_nc_width(file, variable->name, 2) == variable->width ? NC_NOERR : NC_EEDGE);
    KD_RESERVE(&frame->arena, frame->values[v], frame->count * variable->width, error);
    kd_nc_get(file, variable->name, record, 0, frame->count, frame->values[v]);
    while (v == KD_FRAME_ID && frame->count > 0 && frame->values[v][frame->count - 1] <= 0) {
      frame->count--;
    }
  }
  return kd_nc_status(file, error);
}

vec kd_frame_wall_point(const kd_frame *frame, size_t wall, const double *local) {
  const double *axes = frame->head.wall_axes[wall];
  const kd_placement at = {.axes = {{point_at(axes), point_at(axes + 3), point_at(axes + 6)}},
                           .origin = point_at(frame->head.wall_origin[wall])};
  return kd_to_world(&at, point_at(local));
}
