// Cuts the text of a table into records and cells, with quotes as in RFC 4180.
#ifndef KD_READERS_CELLS_H
#define KD_READERS_CELLS_H

#include <stddef.h>

enum { KD_MOST_CELLS = 256 };

// In both, a `separator` of ' ' stands for any run of white space.

// The length of the record that starts here. A line end within quotes is part of it. Adds those to
// *line_ends, and returns (size_t)-1 if a quote is never closed.
size_t kd_record_length(const char *text, char separator, int *line_ends);
// Cuts a record up in place, and takes the quotes and blanks off its cells. Returns the number of
// cells up to the last that is not empty.
size_t kd_split_cells(char *record, char separator, char *cells[KD_MOST_CELLS]);

#endif
