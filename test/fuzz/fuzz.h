/* The fuzzing targets. Each takes any bytes, and aborts if a promise of the product is broken. */
#ifndef TEST_FUZZ_FUZZ_H
#define TEST_FUZZ_FUZZ_H

#include "fuzz/mutate.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct fuzz_target {
    const char *name; /* also of its folder in test/fuzz/inputs */
    void (*run)(const uint8_t *bytes, size_t size);
    bool (*mutate)(mutant *subject); /* NULL if libFuzzer's own mutations will do */
} fuzz_target;

/* NULL if there is none of this name. */
const fuzz_target *fuzz_find_target(const char *name);

void fuzz_decoder(const uint8_t *bytes, size_t size);
void fuzz_api(const uint8_t *bytes, size_t size);
void fuzz_scenario(const uint8_t *bytes, size_t size);
void fuzz_import(const uint8_t *bytes, size_t size);

/* For the message of a failure. */
void fuzz_name_input(const char *name);

_Noreturn void fuzz_fail(const char *file, int line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#define FAIL(...) fuzz_fail(__FILE__, __LINE__, __VA_ARGS__)
#define REQUIRE(condition) ((condition) ? (void)0 : FAIL("%s", #condition))

#endif
