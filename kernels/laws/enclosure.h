// What encloses the bed and has heat of its own: walls with a shell, and the gas of the freeboard.
//
// Such a wall is cut into panels, and the gas into zones along the axis. Each is a node of the heat
// network. They follow the held nodes: first all panels, then all zones. Behind a panel lies a
// column of sublayers, of which the first is its hot face.
#ifndef KD_LAWS_ENCLOSURE_H
#define KD_LAWS_ENCLOSURE_H

#include "laws/optics.h"

enum { MOST_SUBLAYERS = 48, GREY_GASES = 3 };

// One for each wall. A wall without panels has 0 `around`. One that has panels but no sublayers is
// held at its temperature, and has them only to meet the gas.
typedef struct {
  real first_panel, around, along; // a ring of panels for each place along the axis
  real axis[2], low, length;       // m: where the rings lie in the wall's own frame
  real first_angle;                // at which the first panel of a ring begins
  real wraps;                      // 1 if the last ring meets the first, across periodic faces
  real area;                       // m2 of hot face
  real first_sublayer, sublayer_count;
  real outer_area;                  // over that of the hot face
  real outside, outside_emissivity; // K; 0 for an insulated shell
  real outside_table;               // of the coefficient of convection, over the outer temperature
  real has_thermostat;
  real capacity, diffusion_time; // J/K and s, of the whole shell as it starts
  real parcel_table;             // see parcel_factor in links.h
} Shell;

typedef struct {
  real wall, area;
  real first_node; // of its column, among the WallNodes
  real first_spot, end_spot;
} Panel;

typedef struct {
  real material, conductivities, specific_heats; // an index, and where its two tables start
  real mass;                                     // kg for each m2 of hot face
  real inward, outward; // m: the m2 K/W from its node to each side, times the conductivity
  real around, along;   // m: the W/K to a panel beside it, over the conductivity
} Sublayer;

// A point of a hot face, in the wall's own frame. It sends one ray for its share of the area.
typedef struct {
  real position[3], normal[3];
  real area, panel;
  real may_be_outside; // 1 on a drawing or a mesh, whose two sides look alike
} Spot;

// The gas of the freeboard. It has no zones if there is none.
typedef struct {
  real wall, zone_count;
  real is_backward;  // 1 if it enters at the last zone
  real direction[3]; // of its flow
  real rate;         // kg/s
  real radius, zone_volume;
  real bed_coefficient, wall_coefficient;           // W/m2/K; negative for the correlations
  real specific_heats, conductivities, viscosities; // where these tables start
  real density_kelvin;                              // its density times its temperature
  real steam_share, dry_molar_mass;                 // of its mass; kg/mol of the rest
  real takes_releases;                              // 1 if the particles dry or react
  real absorption[GREY_GASES];                      // 1/m; 0 for a clear gas
  real weights[GREY_GASES][4];                      // polynomials in T / 1000 K
} Stream;

typedef struct {
  real shells, panels, sublayers, spots; // where these start among the tables of tables.h
  real panel_count, spot_count, node_count;
  real travels; // s of the window, while a slice travels through a kiln; otherwise 0
  real down[3]; // the direction of gravity, or zero
  Stream stream;
} EnclosureLaws;

// A sublayer of one panel.
typedef struct {
  real temperature, temperature_low; // K, and what rounding took from that
  real power;                        // W over the heat step at hand
} WallNode;

typedef struct {
  GLOBAL const EnclosureLaws *laws;
  GLOBAL const real *tables;
  GLOBAL const Shell *shells;
  GLOBAL const Panel *panels;
  GLOBAL const Sublayer *sublayers;
  GLOBAL const Spot *spots;
  unsigned wall_count;
  unsigned first_wall, first_panel, first_zone; // nodes
} Enclosure;

// The held nodes that follow the walls. The last is the freeboard's gas where it enters.
enum { AMBIENT_SURROUNDINGS, AMBIENT_GAS, AMBIENT_INLET, AMBIENT_NODES };

INLINE Enclosure enclosure_in(GLOBAL const EnclosureLaws *laws, GLOBAL const real *tables,
                              unsigned particle_count, unsigned wall_count) {
  const unsigned first_panel = particle_count + wall_count + AMBIENT_NODES;
  const Enclosure enclosure = {laws,
                               tables,
                               (GLOBAL const Shell *)(tables + (int)laws->shells),
                               (GLOBAL const Panel *)(tables + (int)laws->panels),
                               (GLOBAL const Sublayer *)(tables + (int)laws->sublayers),
                               (GLOBAL const Spot *)(tables + (int)laws->spots),
                               wall_count,
                               particle_count,
                               first_panel,
                               first_panel + (unsigned)laws->panel_count};
  return enclosure;
}

// What the particles give to the gas.
typedef struct {
  real steam, co2; // kg/s
  real warmth;     // W: their flow of heat capacity, times the temperature at which they come
} Joining;

// What changes in an enclosure is kept as one row of reals. These are its parts.
typedef struct {
  GLOBAL WallNode *nodes;
  GLOBAL real *owed;       // J for each wall: see leave_lining_behind
  GLOBAL real *gas;        // K of each zone, as last swept
  GLOBAL Joining *joining; // in each zone, in the last heat step; only if the gas takes releases
} EnclosureState;

INLINE EnclosureState enclosure_state_in(Enclosure enclosure, GLOBAL real *reals) {
  GLOBAL WallNode *nodes = (GLOBAL WallNode *)reals;
  GLOBAL real *owed = (GLOBAL real *)(nodes + (int)enclosure.laws->node_count);
  GLOBAL real *gas = owed + enclosure.wall_count;
  const EnclosureState state = {nodes, owed, gas,
                                (GLOBAL Joining *)(gas + (int)enclosure.laws->stream.zone_count)};
  return state;
}

// What a heat step reports: first of the gas, and then of each wall. Flows are in W.
enum {
  GAS_TO_BED,
  GAS_TO_WALLS,
  GAS_BED_CONDUCTANCE, // W/K
  GAS_WALL_CONDUCTANCE,
  GAS_COOLED, // K from its inlet to its outlet
  GAS_LEAST_REYNOLDS,
  GAS_MOST_REYNOLDS,
  GAS_LEAST_TURNING_REYNOLDS,
  GAS_MOST_TURNING_REYNOLDS,
  GAS_FIGURES
};
enum {
  SHELL_HEATER,
  SHELL_LOSS,
  SHELL_FROM_GAS,
  SHELL_FROM_HELD,   // by rays, from held walls and the surroundings
  SHELL_LEFT_BEHIND, // in the lining that a travelling slice has passed
  SHELL_FACE,        // K: the mean of the hot face
  SHELL_OUTER,       // K: the mean of the outside
  SHELL_FIGURES
};

// Where the figures of a wall begin among all.
INLINE unsigned first_figure_of(unsigned wall) {
  return GAS_FIGURES + wall * SHELL_FIGURES;
}

// For a node that is no particle: the index of its wall, or the number of walls plus an AMBIENT_.
INLINE unsigned held_node_behind(Enclosure enclosure, unsigned node) {
  if (node < enclosure.first_panel) {
    return node - enclosure.first_wall;
  }
  return node < enclosure.first_zone ? (unsigned)enclosure.panels[node - enclosure.first_panel].wall
                                     : enclosure.wall_count + AMBIENT_INLET;
}

// Which of `count` equal parts a share from 0 to 1 falls in.
INLINE unsigned part_at(real share, real count) {
  return (unsigned)lesser(positive_part(share * count), count - 1);
}

// These two take a point in the wall's own frame.
INLINE unsigned ring_at(GLOBAL const Shell *shell, point at) {
  const real share = (at.z - shell->low) / shell->length;
  return part_at(shell->wraps > 0 ? share - floor(share) : share, shell->along);
}

INLINE unsigned panel_at(GLOBAL const Shell *shell, point at) {
  if (shell->around == 1 && shell->along == 1) {
    return (unsigned)shell->first_panel;
  }
  const real turns =
      (atan2(at.y - shell->axis[1], at.x - shell->axis[0]) - shell->first_angle) / (2 * KD_PI);
  return (unsigned)shell->first_panel + ring_at(shell, at) * (unsigned)shell->around +
         part_at(turns - floor(turns), shell->around);
}

INLINE point in_frame_of(GLOBAL const Pose *pose, point in_world) {
  return pose_to_wall(pose, point_sub(in_world, point_at(pose->center)));
}

// The node that stands for a wall near a point.
INLINE unsigned node_on_wall(Enclosure enclosure, unsigned wall, GLOBAL const Pose *pose,
                             point in_world) {
  GLOBAL const Shell *shell = enclosure.shells + wall;
  return shell->around > 0 ? enclosure.first_panel + panel_at(shell, in_frame_of(pose, in_world))
                           : enclosure.first_wall + wall;
}

#endif
