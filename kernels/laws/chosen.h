// The laws that this program was built for, from the SWITCH_ defines that the host gives.
#ifndef KD_LAWS_CHOSEN_H
#define KD_LAWS_CHOSEN_H

#include "common/portable.h"

#include "laws/switches.h"

#define AS_SWITCH_VALUE(name) SWITCH_##name,
#define ON ((Switches){SWITCHES(AS_SWITCH_VALUE)})

#endif
