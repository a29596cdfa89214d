// Conduction within a wall that holds heat, its heater, and its losses to the outside.
//
// A column is solved as a ladder of conductances from the outside in. That takes no difference of
// large numbers, so floats do for any step.
#ifndef KD_LAWS_SHELL_H
#define KD_LAWS_SHELL_H

#include "laws/grey_gas.h"

// What the back ends find for a panel in the course of a heat step.
typedef struct {
  real conductance; // W/K of its links
  real to_others;   // the same without those to its own wall
  real power;       // W from its links, at the present temperatures
  real admittance;  // W/K that its column opposes to a shift of the face
  real drive;       // W that the column gives to the face if that does not shift
  real intake, from_gas, from_held, loss; // W over the step; the first is from all links
} PanelHeat;

typedef struct {
  int count;
  real capacity[MOST_SUBLAYERS]; // J/K
  real onward[MOST_SUBLAYERS];   // W/K to the next sublayer, or from the last to the outside
  real power[MOST_SUBLAYERS];    // W
} Column;

INLINE GLOBAL const Shell *shell_of(Enclosure enclosure, unsigned panel) {
  return enclosure.shells + (int)enclosure.panels[panel].wall;
}

INLINE bool has_column(Enclosure enclosure, unsigned panel) {
  return shell_of(enclosure, panel)->sublayer_count > 0;
}

// Whether a node is a held wall, a panel of one, or the surroundings.
INLINE bool is_given(Enclosure enclosure, unsigned node) {
  return node >= enclosure.first_wall && node < enclosure.first_zone &&
         (node < enclosure.first_panel || !has_column(enclosure, node - enclosure.first_panel));
}

// Whether the other end of a panel's link lies off its wall. Both are nodes.
INLINE bool is_elsewhere(Enclosure enclosure, unsigned own, unsigned other) {
  return other < enclosure.first_wall ||
         held_node_behind(enclosure, other) != held_node_behind(enclosure, own);
}

INLINE GLOBAL WallNode *nodes_of(Enclosure enclosure, EnclosureState state, unsigned panel) {
  return state.nodes + (int)enclosure.panels[panel].first_node;
}

INLINE real node_excess(WallNode a, WallNode b) {
  return (a.temperature - b.temperature) + (a.temperature_low - b.temperature_low);
}

// W/m2/K, by convection and radiation together.
INLINE real outside_coefficient(Enclosure enclosure, GLOBAL const Shell *shell, real outer) {
  return shell->outside > 0
             ? table_at(enclosure.tables + (int)shell->outside_table, outer) +
                   shell->outside_emissivity * black_coefficient(outer, shell->outside)
             : 0;
}

// For `area` of the shell. The powers are those of conduction through it and of its losses.
INLINE void describe_column(Enclosure enclosure, GLOBAL const Shell *shell, real area,
                            const WallNode *nodes, Column *column) {
  GLOBAL const Sublayer *sublayers = enclosure.sublayers + (int)shell->first_sublayer;
  const int last = (int)shell->sublayer_count - 1;
  const WallNode outside = {shell->outside, 0, 0};
  real resistance_beyond = 0;
  column->count = last + 1;
  for (int k = last; k >= 0; k--) {
    const real temperature = nodes[k].temperature;
    const real resistivity =
        1 / table_at(enclosure.tables + (int)sublayers[k].conductivities, temperature);
    column->capacity[k] =
        area * sublayers[k].mass *
        table_at(enclosure.tables + (int)sublayers[k].specific_heats, temperature);
    column->onward[k] =
        k == last ? area * shell->outer_area * outside_coefficient(enclosure, shell, temperature)
                  : area / (sublayers[k].outward * resistivity + resistance_beyond);
    resistance_beyond = sublayers[k].inward * resistivity;
    const real flow = column->onward[k] * node_excess(nodes[k], k == last ? outside : nodes[k + 1]);
    column->power[k] = -flow;
    if (k < last) {
      column->power[k + 1] += flow;
    }
  }
}

INLINE void load_column(Enclosure enclosure, EnclosureState state, unsigned panel, Column *column) {
  GLOBAL const Shell *shell = shell_of(enclosure, panel);
  WallNode nodes[MOST_SUBLAYERS];
  for (int k = 0; k < (int)shell->sublayer_count; k++) {
    nodes[k] = nodes_of(enclosure, state, panel)[k];
  }
  describe_column(enclosure, shell, enclosure.panels[panel].area, nodes, column);
}

// The panel that lies `side` of this one: 0 and 1 around, 2 and 3 along. At an end it is the same.
INLINE unsigned panel_beside(GLOBAL const Shell *shell, unsigned panel, int side) {
  const int around = (int)shell->around;
  const int along = (int)shell->along;
  const int own = (int)panel - (int)shell->first_panel;
  const int step = side % 2 ? 1 : -1;
  const int ring = own / around + (side < 2 ? 0 : step);
  const int place = (own % around + (side < 2 ? step : 0) + around) % around;
  const bool ends = shell->wraps == 0 && (ring < 0 || ring == along);
  return ends ? panel
              : (unsigned)((int)shell->first_panel + (ring + along) % along * around + place);
}

// What a panel's column is doing, for the choice of the step.
typedef struct {
  real face_capacity, capacity; // J/K
  real face_power, power;       // W, without its links and the heater
} ColumnOutlook;

// Leaves each sublayer its present power from within the wall. Conduction from panel to panel is
// explicit, and model/heat_step.c keeps the step short enough for it.
INLINE ColumnOutlook assess_column(Enclosure enclosure, EnclosureState state, unsigned panel) {
  GLOBAL const Shell *shell = shell_of(enclosure, panel);
  GLOBAL const Sublayer *sublayers = enclosure.sublayers + (int)shell->first_sublayer;
  GLOBAL WallNode *nodes = nodes_of(enclosure, state, panel);
  Column column;
  load_column(enclosure, state, panel, &column);
  for (int side = 0; side < 4; side++) {
    GLOBAL const WallNode *beside = nodes_of(enclosure, state, panel_beside(shell, panel, side));
    for (int k = 0; beside != nodes && k < column.count; k++) {
      const WallNode own = {nodes[k].temperature, nodes[k].temperature_low, 0};
      const WallNode other = {beside[k].temperature, beside[k].temperature_low, 0};
      column.power[k] += (side < 2 ? sublayers[k].around : sublayers[k].along) *
                         table_at(enclosure.tables + (int)sublayers[k].conductivities,
                                  (own.temperature + other.temperature) / 2) *
                         node_excess(other, own);
    }
  }
  ColumnOutlook outlook = {0, 0, 0, 0};
  for (int k = column.count - 1; k >= 0; k--) {
    nodes[k].power = outlook.face_power = column.power[k];
    outlook.face_capacity = column.capacity[k];
    outlook.capacity += column.capacity[k];
    outlook.power += column.power[k];
  }
  return outlook;
}

typedef struct {
  real rate, heating; // 1/s and K/s, as in kd_heat_outlook
} PanelPace;

INLINE PanelPace pace_of_panel(ColumnOutlook column, PanelHeat heat) {
  const PanelPace pace = {heat.conductance / column.face_capacity,
                          greater(fabs(column.face_power + heat.power) / column.face_capacity,
                                  fabs(column.power + heat.power) / column.capacity)};
  return pace;
}

// What each sublayer, with all that lie beyond it, opposes to a shift and gives without one.
typedef struct {
  real admittance[MOST_SUBLAYERS], drive[MOST_SUBLAYERS];
} Ladder;

// For an implicit step of 1 / `pace` seconds. A pace of 0 gives the steady state.
INLINE void climb_ladder(const Column *column, real pace, Ladder *ladder) {
  real admittance = 0;
  real drive = 0;
  for (int k = column->count - 1; k >= 0; k--) {
    const bool last = k == column->count - 1;
    const real passed = last ? 0 : column->onward[k] / (column->onward[k] + admittance);
    admittance = column->capacity[k] * pace + (last ? column->onward[k] : passed * admittance);
    drive = column->power[k] + passed * drive;
    ladder->admittance[k] = admittance;
    ladder->drive[k] = drive;
  }
}

INLINE void descend_ladder(const Column *column, const Ladder *ladder, real face_shift,
                           real *shifts) {
  shifts[0] = face_shift;
  for (int k = 1; k < column->count; k++) {
    shifts[k] = (ladder->drive[k] + column->onward[k - 1] * shifts[k - 1]) /
                (ladder->admittance[k] + column->onward[k - 1]);
  }
}

// Follows assess_column. `figures` are those of the heat step, and have the power of each heater.
INLINE void load_heated_column(Enclosure enclosure, EnclosureState state, unsigned panel,
                               GLOBAL const real *figures, Column *column) {
  const real heater =
      figures[first_figure_of((unsigned)enclosure.panels[panel].wall) + SHELL_HEATER];
  const real share = enclosure.panels[panel].area / shell_of(enclosure, panel)->area;
  load_column(enclosure, state, panel, column);
  for (int k = 0; k < column->count; k++) {
    column->power[k] =
        nodes_of(enclosure, state, panel)[k].power + (k == column->count - 1 ? heater * share : 0);
  }
}

// Makes the hot face a node like any other, for flows that are worked out after `lead` seconds.
INLINE void condense_column(Enclosure enclosure, EnclosureState state, unsigned panel,
                            GLOBAL const real *figures, real lead, GLOBAL PanelHeat *heat) {
  Column column;
  Ladder ladder;
  load_heated_column(enclosure, state, panel, figures, &column);
  climb_ladder(&column, 1 / lead, &ladder);
  heat->admittance = ladder.admittance[0];
  heat->drive = ladder.drive[0];
}

// `pull` is the sum over its links of the conductance times the shift at the other end.
INLINE real relaxed_face(GLOBAL const PanelHeat *heat, real pull) {
  return (heat->drive + heat->power + pull) / (heat->admittance + heat->conductance);
}

// Leaves each sublayer its mean power over the step, given the face's intake. The method is
// Alexander's of two implicit stages: of second order, and thin sublayers do not ring.
INLINE void step_column(Enclosure enclosure, EnclosureState state, unsigned panel,
                        GLOBAL const real *figures, real duration, GLOBAL PanelHeat *heat) {
  const real gamma = REAL(0.2928932188134524);
  const real pace = 1 / (gamma * duration);
  GLOBAL WallNode *nodes = nodes_of(enclosure, state, panel);
  Column column;
  Ladder ladder;
  real shifts[MOST_SUBLAYERS] = {0};
  load_heated_column(enclosure, state, panel, figures, &column);
  const int last = column.count - 1;
  if (last < 0) { // a panel that is held
    return;
  }
  const WallNode outside = {shell_of(enclosure, panel)->outside, 0, 0};
  real outer = node_excess(nodes[last], outside);
  column.power[0] += heat->intake;
  for (int stage = 0; stage < 2; stage++) {
    climb_ladder(&column, pace, &ladder);
    descend_ladder(&column, &ladder, ladder.drive[0] / ladder.admittance[0], shifts);
    outer += (stage == 0 ? 1 - gamma : gamma) * shifts[last];
    for (int k = 0; k <= last; k++) {
      column.power[k] += (1 - gamma) / gamma * column.capacity[k] * pace * shifts[k];
      nodes[k].power = column.capacity[k] * shifts[k] / duration;
    }
  }
  heat->loss = column.onward[last] * outer;
}

INLINE void warm_column(Enclosure enclosure, EnclosureState state, unsigned panel, real seconds) {
  GLOBAL const Shell *shell = shell_of(enclosure, panel);
  GLOBAL const Sublayer *sublayers = enclosure.sublayers + (int)shell->first_sublayer;
  GLOBAL WallNode *nodes = nodes_of(enclosure, state, panel);
  for (int k = 0; k < (int)shell->sublayer_count; k++) {
    const real before = nodes[k].temperature;
    const real enthalpy =
        nodes[k].power * seconds / (enclosure.panels[panel].area * sublayers[k].mass);
    const real rise =
        temperature_rise(enclosure.tables + (int)sublayers[k].specific_heats, before, enthalpy) +
        nodes[k].temperature_low;
    nodes[k].temperature = before + rise;
    nodes[k].temperature_low = rise - (nodes[k].temperature - before);
  }
}

// Runs the statement that follows for each panel of a shell.
#define FOR_PANELS(panel, shell)                                                                   \
  for (unsigned panel = (unsigned)(shell)->first_panel;                                            \
       (panel) < (unsigned)((shell)->first_panel + (shell)->around * (shell)->along); (panel)++)

// Sublayer k of all panels: their mean temperature, and the sum of their powers.
INLINE WallNode mean_sublayer(Enclosure enclosure, EnclosureState state, GLOBAL const Shell *shell,
                              int k) {
  const WallNode first = nodes_of(enclosure, state, (unsigned)shell->first_panel)[k];
  WallNode mean = {0, 0, 0};
  real excess = first.temperature_low;
  FOR_PANELS(panel, shell) {
    const WallNode node = nodes_of(enclosure, state, panel)[k];
    excess += node_excess(node, first) * (enclosure.panels[panel].area / shell->area);
    mean.power += node.power;
  }
  mean.temperature = first.temperature + excess;
  mean.temperature_low = excess - (mean.temperature - first.temperature);
  return mean;
}

// A thermostat gives what the shell is losing, and brings the face to the set point in the time
// that heat takes to cross the shell. So it settles without overshoot or offset.
INLINE real heater_power(Enclosure enclosure, EnclosureState state, unsigned wall,
                         GLOBAL const PanelHeat *heats, real most, real set_point, real duration) {
  GLOBAL const Shell *shell = enclosure.shells + wall;
  if (shell->has_thermostat == 0) {
    return most;
  }
  real demand = 0;
  real to_others = 0;
  FOR_PANELS(panel, shell) {
    demand -= heats[panel].power;
    to_others += heats[panel].to_others;
  }
  for (int k = 0; k < (int)shell->sublayer_count; k++) {
    demand -= mean_sublayer(enclosure, state, shell, k).power;
  }
  const real gain = enclosure.laws->travels > 0
                        ? to_others / 2
                        : shell->capacity / greater(shell->diffusion_time, duration);
  const WallNode wanted = {set_point, 0, 0};
  const real shortfall = node_excess(wanted, mean_sublayer(enclosure, state, shell, 0));
  return lesser(positive_part(demand + gain * shortfall), most);
}

// A slice that travels meets lining that is in its steady state. So only the swing of each panel
// about the mean keeps its heat capacity. The mean is made the steady profile, whose face moves
// until it passes on what it takes in. What it has kept meanwhile it owes, and gives back within a
// window. Follows step_column, and returns the W that this takes out of the slice.
INLINE real leave_lining_behind(Enclosure enclosure, EnclosureState state, unsigned wall,
                                PanelHeat whole, real heater, real duration) {
  GLOBAL const Shell *shell = enclosure.shells + wall;
  WallNode means[MOST_SUBLAYERS] = {{0, 0, 0}};
  real shifts[MOST_SUBLAYERS] = {0};
  Column column;
  Ladder ladder;
  for (int k = 0; k < (int)shell->sublayer_count; k++) {
    means[k] = mean_sublayer(enclosure, state, shell, k);
  }
  describe_column(enclosure, shell, shell->area, means, &column);
  if (column.count < 1) {
    return 0;
  }
  column.power[column.count - 1] += heater;
  climb_ladder(&column, 0, &ladder);
  const real surplus = whole.intake + ladder.drive[0];
  const real stiffness = whole.to_others + ladder.admittance[0];
  state.owed[wall] += surplus * duration;
  const real repaid = state.owed[wall] / enclosure.laws->travels;
  descend_ladder(&column, &ladder, stiffness > 0 ? (surplus + repaid) / stiffness : 0, shifts);
  real left = 0;
  for (int k = 0; k < column.count; k++) {
    const real added = column.capacity[k] * shifts[k] / duration - means[k].power;
    FOR_PANELS(panel, shell) {
      nodes_of(enclosure, state, panel)[k].power +=
          added * (enclosure.panels[panel].area / shell->area);
    }
    left -= added;
  }
  return left;
}

// Ends the heat step of a shell. `figures` are its SHELL_FIGURES, and have the heater's power.
INLINE void finish_shell(Enclosure enclosure, EnclosureState state, unsigned wall,
                         GLOBAL const PanelHeat *heats, real duration, GLOBAL real *figures) {
  GLOBAL const Shell *shell = enclosure.shells + wall;
  PanelHeat whole = {0, 0, 0, 0, 0, 0, 0, 0, 0};
  FOR_PANELS(panel, shell) {
    whole.to_others += heats[panel].to_others;
    whole.intake += heats[panel].intake;
    whole.from_gas += heats[panel].from_gas;
    whole.from_held += heats[panel].from_held;
    whole.loss += heats[panel].loss;
  }
  figures[SHELL_LOSS] = whole.loss;
  figures[SHELL_FROM_GAS] = whole.from_gas;
  figures[SHELL_FROM_HELD] = whole.from_held;
  figures[SHELL_FACE] = mean_sublayer(enclosure, state, shell, 0).temperature;
  figures[SHELL_OUTER] =
      mean_sublayer(enclosure, state, shell, (int)shell->sublayer_count - 1).temperature;
  figures[SHELL_LEFT_BEHIND] =
      enclosure.laws->travels > 0
          ? leave_lining_behind(enclosure, state, wall, whole, figures[SHELL_HEATER], duration)
          : 0;
}

#endif
