// Writes a recording as tables, and reads it back with a check that it can be right.
#include "results/recording_tables.h"

#include "results/checkpoint.h"

#define COLUMN(type, member, unit, width, about)                                                   \
  { #member, unit, about, NC_DOUBLE, offsetof(type, member), width }

static void for_each_table(kd_nc *file, const kd_scene *scene, const kd_recording *r,
                           void (*action)(kd_nc *, const kd_table *)) {
  const kd_table tables[] = {
      kd_particle_table(scene, "path", r->paths, r->path_count),
      {"moment",
       (char *)r->moments,
       sizeof(kd_moment_head),
       r->moment_count,
       2,
       {COLUMN(kd_moment_head, step, "1", 1, "step of motion at which it was recorded"),
        {"places", "1", "how many of the places belong to it", NC_INT,
         offsetof(kd_moment_head, place_count), 1}}},
      {"place",
       (char *)r->places,
       sizeof(kd_place),
       r->place_count,
       6,
       {{"path", "1", "index from 0", NC_INT, offsetof(kd_place, path), 1},
        COLUMN(kd_place, position, "m", 3, "position of the centre"),
        COLUMN(kd_place, velocity, "m s-1", 3, "velocity"),
        COLUMN(kd_place, spin, "rad s-1", 3, "angular velocity"),
        COLUMN(kd_place, angle, "rad", 1, "from the x axis to the long axis"),
        COLUMN(kd_place, contact_force, "N", 1, "sum of the magnitudes")}},
      {"moment_group",
       (char *)r->contacts,
       sizeof(kd_group_contacts),
       r->moment_count * scene->spec->group_count,
       4,
       {COLUMN(kd_group_contacts, contacts, "1", 1, "with other particles"),
        COLUMN(kd_group_contacts, unlike_contacts, "1", 1, "with those of other groups"),
        COLUMN(kd_group_contacts, overlap, "m", 1, "the deepest"),
        COLUMN(kd_group_contacts, overlap_ratio, "1", 1, "the largest over the radius")}},
      {"moment_wall",
       (char *)r->loads,
       sizeof(kd_wall_load),
       r->moment_count * scene->wall_count,
       2,
       {COLUMN(kd_wall_load, force, "N", 3, "of the particles on the wall"),
        COLUMN(kd_wall_load, torque, "N m", 3, "of the particles on the wall")}}};
  for (size_t i = 0; i < KD_COUNT(tables); i++) {
    action(file, &tables[i]);
  }
}

void kd_recording_define(kd_nc *file, const kd_scene *scene, const kd_recording *recording) {
  for_each_table(file, scene, recording, kd_table_define);
}

void kd_recording_write(kd_nc *file, const kd_scene *scene, const kd_recording *recording) {
  for_each_table(file, scene, recording, kd_table_write);
}

// Each path is seen from its arrival to its departure without a break, and they arrive in order.
// `next_moments` has the one after that at which each was last seen.
static bool are_possible_places(const kd_scene *scene, const kd_recording *r,
                                size_t *next_moments) {
  size_t first = 0;
  size_t arrived = 0;
  for (size_t moment = 0; moment < r->moment_count; moment++) {
    const size_t count = (size_t)r->moments[moment].place_count;
    if (count > r->place_count - first ||
        !(r->moments[moment].step >= 0 && r->moments[moment].step < 1e15)) {
      return false;
    }
    for (const kd_place *place = r->places + first; place < r->places + first + count; place++) {
      const size_t path = (size_t)place->path;
      if (path >= r->path_count ||
          (path != arrived && (path > arrived || next_moments[path] != moment))) {
        return false;
      }
      const kd_particle particle = kd_particle_at(r->paths[path], place);
      if (!kd_is_possible_particle(scene, &particle, path ? r->paths[path - 1].id : 0) ||
          !isfinite(place->contact_force) ||
          (place > r->places + first && place[-1].path >= place->path)) {
        return false;
      }
      arrived += path == arrived;
      next_moments[path] = moment + 1;
    }
    first += count;
  }
  return first == r->place_count && arrived == r->path_count;
}

kd_status kd_recording_read(kd_nc *file, const kd_scene *scene, kd_recording *r, kd_error *error) {
  r->path_count = kd_nc_length(file, "path");
  r->moment_count = kd_nc_length(file, "moment");
  r->place_count = kd_nc_length(file, "place");
  KD_NEW(&r->arena, r->paths, r->path_count, error);
  KD_NEW(&r->arena, r->moments, r->moment_count, error);
  KD_NEW(&r->arena, r->places, r->place_count, error);
  KD_NEW(&r->arena, r->contacts, r->moment_count * scene->spec->group_count, error);
  KD_NEW(&r->arena, r->loads, r->moment_count * scene->wall_count, error);
  for (size_t path = 0; path < r->path_count; path++) {
    r->paths[path] = kd_blank_particle();
  }
  for_each_table(file, scene, r, kd_table_read);
  KD_TRY(kd_nc_status(file, error));
  kd_arena scratch = {0};
  size_t *next_moments;
  KD_NEW(&scratch, next_moments, r->path_count, error);
  const bool possible = are_possible_places(scene, r, next_moments);
  kd_arena_release(&scratch);
  return possible ? KD_OK : kd_checkpoint_damaged(file, "the recording", error);
}

kd_status kd_recording_save(const char *folder, const kd_scene *scene,
                            const kd_recording *recording, const kd_provenance *provenance,
                            kd_error *error) {
  kd_nc file;
  kd_nc_create(&file, folder, "recording.nc", true, provenance);
  kd_nc_dimension(&file, "spatial", 3);
  kd_recording_define(&file, scene, recording);
  kd_nc_end_definitions(&file);
  kd_recording_write(&file, scene, recording);
  const kd_status status = kd_publish_with_checksum(&file, error);
  kd_nc_close(&file);
  return status;
}

kd_status kd_recording_load(const char *folder, const kd_scene *scene, kd_recording *recording,
                            kd_error *error) {
  kd_nc file;
  kd_status status = kd_open_with_checksum(&file, folder, "recording.nc", error);
  status = status == KD_OK ? kd_recording_read(&file, scene, recording, error) : status;
  kd_nc_close(&file);
  return status;
}
