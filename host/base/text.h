// Text as people save it: encodings, line ends, numbers and misspelt words.
#ifndef KD_BASE_TEXT_H
#define KD_BASE_TEXT_H

#include "base/files.h"

// Turns UTF-8, UTF-16, UTF-32 or Windows-1252 into UTF-8 without a byte-order mark, with \n for
// every line end and a plain space for every no-break space.
kd_status kd_text_decode(kd_arena *arena, const char *name, kd_bytes *text, kd_error *error);

// Cuts the next line off *cursor, in place. Returns NULL at the end.
char *kd_text_line(char **cursor);
char *kd_text_trim(char *text);
bool kd_is_space(char c);
bool kd_is_digit(char c);
// Whether the word is in a list such as "|a|b|", without regard to case.
bool kd_is_listed(const char *word, const char *list);

// Reads a finite decimal number with a point, whatever the locale, and moves *cursor past it.
bool kd_text_number(const char **cursor, double *value);

// The same for a number as typed: also 20_000, a Unicode minus, and `decimal` for the point.
bool kd_text_typed_number(const char **cursor, char decimal, double *value);

// Writes a cell of a CSV table so that it stays text: in quotes, and with an apostrophe in front
// if a spreadsheet would take it for a formula.
void kd_write_csv_text(FILE *stream, const char *text);
// Writes a comma and a cell for each number, with a decimal point whatever the locale. The cell of
// a number that is not finite is empty.
void kd_write_csv_numbers(FILE *stream, const double *values, size_t count, int digits);

// Looks for the word that a misspelt one was meant to be.
typedef struct {
  const char *word, *nearest;
  size_t distance;
  char all[400];
} kd_speller;

void kd_speller_offer(kd_speller *speller, const char *candidate);
// "did you mean 'x'?", or else the list of all that were offered.
const char *kd_speller_advice(kd_speller *speller);

#endif
