/*
 * A file that appears whole or not at all. It is written under another name in the same folder and
 * then renamed, so a failure or an interrupt leaves what was there before.
 */
#ifndef CLI_OUTPUT_FILE_H
#define CLI_OUTPUT_FILE_H

#include "scenario/error.h"

#include <stdio.h>

typedef struct output_file {
    FILE *stream;     /* NULL unless it is open */
    const char *name; /* for messages */
    char *target, *draft;
} output_file;

/* Whether the name is "-", or leads to the file or pipe that standard output goes to. */
bool output_file_is_stdout(const char *name);

/* Standard output, a pipe and a device are written as they are. At most two files may be open at a
 * time, and on one thread. Release it also after a failure. */
bool output_file_open(output_file *file, const char *name, scenario_error *error);

/* False once a write has failed. Call it before anything else can change errno. */
bool output_file_check(const output_file *file, scenario_error *error);

/* Closing finishes the draft, and committing then gives it its name. Close all files before the
 * first is committed, so that a full disk replaces none. Both do nothing to a zeroed struct. */
bool output_file_close(output_file *file, scenario_error *error);
bool output_file_commit(output_file *file, scenario_error *error);

/* Removes the draft, unless it was committed. */
void output_file_release(output_file *file);

/* Whether two names lead to the same regular file, or would once it is made. */
bool output_file_is_same(const char *one, const char *other);

#endif
