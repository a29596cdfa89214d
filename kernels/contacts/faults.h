// Tells the host that a step has gone wrong for a particle.
#ifndef KD_CONTACTS_FAULTS_H
#define KD_CONTACTS_FAULTS_H

#include "contacts/work.h"
#include "laws/faults.h"

// Of the faults in one tile, the one that the host could report: the first of the lowest id.
typedef struct {
  uint particle;
  int code; // FAULT_NONE while all is well
} Fault;

INLINE void note_fault(const Work *work, Fault *fault, uint particle, int code) {
  if (fault->code == FAULT_NONE ||
      id_of(work->particles, particle) < id_of(work->particles, fault->particle)) {
    fault->particle = particle;
    fault->code = code;
  }
}

// `fault_codes` has a place for each particle, and keeps its first fault. Several work-items may
// set *faulted, all to 1.
INLINE void publish_fault(Fault fault, global ushort *fault_codes, global uint *faulted) {
  if (fault.code != FAULT_NONE && fault_codes[fault.particle] == FAULT_NONE) {
    fault_codes[fault.particle] = (ushort)fault.code;
    *faulted = 1;
  }
}

#endif
