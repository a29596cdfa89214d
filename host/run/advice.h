// Notes on a case that is valid, but may not be what its author wants.
#ifndef KD_RUN_ADVICE_H
#define KD_RUN_ADVICE_H

#include "scene/scene.h"

// Says which stages would take hours, and could be replayed.
kd_status kd_note_long_stages(const kd_scene *scene, kd_warnings *notes, kd_error *error);
// Says which materials seem to conduct through contacts that a lowered modulus has inflated.
void kd_note_soft_conduction(const kd_case *the_case, kd_warnings *notes);

#endif
