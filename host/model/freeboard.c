// Works out a burner's flue gas, and the constants of the gas stream.
#include "model/freeboard.h"

#include "model/gases.h"
#include "scene/drum.h"

#include <string.h>

// K: of the heating values, and of a supply that is given by volume.
#define STANDARD_KELVIN 298.15

static const struct {
  double carbon, hydrogen; // atoms
  double molar_mass;       // kg/mol
  double heating_value;    // J/mol, with the water as vapour
} fuels[] = {[KD_FUEL_METHANE] = {1, 4, 0.016043, 802.3e3},
             [KD_FUEL_PROPANE] = {3, 8, 0.044097, 2043.1e3},
             [KD_FUEL_HYDROGEN] = {0, 2, 0.002016, 241.8e3}};

static const double dry_air[KD_GASES] = {
    [KD_GAS_NITROGEN] = 0.7812, [KD_GAS_OXYGEN] = 0.2095, [KD_GAS_ARGON] = 0.0093};

// Smith, Shen and Friedman (1982), for steam and carbon dioxide as 1 to 1 and as 2 to 1.
static const struct {
  double absorption; // 1/(atm m)
  double weights[4];
} grey_gases[2][GREY_GASES] = {{{0.4303, {0.5150, -0.2303, 0.09779, -0.01494}},
                                {7.055, {0.07749, 0.3399, -0.2297, 0.03770}},
                                {178.1, {0.1907, -0.1824, 0.05608, -0.005122}}},
                               {{0.4201, {0.6508, -0.5551, 0.3029, -0.05353}},
                                {6.516, {-0.02504, 0.6112, -0.3882, 0.06528}},
                                {131.9, {0.2718, -0.3118, 0.1221, -0.01612}}}};

// A mixture's properties, at the temperatures of air's rows.
typedef struct {
  kd_knot specific_heats[KD_GAS_ROWS], conductivities[KD_GAS_ROWS], viscosities[KD_GAS_ROWS];
} gas_tables;

static gas_tables tables_of(const double shares[KD_GASES]) {
  gas_tables tables;
  for (size_t k = 0; k < KD_GAS_ROWS; k++) {
    const kd_gas_state state = kd_mixture_at(shares, kd_gas_rows(KD_GAS_AIR)[k].temperature);
    tables.specific_heats[k] = (kd_knot){state.temperature, state.specific_heat};
    tables.conductivities[k] = (kd_knot){state.temperature, state.conductivity};
    tables.viscosities[k] = (kd_knot){state.temperature, state.viscosity};
  }
  return tables;
}

// J/kg from the standard temperature.
static double enthalpy_of(const double shares[KD_GASES], double temperature) {
  gas_tables tables = tables_of(shares);
  const kd_curve curve = {tables.specific_heats, KD_GAS_ROWS};
  return kd_curve_integral(curve, 0, temperature) - kd_curve_integral(curve, 0, STANDARD_KELVIN);
}

static double moles_of(const struct kd_supply *supply, double molar_mass) {
  return isnan(supply->rate) ? supply->volume * ATMOSPHERE / (MOLAR_GAS_CONSTANT * STANDARD_KELVIN)
                             : supply->rate / molar_mass;
}

// The fuel burns completely, and nothing dissociates.
static kd_status burn(const struct kd_burner *burner, kd_flue_gas *gas, kd_error *error) {
  const int kind = burner->fuel.kind;
  const double fuel = moles_of(&burner->fuel, fuels[kind].molar_mass);
  const double air = moles_of(&burner->air, kd_mixture_molar_mass(dry_air));
  const double oxygen = fuel * (fuels[kind].carbon + fuels[kind].hydrogen / 4);
  if (oxygen > air * dry_air[KD_GAS_OXYGEN]) {
    return KD_REFUSE(error, KD_WHERE(*burner, "air"),
                     "the burner has only %.3g of the air that its fuel needs",
                     air * dry_air[KD_GAS_OXYGEN] / oxygen);
  }
  double moles[KD_GASES] = {[KD_GAS_OXYGEN] = -oxygen,
                            [KD_GAS_CO2] = fuel * fuels[kind].carbon,
                            [KD_GAS_STEAM] = fuel * fuels[kind].hydrogen / 2};
  const double total = air + moles[KD_GAS_CO2] + moles[KD_GAS_STEAM] - oxygen;
  for (int k = 0; k < KD_GASES; k++) {
    gas->shares[k] = (moles[k] + air * dry_air[k]) / total;
  }
  gas->rate = total * kd_mixture_molar_mass(gas->shares);
  gas->power = fuel * fuels[kind].heating_value;
  const double preheat =
      air * kd_mixture_molar_mass(dry_air) * enthalpy_of(dry_air, burner->air.temperature);
  gas->flame = STANDARD_KELVIN;
  for (int pass = 0; pass < 30; pass++) {
    gas->flame += ((gas->power + preheat) / gas->rate - enthalpy_of(gas->shares, gas->flame)) /
                  kd_mixture_at(gas->shares, gas->flame).specific_heat;
  }
  return KD_OK;
}

kd_status kd_flue_gas_of(const kd_freeboard_spec *freeboard, kd_flue_gas *gas, kd_error *error) {
  *gas = (kd_flue_gas){.rate = freeboard->rate};
  if (KD_GIVEN(freeboard->burner)) {
    return burn(&freeboard->burner, gas, error);
  }
  double sum = 0;
  for (int k = 0; k < KD_GASES; k++) {
    sum += fmax(freeboard->gas.shares[k], 0);
  }
  for (int k = 0; k < KD_GASES; k++) {
    gas->shares[k] = sum > 0 ? fmax(freeboard->gas.shares[k], 0) / sum : k == freeboard->gas.name;
  }
  return KD_OK;
}

static void set_grey_gases(Stream *stream, const double shares[KD_GASES]) {
  const bool wet = shares[KD_GAS_STEAM] > 1.5 * shares[KD_GAS_CO2];
  for (int k = 0; k < GREY_GASES; k++) {
    stream->absorption[k] =
        grey_gases[wet][k].absorption * (shares[KD_GAS_STEAM] + shares[KD_GAS_CO2]);
    memcpy(stream->weights[k], grey_gases[wet][k].weights, sizeof stream->weights[k]);
  }
}

// Pure steam has no rest, and any molar mass serves for that.
static void set_humidity(Stream *stream, const double shares[KD_GASES]) {
  const double whole = kd_mixture_molar_mass(shares);
  const double steam = shares[KD_GAS_STEAM];
  stream->steam_share = steam * kd_molar_mass(KD_GAS_STEAM) / whole;
  stream->dry_molar_mass = steam < 0.999 ? whole * (1 - stream->steam_share) / (1 - steam) : whole;
}

kd_status kd_build_freeboard(kd_model *model, kd_error *error) {
  const kd_freeboard_spec *spec = &model->spec->heat.freeboard;
  const size_t wall = (size_t)kd_wall_index(model->spec, spec->wall);
  const kd_drum drum = kd_drum_of(model->scene, wall);
  const double zones = model->scene->panelling.shells[wall].along;
  const double direction = kd_solids_direction(model->scene, model->spec, wall) *
                           (spec->flow == KD_FLOW_COUNTER ? -1 : 1);
  Stream *stream = &model->network.laws.enclosure.stream;
  kd_flue_gas gas;
  KD_TRY(kd_flue_gas_of(spec, &gas, error));
  *stream = (Stream){.wall = (double)wall,
                     .zone_count = zones,
                     .is_backward = direction < 0,
                     .rate = gas.rate,
                     .radius = drum.radius,
                     .zone_volume = KD_PI * drum.radius * drum.radius * drum.length / zones,
                     .bed_coefficient = fmax(spec->bed_coefficient, -1),
                     .wall_coefficient = fmax(spec->wall_coefficient, -1),
                     .density_kelvin =
                         ATMOSPHERE * kd_mixture_molar_mass(gas.shares) / MOLAR_GAS_CONSTANT};
  set_humidity(stream, gas.shares);
  stream->takes_releases = model->on.composition;
  vec_store(vec_scale(model->scene->walls[wall].axis, direction), stream->direction);
  if (model->spec->heat.radiation.between_particles) {
    set_grey_gases(stream, gas.shares);
  }
  model->network.inlet = spec->temperature;
  if (!spec->temperature.count) {
    KD_PUSH(&model->arena, model->network.inlet.knots, model->network.inlet.count,
            ((kd_knot){0, gas.flame}), error);
  }
  gas_tables tables = tables_of(gas.shares);
  KD_TRY(kd_add_table(model, (kd_curve){tables.specific_heats, KD_GAS_ROWS},
                      &stream->specific_heats, error));
  KD_TRY(kd_add_table(model, (kd_curve){tables.conductivities, KD_GAS_ROWS},
                      &stream->conductivities, error));
  return kd_add_table(model, (kd_curve){tables.viscosities, KD_GAS_ROWS}, &stream->viscosities,
                      error);
}

double kd_freeboard_turning(const kd_model *model, double time) {
  const size_t wall = (size_t)model->network.laws.enclosure.stream.wall;
  return kd_turning_speed(kd_true_motion(model, wall), time);
}

Joining kd_joined_upstream(const kd_model *model, double time) {
  return (Joining){kd_curve_at(model->network.steam, time), kd_curve_at(model->network.co2, time),
                   0};
}

void kd_warn_of_gas(const kd_model *model, kd_warnings *warnings) {
  const kd_freeboard_spec *spec = &model->spec->heat.freeboard;
  kd_flue_gas gas;
  if (kd_zone_count(model) == 0 || kd_flue_gas_of(spec, &gas, &(kd_error){0}) != KD_OK) {
    return;
  }
  const double steam = gas.shares[KD_GAS_STEAM];
  const double co2 = gas.shares[KD_GAS_CO2];
  const double thickness = (steam + co2) * 2 * model->network.laws.enclosure.stream.radius;
  const kd_origin at = KD_WHERE(*spec, KD_GIVEN(spec->burner) ? "burner" : "gas");
  if (steam + co2 > 0 && !model->spec->heat.radiation.between_particles) {
    kd_warn_at(warnings, at,
               "this gas holds steam or carbon dioxide, but radiates only with 'radiation: "
               "{between_particles: true}'");
  } else if (steam + co2 > 0 && (steam < 0.8 * co2 || steam > 2.5 * co2 || thickness > 10)) {
    kd_warn_at(warnings, at,
               "the radiation of this gas is outside the range of its correlation, which is 1 to 2 "
               "moles of steam to one of carbon dioxide, and up to 10 atm m of both; here the mole "
               "fractions are %.3g and %.3g, which make %.3g atm m",
               steam, co2, thickness);
  }
}
