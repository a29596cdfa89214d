// What every pair needs. It is an argument of the kernels, which a GPU reads without a load and
// without a register. It compiles as C and as OpenCL C.
#ifndef KD_CONTACTS_LAYOUT_H
#define KD_CONTACTS_LAYOUT_H

#include "laws/touch.h"

#define AS_REAL_FIELD(name) real name;
typedef struct {
  real fraction_unit[3]; // m: see particles/space.h
  struct {
    PAIR_CONSTANTS(AS_REAL_FIELD)
  } first_law; // the only one between particles, if there is one material
} PairConstants;

#endif
