/* Why a file or a command line was refused. */
#ifndef SCENARIO_ERROR_H
#define SCENARIO_ERROR_H

#include <stdint.h>

typedef struct scenario_error {
    uint32_t line; /* from 1; 0 if no one line is at fault */
    /* "FILE:LINE: KEY: what is wrong and what is allowed", on one line and safe on a terminal. */
    char message[1536];
} scenario_error;

#endif
