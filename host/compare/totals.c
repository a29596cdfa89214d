// Checks what the kernels sum up: statistics, the loads on walls, and the heat accounts.
#include "compare/trial.h"

#include <stddef.h>

static void check_statistic(const kd_trial *trial, int statistic, const char *name,
                            const char *unit) {
  const kd_scene *scene = trial->model->scene;
  const bool is_moment = statistic >= STAT_MOMENT_X && statistic <= STAT_MOMENT_Z;
  kd_finding finding = {0};
  double floor = 0;
  for (size_t g = 0; g < trial->model->spec->group_count; g++) {
    const double *first = trial->outcomes[KD_FIRST].totals_before.groups[g];
    double values[KD_SUBJECTS];
    for (int k = 0; k < KD_SUBJECTS; k++) {
      values[k] = trial->outcomes[k].totals_before.groups[g][statistic];
    }
    if (first[STAT_COUNT] > 0 || statistic == STAT_COUNT) {
      kd_finding_add_numbers(&finding, values);
      floor += is_moment ? 30 * trial->comparison->epsilon * first[STAT_MASS] *
                               vec_length(kd_bounds_size(scene->bounds))
                         : 0;
    }
  }
  kd_judge(trial, "group_statistics", name, unit, finding, floor);
  if (statistic == STAT_CONTACTS) {
    trial->comparison->grazing =
        finding.rounding.largest / fmax((double)trial->comparison->state.count, 1);
  }
}

static void check_statistics(const kd_trial *trial) {
  static const char *const names[STATS][2] = {
      [STAT_COUNT] = {"count", "1"},
      [STAT_MASS] = {"mass", "kg"},
      [STAT_KINETIC] = {"kinetic energy", "J"},
      [STAT_ROTATIONAL] = {"rotational energy", "J"},
      [STAT_MOMENT_X] = {"moment of mass x", "kg m"},
      [STAT_MOMENT_Y] = {"moment of mass y", "kg m"},
      [STAT_MOMENT_Z] = {"moment of mass z", "kg m"},
      [STAT_CAPACITY] = {"heat capacity", "J/K"},
      [STAT_WARMTH] = {"sum for the mean T", "J"},
      [STAT_WARMTH_SQUARED] = {"sum for the spread of T", "J K"},
      [STAT_ENTHALPY] = {"enthalpy", "J"},
      [STAT_CONTACTS] = {"contacts", "1"},
      [STAT_UNLIKE_CONTACTS] = {"contacts of two groups", "1"},
      [STAT_SOLID] = {"dry solid", "kg"},
      [STAT_WATER] = {"water", "kg"},
      [STAT_REACTED] = {"reacted solid", "kg"},
      [STAT_OVERLAP] = {"largest overlap", "m"},
      [STAT_OVERLAP_RATIO] = {"overlap over radius", "1"},
      [STAT_HOTTEST] = {"highest temperature", "K"},
      [STAT_MINUS_COLDEST] = {"lowest temperature", "K"},
      [STAT_BIOT] = {"conductance of a contact", "W/m/K"}};
  for (int statistic = 0; statistic < STATS; statistic++) {
    check_statistic(trial, statistic, names[statistic][0], names[statistic][1]);
  }
}

// Forces that cancel in a sum still leave their rounding errors in it.
static void check_wall_loads(const kd_trial *trial) {
  const kd_model *model = trial->model;
  kd_finding force = {0};
  kd_finding torque = {0};
  kd_finding contacts = {0};
  double arm = 0;
  for (size_t w = 0; w < model->wall_count; w++) {
    vec forces[KD_SUBJECTS];
    vec torques[KD_SUBJECTS];
    double counts[KD_SUBJECTS];
    for (int k = 0; k < KD_SUBJECTS; k++) {
      const double *loads = trial->outcomes[k].totals_before.walls[w];
      forces[k] = point_at(loads + LOAD_FORCE);
      torques[k] = point_at(loads + LOAD_TORQUE);
      counts[k] = loads[LOAD_CONTACTS];
    }
    kd_finding_add(&force, forces, 0);
    kd_finding_add(&torque, torques, 0);
    kd_finding_add_numbers(&contacts, counts);
    arm = fmax(arm, kd_wall_reach(model, w));
  }
  const kd_snapshot *before = &trial->outcomes[KD_FIRST].before;
  double squares = 0;
  for (size_t i = 0; i < before->count; i++) {
    squares += before->samples[i].contact_force * before->samples[i].contact_force;
  }
  const double floor = 30 * trial->comparison->epsilon * sqrt(squares);
  kd_judge(trial, "sum_wall_loads", "wall force", "N", force, floor);
  kd_judge(trial, "sum_wall_loads", "wall torque", "N m", torque,
           (floor + force.rounding.largest) * arm);
  kd_judge(trial, "sum_wall_loads", "wall contacts", "1", contacts, 0);
}

void kd_check_totals(const kd_trial *trial) {
  check_statistics(trial);
  if (trial->model->wall_count > 0) {
    check_wall_loads(trial);
  }
}

// J that a particle has gained in the step.
static double gain_of(const kd_trial *trial, int subject, size_t i) {
  const kd_outcome *outcome = &trial->outcomes[subject];
  kd_particle before = outcome->after.particles[i];
  before.temperature = outcome->subject.start[i].temperature;
  before.moisture = outcome->subject.start[i].moisture;
  before.conversion = outcome->subject.start[i].conversion;
  return kd_particle_enthalpy(trial->model, &outcome->after.particles[i]) -
         kd_particle_enthalpy(trial->model, &before);
}

// A step adds less to the enthalpy than a float resolves, so only compensated sums show it. Each
// back end is held against its own particles.
static void check_enthalpy_gain(const kd_trial *trial) {
  const double epsilon = trial->comparison->epsilon;
  kd_gap gap = {0};
  double tolerance = 0;
  for (int k = KD_FIRST; k <= KD_SECOND; k++) {
    const kd_outcome *outcome = &trial->outcomes[k];
    double excess = 0;
    for (size_t g = 0; g < trial->model->spec->group_count; g++) {
      const double before = outcome->totals_before.groups[g][STAT_ENTHALPY];
      excess += outcome->totals_after.groups[g][STAT_ENTHALPY] - before;
      tolerance +=
          before *
          (1e-12 +
           (trial->model->on.capacity_tables || trial->model->on.composition ? epsilon : 0));
    }
    for (size_t i = 0; i < outcome->after.count; i++) {
      excess -= gain_of(trial, k, i);
      tolerance += 100 * epsilon * fabs(gain_of(trial, k, i));
    }
    kd_gap_add(&gap, vec_zero(), vec_make(excess, 0, 0), 0);
  }
  kd_add_check(trial->comparison->result, trial->checks, "compensated sums", "gain of enthalpy",
               "J", gap, tolerance);
}

// These set the length of the next heat step, which needs no more than a few per cent.
static void check_outlook(const kd_trial *trial) {
  static const struct {
    const char *name, *unit;
    size_t offset;
    bool sampled;
  } figures[] = {{"fastest thermal rate", "1/s", offsetof(kd_heat_outlook, fastest_rate), true},
                 {"fastest heating", "K/s", offsetof(kd_heat_outlook, fastest_heating), true},
                 {"coldest node", "K", offsetof(kd_heat_outlook, coldest), false},
                 {"hottest node", "K", offsetof(kd_heat_outlook, hottest), false},
                 {"RMS speed", "m/s", offsetof(kd_heat_outlook, speed), false}};
  for (size_t f = 0; f < KD_COUNT(figures); f++) {
    double values[KD_SUBJECTS];
    kd_finding finding = {0};
    for (int k = 0; k < KD_SUBJECTS; k++) {
      values[k] = *(const double *)((const char *)&trial->outcomes[k].outlook + figures[f].offset);
    }
    kd_finding_add_numbers(&finding, values);
    const double share = figures[f].sampled && kd_trial_samples(trial) ? 0.3 : 0.03;
    kd_judge(trial, "sum_links", figures[f].name, figures[f].unit, finding,
             share * finding.gap.scale);
  }
}

// An account may differ by as much as the particles' heat does, which has been judged already.
void kd_check_accounts(const kd_trial *trial) {
  static const char *const mechanisms[MECHANISMS] = {
      [ACCOUNT_GAS_GAP] = "heat through gas gaps",
      [ACCOUNT_WALL_RADIATION] = "radiation from walls",
      [ACCOUNT_CONVECTION] = "heat of convection",
      [ACCOUNT_RADIATION] = "heat of radiation",
      [ACCOUNT_SOURCES] = "heat of sources",
      [ACCOUNT_DISSIPATION] = "heat of dissipation"};
  const size_t walls = trial->model->wall_count;
  kd_finding found[1 + MECHANISMS] = {0}; // all the walls first
  double floor = 0;
  if (!trial->model->on.heat) {
    return;
  }
  for (size_t i = 0; i < trial->comparison->state.count; i++) {
    floor += fabs(gain_of(trial, KD_SECOND, i) - gain_of(trial, KD_FIRST, i));
  }
  for (size_t account = 0; account < walls + MECHANISMS; account++) {
    double values[KD_SUBJECTS];
    for (int k = 0; k < KD_SUBJECTS; k++) {
      values[k] = trial->outcomes[k].totals_after.accounts[account];
    }
    kd_finding_add_numbers(&found[account < walls ? 0 : 1 + account - walls], values);
  }
  for (int n = 0; n <= MECHANISMS; n++) {
    if (found[n].gap.scale > 0 || found[n].gap.largest > 0) {
      kd_judge(trial, "the heat accounts", n ? mechanisms[n - 1] : "wall heat", "J", found[n],
               floor);
    }
  }
  check_enthalpy_gain(trial);
  if (trial->model->on.network) {
    check_outlook(trial);
  }
}
