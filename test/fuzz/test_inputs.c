/* Replays, without libFuzzer, the inputs that once broke a promise, and a few random ones. */
#include "fuzz/fuzz.h"
#include "support/suite.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_INPUT = 8192,
    RANDOM_INPUTS = 300,
    RANDOM_BYTES = 600
};

static glob_t inputs;

START_TEST(a_kept_input_breaks_no_promise)
{
    const char *path = inputs.gl_pathv[_i];
    char name[32];
    ck_assert_int_eq(sscanf(path, "test/fuzz/inputs/%31[^/]", name), 1);
    const fuzz_target *target = fuzz_find_target(name);
    ck_assert_msg(target, "%s: no such target", path);

    static uint8_t bytes[LONGEST_INPUT];
    FILE *file = fopen(path, "rb");
    ck_assert_ptr_nonnull(file);
    const size_t size = fread(bytes, 1, sizeof bytes, file);
    ck_assert_msg(feof(file), "%s is too long", path);
    (void)fclose(file);
    fuzz_name_input(path);
    target->run(bytes, size);
}
END_TEST

START_TEST(random_bytes_break_no_promise)
{
    uint64_t random = 1;
    for (int round = 0; round < RANDOM_INPUTS; round++) {
        uint8_t bytes[RANDOM_BYTES];
        for (size_t i = 0; i < sizeof bytes; i++) {
            bytes[i] = random_below(&random, 3) == 0 ? 0 : random_below(&random, 256);
        }
        (_i == 0 ? fuzz_decoder : fuzz_api)(bytes, sizeof bytes);
    }
}
END_TEST

START_TEST(there_are_kept_inputs)
{
    ck_assert_uint_gt(inputs.gl_pathc, 0);
}
END_TEST

void add_tests(TCase *tests)
{
    (void)glob("test/fuzz/inputs/*/*", 0, NULL, &inputs);
    tcase_add_test(tests, there_are_kept_inputs);
    tcase_add_loop_test(tests, a_kept_input_breaks_no_promise, 0, (int)inputs.gl_pathc);
    tcase_add_loop_test(tests, random_bytes_break_no_promise, 0, 2);
}
