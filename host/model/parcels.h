// Coarse grains.
#ifndef KD_MODEL_PARCELS_H
#define KD_MODEL_PARCELS_H

#include "model/model.h"

// Warns if the bed is only a few parcels deep.
void kd_warn_of_parcels(const kd_model *model, kd_warnings *warnings);

#endif
