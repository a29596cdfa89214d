// Reports on drying and reactions.
#include "run/measure.h"

#include <string.h>

static void add_contents(const kd_run *run, size_t group, const double *stats, double *contents) {
  contents[KD_SOLID] += stats[STAT_SOLID];
  contents[KD_WATER] += stats[STAT_WATER];
  contents[KD_REACTING] += kd_group_reacts(&run->model, group) ? stats[STAT_SOLID] : 0;
  contents[KD_REACTED] += stats[STAT_REACTED];
}

void kd_book_contents(kd_run *run, const kd_particle *leaver) {
  double stats[STATS];
  kd_particle_statistics(&run->model, leaver, stats);
  add_contents(run, (size_t)leaver->group, stats, run->at.leaver_contents);
}

double kd_fill_composition(kd_run *run) {
  kd_progress *at = &run->at;
  kd_row *row = &run->row;
  double bed[KD_CONTENTS] = {0};
  for (size_t g = 0; g < run->model.spec->group_count; g++) {
    add_contents(run, g, run->stats[g], bed);
  }
  const double *left = at->leaver_contents;
  row->mean_moisture = kd_ratio(bed[KD_WATER], bed[KD_SOLID]);
  row->mean_conversion = fmin(kd_ratio(bed[KD_REACTED], bed[KD_REACTING]), 1);
  row->outlet_moisture =
      left[KD_SOLID] > 0 ? left[KD_WATER] / left[KD_SOLID] : at->last_outlet[KD_OUTLET_MOISTURE];
  row->outlet_conversion = left[KD_REACTING] > 0 ? left[KD_REACTED] / left[KD_REACTING]
                                                 : at->last_outlet[KD_OUTLET_CONVERSION];

  memset(at->released, 0, sizeof at->released);
  kd_heat_clock_add_released(&run->backend->heat_clock, run->backend->counters.step, at->released);
#define SO_FAR(figure) (at->earlier_released[RELEASE_##figure] + at->released[RELEASE_##figure])
  row->evaporated_mass = SO_FAR(WATER);
  row->released_gas_mass = SO_FAR(GAS);
  row->drying_heat = 0 - SO_FAR(LATENT_HEAT);
  row->reaction_heat = 0 - SO_FAR(REACTION_HEAT);
  row->released_heat = 0 - SO_FAR(ENTHALPY);
#undef SO_FAR
  return row->drying_heat + row->reaction_heat + row->released_heat;
}

Joining kd_given_off(const kd_run *run) {
  Joining sum = {0, 0, 0};
  for (size_t g = 0; g < run->model.spec->group_count; g++) {
    const Composition change = {run->stats[g][STAT_WATER], run->stats[g][STAT_REACTED]};
    sum = with_joining(sum, joining_from(&run->model.groups[g], 1, change, 0), 1);
  }
  return sum;
}

double kd_heat_to_finish(const kd_run *run) {
  double heat = 0;
  for (size_t g = 0; g < run->model.spec->group_count; g++) {
    const double *stats = run->stats[g];
    heat +=
        stats[STAT_WATER] * latent_heat(BOILING_POINT) +
        (stats[STAT_SOLID] - stats[STAT_REACTED]) * fmax(run->model.groups[g].reaction.enthalpy, 0);
  }
  return heat;
}
