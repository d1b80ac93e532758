/* libFuzzer's way in. The first argument, --target=NAME, is one that it leaves alone. */
#include "fuzz/fuzz.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const fuzz_target *target;

int LLVMFuzzerInitialize(const int *argc, char ***argv)
{
    static const char flag[] = "--target=";
    const char *first = *argc > 1 ? (*argv)[1] : "";
    target =
        strncmp(first, flag, strlen(flag)) == 0 ? fuzz_find_target(first + strlen(flag)) : NULL;
    if (!target) {
        (void)fprintf(stderr, "start with --target=NAME, for a folder of test/fuzz/inputs\n");
        exit(EXIT_FAILURE);
    }
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    target->run(bytes, size);
    return 0;
}
