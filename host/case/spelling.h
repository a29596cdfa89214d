// Takes a unit apart as people type it, into words and their powers.
#ifndef KD_CASE_SPELLING_H
#define KD_CASE_SPELLING_H

#include "base/error.h"

enum { KD_MOST_UNIT_WORDS = 8, KD_UNIT_WORD_SIZE = 32 };

typedef struct {
  struct kd_unit_word {
    char text[KD_UNIT_WORD_SIZE];
    int power;
  } words[KD_MOST_UNIT_WORDS];
  size_t count;
} kd_spelling;

// Everything after a slash or "per" divides, as engineers mean it: J/kg K is J/(kg K). A
// temperature scale becomes one word, however it was written: K, degC, degF or degR. With `unglue`,
// a word that can be read as several common symbols is: mK is then m K. Returns false if this is no
// unit.
bool kd_spelling_read(const char *text, bool unglue, kd_spelling *spelling);

#endif
