/* libFuzzer's way in. It leaves alone the flags with two dashes: --target=NAME, --cpu-seconds=N. */
#include "fuzz/fuzz.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static const fuzz_target *target;
static long cpu_seconds;

size_t LLVMFuzzerMutate(uint8_t *bytes, size_t size, size_t capacity);

static const char *value_of(char **arguments, const char *flag)
{
    for (; *arguments; arguments++) {
        if (strncmp(*arguments, flag, strlen(flag)) == 0) {
            return *arguments + strlen(flag);
        }
    }
    return "";
}

int LLVMFuzzerInitialize(const int *argc, char ***argv)
{
    (void)argc;
    target = fuzz_find_target(value_of(*argv, "--target="));
    cpu_seconds = strtol(value_of(*argv, "--cpu-seconds="), NULL, 10);
    if (!target) {
        (void)fprintf(stderr, "give --target=NAME, for decoder, api, scenario or import\n");
        exit(EXIT_FAILURE);
    }
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    target->run(bytes, size);
    /* libFuzzer's own limit is in wall time, of which a busy machine gives it only a part. */
    if (cpu_seconds > 0 && clock() / CLOCKS_PER_SEC >= cpu_seconds) {
        (void)raise(SIGUSR1); /* asks it to finish */
    }
    return 0;
}

size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t capacity, unsigned seed)
{
    mutant subject = {(char *)bytes, size, capacity, seed * UINT64_C(0x9e3779b97f4a7c15) | 1};
    const bool changed = target->mutate && seed % 4 != 0 && target->mutate(&subject);
    return changed && subject.size > 0 ? subject.size : LLVMFuzzerMutate(bytes, size, capacity);
}
