/* One line on standard error that tells how far a long run has come. It shows only on a terminal,
 * and only after a second. */
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct progress {
    bool on_terminal, shown;
    uint64_t done, total; /* subframes */
    double began_s, next_s;
} progress;

progress progress_begin(uint64_t total_subframes);
void progress_advance(progress *line, uint64_t subframes);

/* Wipes the line. */
void progress_end(progress *line);

#endif
