// series.nc: the figures of the whole bed over time.
#ifndef KD_RESULTS_SERIES_H
#define KD_RESULTS_SERIES_H

#include "base/limits.h"
#include "case/case.h"
#include "results/netcdf_file.h"

typedef enum {
  KD_ONE,
  KD_VECTOR,
  KD_BY_WALL,
  KD_WALL_VECTOR,
  KD_BY_GROUP,
  KD_GROUP_VECTOR
} kd_series_shape;

// Name, shape, unit and meaning. A value that is not defined at some time is 0 there.
#define KD_SERIES(X)                                                                               \
  X(time, ONE, "s", "simulated time")                                                              \
  X(step, ONE, "1", "steps taken")                                                                 \
  X(stage, ONE, "1", "index of the stage")                                                         \
  X(heating_time, ONE, "s", "time for which heat has flowed, times the speedup")                   \
  X(replayed_time, ONE, "s", "time for which recorded motion has been repeated")                   \
  X(particle_count, ONE, "1", "particles in the run")                                              \
  X(mass, ONE, "kg", "mass of the particles")                                                      \
  X(kinetic_energy, ONE, "J", "kinetic energy of translation")                                     \
  X(rotational_energy, ONE, "J", "kinetic energy of rotation")                                     \
  X(center_of_mass, VECTOR, "m", "centre of mass")                                                 \
  X(coordination_number, ONE, "1", "mean number of other particles that a particle touches")       \
  X(max_overlap, ONE, "m", "deepest overlap, with particles or walls")                             \
  X(mixing_index, ONE, "1",                                                                        \
    "share of contacts between unlike groups, over that of a random mixture")                      \
  X(dynamic_angle_of_repose, ONE, "degree",                                                        \
    "by which the centre of mass has turned up from below the axis of the drum")                   \
  X(drive_power, ONE, "W", "that the walls need to keep moving against the particles")             \
  X(mean_temperature, ONE, "K", "mean temperature, weighted by heat capacity")                     \
  X(min_temperature, ONE, "K", "lowest temperature")                                               \
  X(max_temperature, ONE, "K", "highest temperature")                                              \
  X(temperature_std, ONE, "K", "standard deviation of temperature, weighted by heat capacity")     \
  X(mean_moisture, ONE, "1", "water over dry mass")                                                \
  X(mean_conversion, ONE, "1", "share of the reacting materials that has reacted")                 \
  X(thermal_energy, ONE, "J", "enthalpy of the particles, from 0 K")                               \
  X(heat_balance_error, ONE, "J",                                                                  \
    "change of thermal_energy and shell_energy less the heat from all mechanisms")                 \
  X(heat_transfer_coefficient, ONE, "W m-2 K-1",                                                   \
    "from the drum to the bed since the row before, over the covered wall")                        \
  X(biot_number, ONE, "1", "largest conductance of a mean contact over pi k r")                    \
  X(conduction_heat, ONE, "J", "heat so far through contacts with walls")                          \
  X(gas_gap_heat, ONE, "J", "heat so far through the gas between walls and particles")             \
  X(wall_radiation_heat, ONE, "J", "heat so far by radiation from walls")                          \
  X(radiation_heat, ONE, "J", "heat so far by radiation from the surroundings")                    \
  X(convection_heat, ONE, "J", "heat so far by convection")                                        \
  X(source_heat, ONE, "J", "heat so far from lasers and nozzles")                                  \
  X(dissipation_heat, ONE, "J", "heat so far from friction and damping")                           \
  X(freeboard_heat, ONE, "J", "heat so far from the gas of the freeboard to the particles")        \
  X(gas_to_wall_heat, ONE, "J", "heat so far from that gas to the walls")                          \
  X(gas_outlet_temperature, ONE, "K", "temperature at which that gas leaves")                      \
  X(shell_energy, ONE, "J", "enthalpy of the shells, from 0 K")                                    \
  X(heater_heat, ONE, "J", "heat so far from the heaters to the shells")                           \
  X(shell_loss_heat, ONE, "J", "heat so far from the shells to the outside")                       \
  X(shell_radiation_heat, ONE, "J",                                                                \
    "heat so far to the shells from held walls and the surroundings")                              \
  X(lining_heat, ONE, "J", "enthalpy that a travelling slice has left behind in the shells")       \
  X(drying_heat, ONE, "J", "latent heat so far, as a negative number")                             \
  X(reaction_heat, ONE, "J", "heat so far from reactions; negative if they take it up")            \
  X(released_heat, ONE, "J",                                                                       \
    "enthalpy from 0 K that water and gas had when they left the particles, as a negative number") \
  X(inflow_heat, ONE, "J", "enthalpy brought in so far")                                           \
  X(outflow_heat, ONE, "J", "enthalpy carried out so far, as a negative number")                   \
  X(beam_energy, ONE, "J", "energy sent out so far by lasers and nozzles")                         \
  X(inflow_mass, ONE, "kg", "mass fed so far")                                                     \
  X(outflow_mass, ONE, "kg", "mass that has left so far")                                          \
  X(evaporated_mass, ONE, "kg", "water that has left the particles so far")                        \
  X(released_gas_mass, ONE, "kg", "gas that reactions have given off so far")                      \
  X(mass_balance_error, ONE, "kg", "change of mass less inflow, plus outflow, water and gas")      \
  X(outlet_temperature, ONE, "K", "mean by mass of the particles that left last")                  \
  X(outlet_moisture, ONE, "1", "water over dry mass of the particles that left last")              \
  X(outlet_conversion, ONE, "1", "mean by dry mass of the reacting particles that left last")      \
  X(residence_time, ONE, "s", "mean by mass of the particles that left last")                      \
  X(solver_iterations, ONE, "1", "iterations of contact dynamics in the last step")                \
  X(solver_residual, ONE, "1", "largest residual of contact dynamics in the last step")            \
  X(unconverged_steps, ONE, "1", "steps so far that reached the limit on iterations")              \
  X(wall_heat, BY_WALL, "J", "heat into the particles so far")                                     \
  X(wall_temperature, BY_WALL, "K",                                                                \
    "temperature of the wall while heat flows; of a shell, the mean of its hot face")              \
  X(shell_temperature, BY_WALL, "K", "mean of the outside of a shell")                             \
  X(heater_power, BY_WALL, "W", "that a shell's heater gave in the last heat step")                \
  X(wall_force, WALL_VECTOR, "N", "force of the particles on the wall")                            \
  X(wall_torque, WALL_VECTOR, "N m", "torque of the particles on the wall, about wall_position")   \
  X(wall_position, WALL_VECTOR, "m",                                                               \
    "the point that the wall turns about, or else its centre or the origin, carried along")        \
  X(group_temperature, BY_GROUP, "K", "mean temperature of the group, weighted by heat capacity")  \
  X(group_count, BY_GROUP, "1", "particles of the group")                                          \
  X(group_center_of_mass, GROUP_VECTOR, "m", "centre of mass of the group")

#define KD_ROOM_ONE
#define KD_ROOM_VECTOR [3]
#define KD_ROOM_BY_WALL [KD_MOST_NAMES]
#define KD_ROOM_BY_GROUP [KD_MOST_NAMES]
#define KD_ROOM_WALL_VECTOR [KD_MOST_NAMES][3]
#define KD_ROOM_GROUP_VECTOR [KD_MOST_NAMES][3]
#define KD_AS_ROW_FIELD(name, shape, unit, about) double name KD_ROOM_##shape;
typedef struct {
  KD_SERIES(KD_AS_ROW_FIELD)
} kd_row;

typedef struct {
  const char *name;
  kd_series_shape shape;
  const char *unit, *about;
  size_t offset;
} kd_series_variable;

// Ends with a NULL name.
extern const kd_series_variable kd_series_variables[];

// The values of one row.
size_t kd_series_width(const kd_series_variable *variable, size_t walls, size_t groups);
kd_status kd_series_create(kd_nc *file, const char *folder, const kd_spec *spec,
                           const kd_provenance *provenance, kd_error *error);
kd_status kd_series_append(kd_nc *file, const kd_row *row, kd_error *error);

// A series as read back, with names for its walls and groups.
typedef struct {
  kd_arena arena;
  size_t rows, walls, groups;
  char wall_names[KD_MOST_NAMES][KD_NAME_SIZE], group_names[KD_MOST_NAMES][KD_NAME_SIZE];
  kd_provenance provenance;
#define KD_AS_COLUMN(name, shape, unit, about) double *name;
  union {
    struct {
      KD_SERIES(KD_AS_COLUMN)
    };
    double *columns[sizeof(struct {KD_SERIES(KD_AS_COLUMN)}) /
                    sizeof(double *)]; // as in kd_series_variables
  };
} kd_series;

// Release the arena even when this fails.
kd_status kd_series_read(kd_series *series, const char *folder, kd_error *error);

// How the wall that gave the most heat has heated the bed. Both are NAN if none has.
typedef struct {
  double time_constant; // s of heating_time
  double coefficient;   // W/m2/K, the mean over the same rows
} kd_heating;

kd_heating kd_series_heating(const kd_series *series);

// The mean of a column over the later half of the last stage; NAN if it is 0 all through that.
double kd_series_settled(const kd_series *series, const double *column);

#endif
