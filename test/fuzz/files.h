/* Files from memory, in a program that is linked with --wrap=fopen, and what a refusal must be. */
#ifndef TEST_FUZZ_FILES_H
#define TEST_FUZZ_FILES_H

#include "fuzz/fuzz.h"
#include "scenario/error.h"

#define FILES_MAIN "input"

/* Until files_withdraw(), FILES_MAIN holds the bytes before the first form feed, and every other
 * path those after it. No real file is opened. */
void files_offer(const uint8_t *bytes, size_t size);
void files_withdraw(void);

/* One line that names FILES_MAIN, and that is safe on a terminal. */
void files_require_message(const scenario_error *error);

#endif
