// checkpoint.nc: all the state of a run.
//
// It has a portable part, from which any device and any later release can go on, and the exact
// state of the back end that wrote it. The last 16 bytes of the file are a mark and a checksum.
#ifndef KD_RESULTS_CHECKPOINT_H
#define KD_RESULTS_CHECKPOINT_H

#include "base/limits.h"
#include "model/gas_profile.h"
#include "results/exact_state.h"
#include "results/portable_state.h"
#include "state/recording.h"

// What is noted at each station of a journey through a kiln. All but the first five have been
// summed over the seconds since its start.
enum {
  KD_STATION_BED,      // K
  KD_STATION_ENTHALPY, // with what has left the particles
  KD_STATION_CAPACITY,
  KD_STATION_MOISTURE,
  KD_STATION_CONVERSION,
  KD_STATION_STEAM, // kg
  KD_STATION_CO2,
  KD_STATION_SPENT, // J on drying and reactions
  KD_STATION_WALLS_TO_BED,
  KD_STATION_GAS_TO_BED,
  KD_STATION_GAS_TO_WALLS,
  KD_STATION_BED_CONDUCTANCE,
  KD_STATION_WALL_CONDUCTANCE,
  KD_STATION_HEATER,
  KD_STATION_LOSS,
  KD_STATION_FACE,
  KD_STATION_OUTER,
  KD_STATION_FIGURES
};

// The values of the short arrays below.
enum {
  KD_REBUILDS,
  KD_LISTED_PAIRS,
  KD_LAST_ITERATIONS,
  KD_ITERATIONS,
  KD_UNCONVERGED,
  KD_COUNTERS
};
enum { KD_WINDOW_STEPS, KD_WINDOW_SLICES, KD_WINDOW_FIGURES };
enum { KD_PREPARING, KD_REPLAYING, KD_REPLAY_PHASES };
enum { KD_FED_COUNT, KD_FED_MASS, KD_FED_TRIES, KD_FEED_FIGURES };
enum { KD_CARRIED_MASS, KD_CARRIED_HEAT, KD_CARRIED };
enum { KD_LEAVER_MASS, KD_LEAVER_WARMTH, KD_LEAVER_STAY, KD_LEAVER_SUMS };
enum { KD_SOLID, KD_WATER, KD_REACTING, KD_REACTED, KD_CONTENTS };
enum { KD_OUTLET_MOISTURE, KD_OUTLET_CONVERSION, KD_OUTLET_FIGURES };
enum {
  KD_LAST_TIME,
  KD_LAST_DRUM_HEAT,
  KD_LAST_TEMPERATURE,
  KD_LAST_OUTLET,
  KD_LAST_RESIDENCE,
  KD_LAST_FIGURES
};
enum { KD_DRIVE_TRAVEL, KD_DRIVE_SPEED, KD_DRIVE_FIGURES };

// How far a run has come: name, number of values and meaning. A field that an older checkpoint
// lacks reads as zeros.
#define KD_PROGRESS(X)                                                                             \
  X(stage, , "index of the stage")                                                                 \
  X(stage_step, , "steps taken in the stage")                                                      \
  X(start_time, , "s at which the stage began")                                                    \
  X(time_step, , "s")                                                                              \
  X(last_step, , "s by which the last step moved the particles")                                   \
  X(earlier_steps, , "steps of the earlier stages")                                                \
  X(heat_steps, , "steps of the heat network, in all stages")                                      \
  X(calm_checks, , "checks in a row that found the bed at rest")                                   \
  X(counts, [KD_COUNTERS],                                                                         \
    "of the stage: rebuilds, listed pairs, iterations in the last step and in all, unconverged "   \
    "steps")                                                                                       \
  X(residual, , "the largest of contact dynamics in the last step")                                \
  X(earlier_counts, [KD_COUNTERS], "the same for the earlier stages")                              \
  X(frames, , "records of frames.nc")                                                              \
  X(rows, , "records of series.nc")                                                                \
  X(contacts, , "records of contacts.nc")                                                          \
  X(outflow_bytes, , "length of outflow.csv")                                                      \
  X(default_intervals, [2], "s between frames and between rows, where the case gives none")        \
  X(replaying, , "1 once the window of a replayed stage has been recorded")                        \
  X(window, [KD_WINDOW_FIGURES], "steps and slices of the last replayed stage")                    \
  X(window_seconds, , "s of that window")                                                          \
  X(recorded_seconds, , "s of all windows that are complete")                                      \
  X(replayed_seconds, , "s for which earlier stages repeated a window")                            \
  X(replay_wall_seconds, [KD_REPLAY_PHASES],                                                       \
    "wall-clock time of preparing replays, and of running them")                                   \
  X(drift, , "the largest of any window")                                                          \
  X(recorder_feeds, [KD_MOST_NAMES][KD_FEED_FIGURES],                                              \
    "as feeds, for the window that is being recorded")                                             \
  X(recorder_last_id, , "as last_id, for that window")                                             \
  X(shells_started, , "1 once heat has flowed in a case with shells")                              \
  X(trials, , "journeys through a kiln that have been made to find its gas profile")               \
  X(is_trial, , "1 if the journey at hand is another")                                             \
  X(field_stage, , "that the sums of the fields belong to")                                        \
  X(field_seconds, , "over which those have been summed")                                          \
  X(start_energy, , "J")                                                                           \
  X(start_mass, , "kg")                                                                            \
  X(heating_time, , "s before this stage")                                                         \
  X(beam_energy, , "J before this stage")                                                          \
  X(earlier_heat, [KD_MOST_NAMES + MECHANISMS],                                                    \
    "J for each wall and then each mechanism, before the back end's own accounts")                 \
  X(accounts, [KD_MOST_NAMES + MECHANISMS], "J in the back end's accounts")                        \
  X(start_shell_energy, , "J")                                                                     \
  X(earlier_totals, [KD_ENCLOSURE_FIGURES], "as earlier_heat, for the gas and then each shell")    \
  X(totals, [KD_ENCLOSURE_FIGURES], "the same in the back end's accounts")                         \
  X(earlier_released, [RELEASES],                                                                  \
    "as earlier_heat, for the kg and J that particles have given off")                             \
  X(released, [RELEASES], "the same in the back end's accounts")                                   \
  X(gas_profile, [KD_GAS_PROFILES][KD_STATIONS],                                                   \
    "at each station of the journey at hand: K, and kg/s of steam and CO2 that have joined")       \
  X(gas_change, , "that the last journey asked of the profile, over the range of temperatures")    \
  X(gas_damping, , "how often the change has been halved, since a trial made it grow")             \
  X(stations, [KD_STATIONS][KD_STATION_FIGURES], "what the journey at hand has noted")             \
  X(feeds, [KD_MOST_NAMES][KD_FEED_FIGURES], "particles, kg and tries of each group's feed")       \
  X(last_id, , "the highest id so far")                                                            \
  X(inflow, [KD_CARRIED], "kg and J so far")                                                       \
  X(outflow, [KD_CARRIED], "kg and J so far")                                                      \
  X(leavers, [KD_LEAVER_SUMS], "since the last row: kg, kg K and kg s")                            \
  X(leaver_contents, [KD_CONTENTS],                                                                \
    "since the last row: kg of dry solid, water, reacting solid and reacted solid")                \
  X(last_outlet, [KD_OUTLET_FIGURES], "moisture and conversion at the outlet in the last row")     \
  X(last_row, [KD_LAST_FIGURES],                                                                   \
    "its heating time, drum heat, mean temperature, outlet temperature and residence time")        \
  X(placements, [KD_MOST_NAMES][16],                                                               \
    "of each wall as the stage began: axes, origin, shift and oscillation time")                   \
  X(drives, [KD_MOST_NAMES][KD_DRIVE_FIGURES], "travel and speed of each wall under a force")      \
  X(set_temperatures, [KD_MOST_NAMES], "K that a program gave each wall, or 0")                    \
  X(stepping_seconds, , "wall-clock time")                                                         \
  X(particle_steps, , "the sum of the particles over all steps")                                   \
  X(inputs, , "a hash of the starting particles and the walls")

#define KD_AS_PROGRESS_FIELD(name, room, about) double name room;
typedef struct {
  KD_PROGRESS(KD_AS_PROGRESS_FIELD)
} kd_progress;

// When the particles from one id on were fed.
typedef struct {
  double first_id, time;
} kd_birth;

typedef struct {
  kd_progress *progress;
  kd_birth *births;
  size_t birth_count;
  double *shell_temperatures; // of each WallNode, once heat has flowed
  size_t shell_node_count;
  double *field_sums; // the CELL_SUMS of each cell, times seconds
  size_t field_sum_count;
  const kd_recording *recording; // of a replayed stage; not filled by reading
  const char *warnings;          // one a line
  const char *case_text;         // filled by reading
} kd_checkpoint;

kd_status kd_checkpoint_write(const char *folder, const kd_checkpoint *checkpoint,
                              const kd_scene *scene, const kd_state *state, kd_exact_state exact,
                              const kd_provenance *provenance, kd_error *error);

// Checks the whole file and reads its small parts into the arena. Close the file even when this
// fails.
kd_status kd_checkpoint_open(kd_nc *file, const char *folder, kd_arena *arena,
                             kd_checkpoint *checkpoint, kd_error *error);

// Appends the mark and checksum to a file.
kd_status kd_append_checksum(const char *path, kd_error *error);
// These append them to a file that has just been written, and check them in one that is to be read.
// Close it even when they fail.
kd_status kd_publish_with_checksum(kd_nc *file, kd_error *error);
kd_status kd_open_with_checksum(kd_nc *file, const char *folder, const char *name, kd_error *error);

#endif
