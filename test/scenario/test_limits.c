/* Large and hostile files. */
#include "scenario/file_limits.h"
#include "scenario/loading.h"
#include "scenario/text.h"
#include "support/suite.h"

#include <stdio.h>
#include <string.h>

static char storage[1 << 21];

static text_buffer begin(const char *head)
{
    text_buffer text = text_begin(storage, sizeof storage);
    text_add(&text, ONE_CELL "%s", head);
    return text;
}

static const char *nested(int depth)
{
    text_buffer text = begin("anchors: ");
    for (int i = 0; i < 2 * depth; i++) {
        text_add(&text, i < depth ? "[" : "]");
    }
    return storage;
}

START_TEST(nesting_has_a_limit)
{
    scenario loaded = must_load(nested(LIMIT_NESTING - 1));
    scenario_free(&loaded);
    must_refuse(nested(LIMIT_NESTING), "f:2: nested deeper than the limit of 32 levels");
    must_refuse(nested(200000), "nested deeper");
}
END_TEST

START_TEST(aliases_cannot_multiply_without_limit)
{
    text_buffer text = begin("anchors:\n- &a0 [x]\n");
    for (int i = 0; i < 64; i++) {
        text_add(&text, "- &a%d [*a%d, *a%d]\n", i + 1, i, i);
    }
    must_refuse(storage, "aliases and merges expand to more than the limit");

    text = begin("anchors:\n- &wide\n");
    for (int i = 0; i < LIMIT_MAPPING_KEYS; i++) {
        text_add(&text, "  %d: 0\n", i);
    }
    text_add(&text, "- <<: [");
    for (int i = 0; i < 1000; i++) {
        text_add(&text, "*wide, ");
    }
    text_add(&text, "]\n");
    must_refuse(storage, "aliases and merges expand to more than the limit");
}
END_TEST

START_TEST(values_keys_and_directives_have_limits)
{
    text_buffer text = begin("name: ");
    text_add(&text, "%0*d", LIMIT_SCALAR_BYTES + 1, 0);
    must_refuse(storage, "f:2: a value is longer than the limit");

    text = begin("anchors:\n");
    for (int i = 0; i <= LIMIT_MAPPING_KEYS; i++) {
        text_add(&text, "  k%d: 0\n", i);
    }
    must_refuse(storage, "a mapping has more than the limit");

    text = text_begin(storage, sizeof storage);
    for (int i = 0; i <= LIMIT_DIRECTIVES; i++) {
        text_add(&text, "%%TAG !t%d! tag:\n", i);
    }
    must_refuse(storage, "%TAG directives");
}
END_TEST

START_TEST(many_ues_and_events_load)
{
    enum {
        COUNT = 10000
    };
    text_buffer text = begin("ues: {rnti: 100, transmissionMode: 2, count: 10000}\nevents:\n");
    for (int i = 0; i < COUNT; i++) {
        text_add(&text, "- &e%d {tti: %d, rnti: %d, pucch: 0101}\n", i, i, 100 + i);
    }
    scenario loaded = must_load(storage);
    ck_assert_uint_eq(loaded.n_ues, COUNT);
    ck_assert_uint_eq(loaded.n_events, COUNT);
    scenario_free(&loaded);
}
END_TEST

static void check_message(const scenario_error *error)
{
    ck_assert_msg(strncmp(error->message, "f:", 2) == 0, "%s", error->message);
    uint32_t character;
    for (const char *at = error->message; *at;) {
        at += text_next(at, &character);
        if (text_is_control(character)) {
            ck_abort_msg("a control character in: %s", error->message);
        }
    }
}

/* Under the sanitizers this also looks for leaks on the paths that fail. */
START_TEST(a_damaged_file_loads_or_gets_a_printable_message)
{
    static const char *const paths[] = {"conf/csi-processes.yaml", "conf/csi-aggregation.yaml",
                                        "conf/csi-recovery.yaml"};
    static const char noise[] = "{}[]:,-&*<#~'\"\n 0123456789\xE9\x1B";
    FILE *file = fopen(paths[_i], "rb");
    ck_assert_ptr_nonnull(file);
    char original[4096];
    size_t size = fread(original, 1, sizeof original, file);
    fclose(file);

    uint64_t random = 1;
    int n_loaded = 0, n_refused = 0;
    for (int round = 0; round < 200; round++) {
        memcpy(storage, original, size);
        for (int edit = 0; edit <= round % 3; edit++) {
            storage[random_below(&random, size)] = noise[random_below(&random, sizeof noise)];
        }
        scenario loaded;
        scenario_error error;
        if (scenario_parse("f", storage, size, &loaded, &error)) {
            n_loaded++;
            scenario_free(&loaded);
        } else {
            n_refused++;
            check_message(&error);
        }
    }
    ck_assert(n_loaded > 0 && n_refused > 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, nesting_has_a_limit);
    tcase_add_test(tests, aliases_cannot_multiply_without_limit);
    tcase_add_test(tests, values_keys_and_directives_have_limits);
    tcase_add_test(tests, many_ues_and_events_load);
    tcase_add_loop_test(tests, a_damaged_file_loads_or_gets_a_printable_message, 0, 3);
}
