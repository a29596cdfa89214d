// The choice of laws. On the device these are constants, so a law that is off costs nothing.
#ifndef KD_LAWS_SWITCHES_H
#define KD_LAWS_SWITCHES_H

// In the order of the words in the key table. Contact dynamics sets NORMAL_RIGID.
enum { NORMAL_HERTZ, NORMAL_LINEAR, NORMAL_RIGID };
enum { TANGENTIAL_NONE, TANGENTIAL_SPRING, TANGENTIAL_VISCOUS };
enum { ROLLING_NONE, ROLLING_CONSTANT, ROLLING_SPRING };
enum { COHESION_NONE, COHESION_JKR, COHESION_BRIDGE };
enum { CONDUCTION_NONE, CONDUCTION_HERTZ, CONDUCTION_OVERLAP, CONDUCTION_AREA, CONDUCTION_PIPE };
enum { REACTION_FIRST_ORDER, REACTION_SHRINKING_CORE, REACTION_NONE };
enum { METHOD_VERLET, METHOD_EULER, METHOD_GEAR, METHOD_CONTACT_DYNAMICS };

#define SWITCHES(X)                                                                                \
  X(ellipses)                                                                                      \
  X(gear)                                                                                          \
  X(normal)                                                                                        \
  X(tangential)                                                                                    \
  X(rolling)                                                                                       \
  X(cohesion)                                                                                      \
  X(two_frictions) /* static and dynamic friction differ for some pair */                          \
  X(softening)                                                                                     \
  X(drives) /* some wall is driven by a force */                                                   \
  X(heat)                                                                                          \
  X(conduction)                                                                                    \
  X(dissipation)                                                                                   \
  X(network)     /* the heat network gives particles power: see links.h */                         \
  X(composition) /* particles have moisture or a reaction; these change only with a network */     \
  X(conductivity_tables)                                                                           \
  X(capacity_tables)

#define AS_SWITCH_FIELD(name) int name;
typedef struct {
  SWITCHES(AS_SWITCH_FIELD)
} Switches;

// Whether bodies act on each other across a gap.
#define ACTS_ACROSS_GAPS(on) ((on).normal == NORMAL_RIGID || (on).cohesion != COHESION_NONE)

// Heat is tallied in one account for each wall, and in these after them. The first two repeat parts
// of the walls' accounts.
enum {
  ACCOUNT_GAS_GAP,
  ACCOUNT_WALL_RADIATION,
  ACCOUNT_CONVECTION,
  ACCOUNT_RADIATION,
  ACCOUNT_SOURCES,
  ACCOUNT_DISSIPATION,
  MECHANISMS
};
// How many of them a step adds to. The heat network keeps its own.
#define ACCOUNT_COUNT(on, walls) (((on).heat ? (walls) : 0) + ((on).dissipation ? MECHANISMS : 0))

#endif
