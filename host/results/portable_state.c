// Writes a state as tables, and reads it back with a check that it can be right.
#include "results/portable_state.h"

#include "laws/ellipse.h"
#include "results/release_1.h"

_Static_assert((int)KD_FIELD_COUNT <= (int)KD_MOST_COLUMNS, "a table has room for every field");

kd_table kd_particle_table(const kd_scene *scene, const char *dimension, kd_particle *particles,
                           size_t count) {
  kd_table table = {dimension, (char *)particles, sizeof(kd_particle), count, .column_count = 0};
  for (const kd_field *field = kd_fields; field < kd_fields + KD_FIELD_COUNT; field++) {
    if (kd_condition_holds(field->condition, kd_scene_features(scene))) {
      table.columns[table.column_count++] =
          (kd_table_column){field->name,
                            field->unit,
                            field->kind == KD_KIND_INDEX ? "index from 0" : field->about,
                            kd_field_is_whole(field) ? NC_INT : NC_DOUBLE,
                            field->offset,
                            kd_field_width(field)};
    }
  }
  return table;
}

#define CONTACT(member) offsetof(kd_contact_history, member)

// `springs` says whether the two vectors of a history are springs or forces: see laws/history.h.
static kd_table contact_table(const kd_state *state, bool springs) {
  static const kd_table_column vectors[2][2] = {
      {{"force", "N", "on the first particle, by contact dynamics", NC_DOUBLE, CONTACT(vectors[0]),
        3},
       {"guess", "N", "the solver's next guess at that force", NC_DOUBLE, CONTACT(vectors[1]), 3}},
      {{"shear", "m", "stretch of the tangential spring", NC_DOUBLE, CONTACT(vectors[0]), 3},
       {"roll", "m", "stretch of the rolling spring", NC_DOUBLE, CONTACT(vectors[1]), 3}}};
  return (kd_table){
      "contact",
      (char *)state->contacts,
      sizeof(kd_contact_history),
      state->contact_count,
      6,
      {{"first", "1", "id of the first particle", NC_INT, CONTACT(first), 1},
       {"second", "1", "a larger id, or -1 less the index of a wall", NC_INT, CONTACT(second), 1},
       {"sliding", "1", "1 while dynamic friction holds", NC_BYTE, CONTACT(sliding), 1},
       {"normal", "1", "of a wall contact, in the wall's own frame", NC_DOUBLE, CONTACT(normal), 3},
       vectors[springs][0],
       vectors[springs][1]}};
}

static kd_table gear_table(const kd_state *state) {
  static const char *const names[2][GEAR_TERMS] = {
      {"velocity_1", "velocity_2", "velocity_3", "velocity_4"},
      {"spin_1", "spin_2", "spin_3", "spin_4"}};
  kd_table table = {"gear",
                    (char *)state->gear,
                    sizeof(kd_gear_history),
                    state->gear_count,
                    1,
                    {{"id", "1", "id of the particle", NC_INT, offsetof(kd_gear_history, id), 1}}};
  for (size_t part = 0; part < 2; part++) {
    for (size_t k = 0; k < GEAR_TERMS; k++) {
      table.columns[table.column_count++] = (kd_table_column){
          names[part][k],
          part ? "rad s-1" : "m s-1",
          "its n-th derivative, times time_step^n / n!",
          NC_DOUBLE,
          offsetof(kd_gear_history, terms) + part * sizeof(Gear) + k * sizeof(vec),
          3};
    }
  }
  return table;
}

static void for_each_table(kd_nc *file, const kd_scene *scene, const kd_state *state, bool springs,
                           void (*action)(kd_nc *, const kd_table *)) {
  const kd_table tables[] = {kd_particle_table(scene, "particle", state->particles, state->count),
                             contact_table(state, springs), gear_table(state)};
  for (size_t i = 0; i < KD_COUNT(tables); i++) {
    action(file, &tables[i]);
  }
}

static bool has_springs(const kd_scene *scene) {
  return scene->spec->solver.method != METHOD_CONTACT_DYNAMICS;
}

void kd_portable_define(kd_nc *file, const kd_scene *scene, const kd_state *state) {
  for_each_table(file, scene, state, has_springs(scene), kd_table_define);
}

void kd_portable_write(kd_nc *file, const kd_scene *scene, const kd_state *state) {
  for_each_table(file, scene, state, has_springs(scene), kd_table_write);
}

kd_status kd_checkpoint_damaged(const kd_nc *file, const char *what, kd_error *error) {
  return KD_FAIL(error, KD_BAD_INPUT,
                 "%s: the checkpoint is damaged, or of another case: %s cannot be right",
                 file->path, what);
}

bool kd_is_possible_particle(const kd_scene *scene, const kd_particle *p, int32_t id_before) {
  double size = vec_length(p->position) / p->radius;
  for (const kd_field *field = kd_fields; field < kd_fields + KD_FIELD_COUNT; field++) {
    for (size_t part = 0; part < kd_field_width(field); part++) {
      size += fabs(kd_field_get(field, p, part));
    }
  }
  return p->id > id_before && p->group >= 0 && (size_t)p->group < scene->spec->group_count &&
         size < 1e15 && p->radius >= 0.999 * scene->smallest_radius &&
         p->radius <= 1.001 * scene->largest_radius && p->aspect <= 1 &&
         p->aspect * MOST_ASPECT > 0.99 && p->moisture >= 0 && p->conversion >= 0 &&
         p->conversion <= 1;
}

static bool is_possible_contact(const kd_scene *scene, const kd_contact_history *c) {
  const bool with_wall = c->second < 0 && c->second >= -(int32_t)scene->wall_count;
  return c->first > 0 && (c->second > c->first || with_wall) &&
         vec_length(c->vectors[0]) + vec_length(c->vectors[1]) + vec_length(c->normal) < 1e15;
}

static bool is_possible_gear(const kd_state *state, size_t i) {
  double size = 0;
  for (size_t k = 0; k < GEAR_TERMS; k++) {
    size +=
        vec_length(state->gear[i].terms[0].term[k]) + vec_length(state->gear[i].terms[1].term[k]);
  }
  return state->gear_count == state->count && state->gear[i].id == state->particles[i].id &&
         size < 1e15;
}

static kd_status check_state(const kd_nc *file, const kd_scene *scene, const kd_state *state,
                             kd_error *error) {
  for (size_t i = 0; i < state->count; i++) {
    if (!kd_is_possible_particle(scene, &state->particles[i], i ? state->particles[i - 1].id : 0)) {
      return kd_checkpoint_damaged(file, "a particle", error);
    }
  }
  for (size_t i = 0; i < state->contact_count; i++) {
    if (!is_possible_contact(scene, &state->contacts[i])) {
      return kd_checkpoint_damaged(file, "a contact", error);
    }
  }
  for (size_t i = 0; i < state->gear_count; i++) {
    if (!is_possible_gear(state, i)) {
      return kd_checkpoint_damaged(file, "the history of Gear's method", error);
    }
  }
  return KD_OK;
}

kd_status kd_portable_read(kd_nc *file, const kd_scene *scene, kd_state *state, kd_error *error) {
  state->count = kd_nc_length(file, "particle");
  state->contact_count = kd_nc_length(file, "contact");
  state->gear_count = kd_nc_length(file, "gear");
  KD_NEW(&state->arena, state->particles, state->count, error);
  KD_NEW(&state->arena, state->contacts, state->contact_count, error);
  KD_NEW(&state->arena, state->gear, state->gear_count, error);
  for (size_t i = 0; i < state->count; i++) {
    state->particles[i] = kd_blank_particle();
  }
  // Release 1.0 kept the forces of contact dynamics under the names of the springs.
  for_each_table(file, scene, state, kd_nc_has(file, "contact_shear"), kd_table_read);
  KD_TRY(kd_nc_status(file, error));
  if (scene->spec->solver.method == METHOD_GEAR && state->gear_count == 0) {
    KD_TRY(kd_release_1_gear(file, state, error));
  }
  return check_state(file, scene, state, error);
}
