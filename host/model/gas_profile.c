// Corrects the gas profile by Newton's method, with a plain two-stream exchanger for the slopes.
//
// The exchanger gives just the journey's own flows at the journey's temperatures. So it decides how
// fast the trials converge, and not what they converge to. Drying and reactions are taken to follow
// the heat that the bed has had, as they did on the journey. So their zones can move along the
// kiln.
#include "model/gas_profile.h"

#include "scene/drum.h"

// How a leg's flows change with its temperatures, in W/K.
typedef struct {
  double between;  // gas and bed, directly or by way of the wall
  double from_gas; // to a wall whose temperature is given
  double from_bed; // to such a wall, or through a shell to the outside
} slopes;

// Single legs are too noisy for a ratio, so the slopes of the wall are those of the whole kiln.
static void find_slopes(const kd_model *model, const kd_leg *legs, slopes *found) {
  const kd_wall_spec *wall = &model->spec->walls[kd_kiln_wall(model->scene, model->stage)];
  const bool is_given = kd_held_curve(wall).count > 0;
  double gas_to_wall = 0;
  double gas_to_bed = TINY;
  double flow = 0;
  double difference = TINY;
  for (const kd_leg *leg = legs; leg < legs + KD_LEGS; leg++) {
    gas_to_wall += fabs(leg->gas - leg->face);
    gas_to_bed += fabs(leg->gas - leg->bed);
    flow += fabs(is_given ? leg->walls_to_bed : leg->loss);
    difference +=
        fabs(leg->face - (is_given ? leg->bed : fmax(wall->shell.outside.temperature, 0)));
  }
  for (size_t k = 0; k < KD_LEGS; k++) {
    const double by_wall = legs[k].wall_conductance;
    found[k] = (slopes){legs[k].bed_conductance +
                            (is_given ? 0 : by_wall * fmin(gas_to_wall / gas_to_bed, 1)),
                        is_given ? by_wall : 0, flow / difference};
  }
}

// What the bed has spent and given off since the feed, in W and kg/s.
typedef struct {
  double spent;
  Joining joining;
} yield;

static yield with_yield(yield sum, yield more, double share) {
  return (yield){sum.spent + share * more.spent, with_joining(sum.joining, more.joining, share)};
}

// At each station that the journey reached, with the most W that the bed had had by then.
typedef struct {
  const kd_journey *journey;
  double heats[KD_STATIONS];
  yield yields[KD_STATIONS];
} yield_curve;

static yield_curve yield_curve_of(const kd_journey *journey) {
  yield_curve curve = {.journey = journey};
  double heat = 0;
  for (size_t k = 0; k < journey->known; k++) {
    const kd_leg *leg = &journey->legs[k];
    heat += leg->gain + leg->spent;
    curve.heats[k + 1] = fmax(curve.heats[k], heat);
    curve.yields[k + 1] = with_yield(curve.yields[k], (yield){leg->spent, leg->joining}, 1);
  }
  return curve;
}

// Beyond the journey it goes on as over the last few legs, until the feed has no more to spend.
static yield yield_at(const yield_curve *curve, double heat) {
  enum { LAST_LEGS = 4 };
  const size_t last = curve->journey->known;
  size_t to = 1;
  while (to < last && curve->heats[to] < heat) {
    to++;
  }
  const bool beyond = heat > curve->heats[last];
  const size_t from = beyond ? last - LAST_LEGS : to - 1;
  const yield rise = with_yield(curve->yields[to], curve->yields[from], -1);
  const double width = curve->heats[to] - curve->heats[from];
  const double most = rise.spent > 0 ? 1 + curve->journey->unspent / rise.spent : 1;
  const double share = width > 0 ? fmin(fmax((heat - curve->heats[from]) / width, 0), most) : 0;
  return with_yield(curve->yields[from], rise, share);
}

typedef struct {
  double temperatures[KD_STATIONS];
  Joining joining[KD_LEGS];
} bed_profile;

// Each stream is taken through the kiln past the other as it stands, by the trapezoidal rule.
static void pass_bed(const yield_curve *curve, const slopes *slope, const double *gas,
                     bed_profile *bed) {
  double tried_heat = 0;
  double heat = 0;
  yield extra = {0}; // over the journey's own
  for (size_t k = 0; k < KD_LEGS; k++) {
    const kd_leg *leg = &curve->journey->legs[k];
    const double stiffness = slope[k].between + slope[k].from_bed;
    const double gain = leg->gain + slope[k].between * ((gas[k] + gas[k + 1]) / 2 - leg->gas) -
                        stiffness * (bed->temperatures[k] - leg->bed);
    tried_heat += k < curve->journey->known ? leg->gain + leg->spent : 0;
    const yield tried = yield_at(curve, tried_heat);
    const double reached = heat + gain + leg->spent;
    yield more = {0};
    double rise = 0;
    for (int pass = 0; pass < 4; pass++) {
      heat = reached - stiffness * rise / 2;
      more = with_yield(with_yield(yield_at(curve, heat), tried, -1), extra, -1);
      rise = (gain - more.spent) / (leg->capacity + stiffness / 2);
    }
    extra = with_yield(extra, more, 1);
    bed->temperatures[k + 1] = bed->temperatures[k] + rise;
    bed->joining[k] = with_joining(leg->joining, more.joining, 1);
  }
}

// Returns the largest change.
static double pass_gas(const kd_model *model, const kd_leg *legs, const slopes *slope,
                       const bed_profile *solids, kd_gas_profile profile) {
  const double *bed = solids->temperatures;
  double *gas = profile[KD_PROFILE_KELVIN];
  Joining joined = {0, 0, 0};
  const Stream *stream = &model->network.laws.enclosure.stream;
  const bool counter = model->spec->heat.freeboard.flow == KD_FLOW_COUNTER;
  double change = 0;
  for (size_t turn = 0; turn < KD_LEGS; turn++) {
    const size_t k = counter ? KD_LEGS - 1 - turn : turn;
    const double entering = gas[counter ? k + 1 : k];
    const size_t end = counter ? k : k + 1;
    double *leaving = &gas[end];
    joined = with_joining(joined, solids->joining[k], 1);
    profile[KD_PROFILE_STEAM][end] = fmax(joined.steam, 0);
    profile[KD_PROFILE_CO2][end] = fmax(joined.co2, 0);
    const double capacity = stream->rate * table_at(model->tables + (size_t)stream->specific_heats,
                                                    (entering + *leaving) / 2) +
                            capacity_of_joining(joined);
    const double stiffness = slope[k].between + slope[k].from_gas;
    const double given =
        legs[k].gas_to_bed + legs[k].gas_to_walls +
        capacity_of_joining(solids->joining[k]) * (entering - (bed[k] + bed[k + 1]) / 2) +
        stiffness * (entering - legs[k].gas) -
        slope[k].between * ((bed[k] + bed[k + 1]) / 2 - legs[k].bed);
    const double next = fmin(fmax(entering - given / (capacity + stiffness / 2), 1), 1e5);
    change = fmax(change, fabs(next - *leaving));
    *leaving = next;
  }
  return change;
}

void kd_correct_gas_profile(const kd_model *model, const kd_journey *journey,
                            kd_gas_profile profile) {
  enum { MOST_PASSES = 20000 };
  const yield_curve curve = yield_curve_of(journey);
  slopes slope[KD_LEGS];
  bed_profile bed = {.temperatures = {journey->feed}};
  find_slopes(model, journey->legs, slope);
  double change = INFINITY;
  for (int pass = 0; pass < MOST_PASSES && change > 1e-6; pass++) {
    pass_bed(&curve, slope, profile[KD_PROFILE_KELVIN], &bed);
    change = pass_gas(model, journey->legs, slope, &bed, profile);
  }
}
