#include "fuzz/fuzz.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const fuzz_target targets[] = {
    {"decoder", fuzz_decoder, NULL},
    {"api", fuzz_api, NULL},
    {"scenario", fuzz_scenario, mutate_yaml},
    {"import", fuzz_import, mutate_json},
};

const fuzz_target *fuzz_find_target(const char *name)
{
    for (size_t i = 0; i < sizeof targets / sizeof targets[0]; i++) {
        if (strcmp(name, targets[i].name) == 0) {
            return &targets[i];
        }
    }
    return NULL;
}

static const char *input_name = "the input";

void fuzz_name_input(const char *name)
{
    input_name = name;
}

void fuzz_fail(const char *file, int line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)fprintf(stderr, "%s:%d: %s breaks a promise: ", file, line, input_name);
    (void)vfprintf(stderr, format, arguments);
    (void)fputc('\n', stderr);
    va_end(arguments);
    abort();
}
