// The laws that this program was built for.
#ifndef KD_LAWS_CHOSEN_H
#define KD_LAWS_CHOSEN_H

#include "common/portable.h"

#include "laws/switches.h"

#define AS_SWITCH_VALUE(name) SWITCH_##name,
#define ON ((Switches){SWITCHES(AS_SWITCH_VALUE)})

#define HAS_SPRINGS (SWITCH_tangential == TANGENTIAL_SPRING || KEEPS_ROLL(ON))

// A work-group's ledger has the heat accounts, then the push on each wall if any is driven.
#define LEDGER (ACCOUNTS + (SWITCH_drives ? WALLS : 0))

#endif
