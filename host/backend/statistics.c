// Sums the statistics of a group on the host.
#include "backend/backend.h"

#include <string.h>

void kd_particle_statistics(const kd_model *model, const kd_particle *p, double statistics[STATS]) {
  const double mass = kd_particle_mass(model->scene, p);
  const double capacity = kd_particle_capacity(model, p);
  const double solid = kd_solid_mass(model->scene, p);
  const double own[STATS] = {[STAT_COUNT] = 1,
                             [STAT_MASS] = mass,
                             [STAT_KINETIC] = mass * vec_dot(p->velocity, p->velocity) / 2,
                             [STAT_ROTATIONAL] = mass * GYRATION_OF(p->radius, p->aspect) *
                                                 vec_dot(p->spin, p->spin) / 2,
                             [STAT_MOMENT_X] = mass * p->position.x,
                             [STAT_MOMENT_Y] = mass * p->position.y,
                             [STAT_MOMENT_Z] = mass * p->position.z,
                             [STAT_CAPACITY] = capacity,
                             [STAT_WARMTH] = capacity * p->temperature,
                             [STAT_WARMTH_SQUARED] = capacity * p->temperature * p->temperature,
                             [STAT_ENTHALPY] = kd_particle_enthalpy(model, p),
                             [STAT_SOLID] = solid,
                             [STAT_WATER] = solid * p->moisture,
                             [STAT_REACTED] = solid * p->conversion,
                             [STAT_HOTTEST] = p->temperature,
                             [STAT_MINUS_COLDEST] = -p->temperature};
  memcpy(statistics, own, sizeof own);
}

void kd_add_to_fields(FieldGrid grid, const kd_particle *p, double *cells) {
  const size_t cell = field_cell_at(grid, p->position);
  if (cell < field_cell_count(grid)) {
    add_to_cell(grid, p->radius, p->aspect, p->velocity, p->temperature, cells + cell * CELL_SUMS);
  }
}

void kd_join_statistics(double *total, const double *more) {
  for (int k = 0; k < STATS; k++) {
    total[k] = k < STAT_SUMS ? total[k] + more[k] : fmax(total[k], more[k]);
  }
}

void kd_clear_statistics(const kd_model *model, kd_measures *measures) {
  for (size_t g = 0; g < model->spec->group_count; g++) {
    memset(measures->groups[g], 0, sizeof *measures->groups);
    measures->groups[g][STAT_MINUS_COLDEST] = -INFINITY;
  }
}
