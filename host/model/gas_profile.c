// Corrects the gas profile by Newton's method, with a plain two-stream exchanger for the slopes.
//
// The exchanger gives just the journey's own flows at the journey's temperatures. So it decides how
// fast the trials converge, and not what they converge to.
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

// Each stream is taken through the kiln past the other as it stands, by the trapezoidal rule.
static void pass_bed(const kd_leg *legs, const slopes *slope, const double *gas, double *bed) {
  for (size_t k = 0; k < KD_LEGS; k++) {
    const double stiffness = slope[k].between + slope[k].from_bed;
    const double more = slope[k].between * ((gas[k] + gas[k + 1]) / 2 - legs[k].gas) -
                        stiffness * (bed[k] - legs[k].bed);
    // Of any further heat, the bed spends the same share on drying and reactions.
    const double spent = fmax(legs[k].spent, 0);
    const double kept = 1 - spent / (spent + fabs(legs[k].gain) + TINY);
    bed[k + 1] = bed[k] + (legs[k].gain + kept * more) / (legs[k].capacity + kept * stiffness / 2);
  }
}

// Returns the largest change.
static double pass_gas(const kd_model *model, const kd_leg *legs, const slopes *slope,
                       const double *bed, kd_gas_profile profile) {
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
    joined = with_joining(joined, legs[k].joining, 1);
    profile[KD_PROFILE_STEAM][end] = joined.steam;
    profile[KD_PROFILE_CO2][end] = joined.co2;
    const double capacity = stream->rate * table_at(model->tables + (size_t)stream->specific_heats,
                                                    (entering + *leaving) / 2) +
                            capacity_of_joining(joined);
    const double stiffness = slope[k].between + slope[k].from_gas;
    const double given = legs[k].gas_to_bed + legs[k].gas_to_walls +
                         capacity_of_joining(legs[k].joining) * (entering - legs[k].bed) +
                         stiffness * (entering - legs[k].gas) -
                         slope[k].between * ((bed[k] + bed[k + 1]) / 2 - legs[k].bed);
    const double next = fmin(fmax(entering - given / (capacity + stiffness / 2), 1), 1e5);
    change = fmax(change, fabs(next - *leaving));
    *leaving = next;
  }
  return change;
}

void kd_correct_gas_profile(const kd_model *model, const kd_leg legs[KD_LEGS], double feed,
                            kd_gas_profile profile) {
  enum { MOST_PASSES = 20000 };
  slopes slope[KD_LEGS];
  double bed[KD_STATIONS] = {feed};
  find_slopes(model, legs, slope);
  double change = INFINITY;
  for (int pass = 0; pass < MOST_PASSES && change > 1e-6; pass++) {
    pass_bed(legs, slope, profile[KD_PROFILE_KELVIN], bed);
    change = pass_gas(model, legs, slope, bed, profile);
  }
}
