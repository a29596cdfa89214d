// Tells the history of a contact that is still there from what an earlier one left in its slot.
//
// The generation is a count that rises with every step and every rebuild. The fourth number of a
// history's first record is a tag: the generation that the history is for, with a minus sign while
// the contact slides. A history with any other tag counts as zero, so no step has to clear the
// slots of contacts that have ended. These are macros so that they serve for reals and for lanes.
#ifndef KD_NEIGHBOURS_GENERATION_H
#define KD_NEIGHBOURS_GENERATION_H

#define HISTORY_TAG(generation, sliding) ((sliding) ? -(generation) : (generation))
#define TAG_IS_OF(tag, generation) (((tag) == (generation)) | ((tag) == -(generation)))
#define TAG_SLIDES(tag) ((tag) < 0)

#endif
