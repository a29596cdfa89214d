// What the sort moves. It compiles as C and as OpenCL C.
#ifndef KD_COMMON_SORT_ITEM_H
#define KD_COMMON_SORT_ITEM_H

typedef struct {
  unsigned key;   // what they are ordered by
  unsigned index; // of the thing that the item stands for
} SortItem;

#endif
