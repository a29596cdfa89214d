// Packs frames for the report's player, within a fixed budget of bytes.
#include "base/order.h"
#include "report/report.h"
#include "results/contacts.h"
#include "results/folder.h"
#include "results/frames.h"
#include "results/wall_mesh.h"

#include <stdlib.h>

// With base64 these come to about 17 MB.
enum {
  MOST_SHOWN = 30000,
  MOST_FRAMES = 150,
  ALL_PARTICLES = 720000,
  ALL_SEGMENTS = 100000,
  ALL_CHAINS = 170000
};

typedef struct {
  kd_arena arena;
  kd_nc file, contacts;
  kd_mesh mesh;
  kd_frame frame;
  size_t frames;
  vec middle;
  double slab;   // particles are shown up to this far from the middle along z
  size_t stride; // and only those whose id this divides
  double *scratch;
  kd_contact_load *loads;
  kd_error *error;
} player;

// Numbers as `bytes` bytes each, between their least and largest.
static json_t *channel(const double *values, size_t count, size_t step, size_t bytes) {
  double low = count ? values[0] : 0;
  double high = low;
  for (size_t i = 0; i < count; i++) {
    low = fmin(low, values[i * step]);
    high = fmax(high, values[i * step]);
  }
  unsigned char *packed = malloc(count * bytes + 1);
  char *text = NULL;
  size_t length = 0;
  FILE *stream = packed ? open_memstream(&text, &length) : NULL;
  for (size_t i = 0; stream && i < count * bytes; i++) {
    const double share = fmin(fmax((values[i / bytes * step] - low) / (high - low), 0), 1);
    packed[i] =
        (unsigned char)((unsigned)round(share * (bytes == 1 ? 255 : 65535)) >> 8 * (i % bytes));
  }
  if (stream) {
    kd_write_base64(stream, packed, count * bytes);
    (void)fclose(stream);
  }
  json_t *value = json_pack("{so so si ss}", "low", kd_json_number(low), "high",
                            kd_json_number(high), "bytes", (int)bytes, "data", text);
  free(text);
  free(packed);
  return value;
}

static json_t *channels(const double *values, size_t count, size_t width, const char *const *names,
                        size_t wide) {
  json_t *all = json_object();
  for (size_t k = 0; k < width; k++) {
    if (names[k]) {
      json_object_set_new(all, names[k], channel(values + k, count, width, k < wide ? 2 : 1));
    }
  }
  return all;
}

// Looks at the last frame: a large bed is cut to a slab, and sampled if that is still too many.
static kd_status choose_part(player *p) {
  KD_TRY(kd_frame_read(&p->file, p->file.records - 1, &p->frame, p->error));
  const size_t count = p->frame.count;
  const double *positions = p->frame.values[KD_FIELD_position];
  KD_RESERVE(&p->arena, p->scratch, count + 1, p->error);
  for (size_t i = 0; i < count; i++) {
    p->middle = vec_madd(p->middle, point_at(positions + 3 * i), 1 / (double)count);
  }
  p->slab = INFINITY;
  p->stride = 1;
  if (count > MOST_SHOWN) {
    size_t within = 0;
    for (size_t i = 0; i < count; i++) {
      p->scratch[i] = fabs(positions[3 * i + 2] - p->middle.z);
    }
    qsort(p->scratch, count, sizeof *p->scratch, kd_rising);
    p->slab = fmax(p->scratch[MOST_SHOWN / 2], p->frame.values[KD_FIELD_radius][0]);
    while (within < count && p->scratch[within] <= p->slab) {
      within++;
    }
    p->stride = (within + MOST_SHOWN - 1) / MOST_SHOWN;
  }
  const size_t shown =
      count > MOST_SHOWN || kd_nc_length(&p->file, "atom") > count ? MOST_SHOWN : count;
  p->frames = (size_t)fmin(fmin((double)p->file.records, MOST_FRAMES),
                           ALL_PARTICLES / fmax(fmin((double)shown, 2.0 * (double)count), 1));
  return KD_OK;
}

static kd_status pack_particles(player *p, json_t *to) {
  enum { WIDTH = 12 };
  double *const *v = p->frame.values;
  const size_t room = ALL_PARTICLES / p->frames;
  const char *const names[WIDTH] = {"x",
                                    "y",
                                    "z",
                                    "radius",
                                    "temperature",
                                    "speed",
                                    "force",
                                    "group",
                                    v[KD_FIELD_angle] ? "aspect" : NULL,
                                    v[KD_FIELD_angle] ? "angle" : NULL,
                                    v[KD_FIELD_moisture] ? "moisture" : NULL,
                                    v[KD_FIELD_conversion] ? "conversion" : NULL};
  KD_RESERVE(&p->arena, p->scratch, (p->frame.count < room ? p->frame.count : room) * WIDTH + WIDTH,
             p->error);
  size_t count = 0;
  size_t stride = p->stride;
  for (size_t i = 0; i < p->frame.count; i++) {
    const vec at = point_at(v[KD_FIELD_position] + 3 * i);
    if (fabs(at.z - p->middle.z) > p->slab || fmod(v[KD_FIELD_id][i], (double)stride) != 0) {
      continue;
    }
    if (count == room) { // a frame with more than the last one: start again, more thinly
      stride += stride / 2 + 1;
      count = 0;
      i = SIZE_MAX;
      continue;
    }
    const double row[WIDTH] = {
        at.x,
        at.y,
        at.z,
        v[KD_FIELD_radius][i],
        v[KD_FIELD_temperature][i],
        vec_length(point_at(v[KD_FIELD_velocity] + 3 * i)),
        sqrt(v[KD_FRAME_FORCE][i]),
        v[KD_FIELD_group][i] - 1,
        v[KD_FIELD_angle] ? v[KD_FRAME_SEMI_AXES][2 * i + 1] / v[KD_FIELD_radius][i] : 1,
        v[KD_FIELD_angle] ? remainder(v[KD_FIELD_angle][i], KD_PI) : 0,
        v[KD_FIELD_moisture] ? v[KD_FIELD_moisture][i] : 0,
        v[KD_FIELD_conversion] ? v[KD_FIELD_conversion][i] : 0};
    for (size_t k = 0; k < WIDTH; k++) {
      p->scratch[count * WIDTH + k] = row[k];
    }
    count++;
  }
  json_object_set_new(to, "particles", channels(p->scratch, count, WIDTH, names, 3));
  json_object_set_new(to, "count", json_integer((json_int_t)p->frame.count));
  return KD_OK;
}

enum { LINE_WIDTH = 6 };

// `temperature` is 0 for a line that has none.
static kd_status push_line(player *p, size_t *count, vec from, vec to, int across, double weight,
                           double temperature) {
  const double line[LINE_WIDTH] = {
      vec_get(from, across), from.y, vec_get(to, across), to.y, weight, temperature};
  for (size_t k = 0; k < KD_COUNT(line); k++) {
    KD_PUSH(&p->arena, p->scratch, *count, line[k], p->error);
  }
  return KD_OK;
}

static int by_weight(const void *a, const void *b) {
  return kd_rising((const double *)b + 4, (const double *)a + 4);
}

// Keeps the heaviest lines.
static json_t *pack_lines(player *p, size_t values, size_t most, bool hot) {
  const size_t count = values / LINE_WIDTH;
  qsort(p->scratch, count, LINE_WIDTH * sizeof(double), by_weight);
  return channels(
      p->scratch, count < most ? count : most, LINE_WIDTH,
      (const char *const[]){"x0", "y0", "x1", "y1", "weight", hot ? "temperature" : NULL}, 4);
}

static double temperature_of(const player *p, size_t triangle) {
  const double panel = p->mesh.panels ? p->mesh.panels[triangle] : -1;
  return panel >= 0 && panel < (double)p->frame.panels
             ? p->frame.head.panel_temperature[(size_t)panel]
             : 0;
}

// `axis` is the one looked along: z from the front, x from the side. `hot` chooses the shells, or
// the rest.
static kd_status pack_walls(player *p, int axis, bool hot, json_t *to) {
  size_t values = 0;
  for (size_t t = 0; t < p->mesh.count; t++) {
    const size_t wall = (size_t)fmax(fmin(p->mesh.walls[t], KD_MOST_NAMES - 1), 0);
    vec corners[3];
    vec ends[2];
    for (size_t k = 0; k < 3; k++) {
      corners[k] = kd_frame_wall_point(&p->frame, wall, p->mesh.corners + 9 * t + 3 * k);
    }
    if (p->frame.head.wall_enabled[wall] > 0 && (temperature_of(p, t) > 0) == hot &&
        kd_slice_triangle(corners, axis, vec_get(p->middle, axis), ends)) {
      KD_TRY(push_line(p, &values, ends[0], ends[1], 2 - axis,
                       vec_length(vec_sub(ends[0], ends[1])), temperature_of(p, t)));
    }
  }
  static const char *const names[2][2] = {{"side", "side_shells"}, {"front", "front_shells"}};
  json_object_set_new(to, names[axis == 2][hot],
                      pack_lines(p, values, ALL_SEGMENTS / 2 / p->frames + 500, hot));
  return KD_OK;
}

static kd_status pack_chains(player *p, size_t record, json_t *to) {
  size_t count;
  size_t values = 0;
  KD_TRY(kd_contacts_read(&p->contacts, record, &p->arena, &p->loads, &count, p->error));
  for (size_t i = 0; i < count; i++) {
    const kd_contact_load *load = &p->loads[i];
    if (fabs(load->position.z - p->middle.z) <= p->slab && vec_length(load->force) > 0) {
      KD_TRY(push_line(p, &values, load->position, vec_add(load->position, load->branch), 0,
                       vec_length(load->force), 0));
    }
  }
  json_object_set_new(to, "chains", pack_lines(p, values, ALL_CHAINS / p->frames, false));
  return KD_OK;
}

static kd_status pack(player *p, const char *folder, json_t *data) {
  KD_TRY(kd_nc_open(&p->file, folder, "frames.nc", p->error));
  KD_TRY(kd_folder_holds(folder, "contacts.nc")
             ? kd_nc_open(&p->contacts, folder, "contacts.nc", p->error)
             : KD_OK);
  KD_TRY(kd_mesh_read(&p->mesh, folder, p->error));
  KD_TRY(p->file.records ? choose_part(p) : KD_OK);
  json_t *frames = json_array();
  json_object_set_new(data, "player",
                      json_pack("{so so si sI}", "frames", frames, "slab",
                                kd_json_number(2 * p->slab), "stride", (int)p->stride, "all_frames",
                                (json_int_t)p->file.records));
  for (size_t k = 0; k < p->frames; k++) {
    const size_t record = p->frames > 1 ? k * (p->file.records - 1) / (p->frames - 1) : 0;
    KD_TRY(kd_frame_read(&p->file, record, &p->frame, p->error));
    json_array_append_new(frames, json_pack("{so}", "time", kd_json_number(p->frame.head.time)));
    json_t *frame = json_array_get(frames, k);
    KD_TRY(pack_particles(p, frame));
    for (int view = 0; view < (p->frame.panels > 0 ? 4 : 2); view++) {
      KD_TRY(pack_walls(p, view % 2 ? 0 : 2, view >= 2, frame));
    }
    KD_TRY(p->contacts.open ? pack_chains(p, record, frame) : KD_OK);
  }
  return KD_OK;
}

kd_status kd_player_data(const char *folder, json_t *data, kd_error *error) {
  player p = {.error = error};
  const kd_status status = pack(&p, folder, data);
  kd_nc_close(&p.file);
  kd_nc_close(&p.contacts);
  kd_arena_release(&p.mesh.arena);
  kd_arena_release(&p.frame.arena);
  kd_arena_release(&p.arena);
  return status;
}
