/* Reading a recorded channel from CSV, however it was saved. */
#include "scenario/source.h"
#include "scenario/trace.h"
#include "support/suite.h"

#include <stdlib.h>
#include <string.h>

static arena memory;
static scenario_error error;

static void free_memory(void)
{
    arena_free(&memory);
}

static bool parse(const char *bytes, size_t size, trace_request request, trace_contents *out)
{
    source text;
    request.name = "f";
    if (!source_decode(request.name, bytes, size, &text, &error)) {
        return false;
    }
    const bool parsed = trace_parse(&request, text.bytes, &memory, out, &error);
    free(text.bytes);
    return parsed;
}

static trace_contents must_parse(const char *text, trace_request request)
{
    trace_contents out;
    ck_assert_msg(parse(text, strlen(text), request, &out), "%s", error.message);
    return out;
}

#define CHECK_VALUES(series, ...)                                                                  \
    do {                                                                                           \
        const int16_t wanted[] = {__VA_ARGS__};                                                    \
        ck_assert_uint_eq((size_t)(series)->n_rows *(series)->n_bands, COUNT_OF(wanted));          \
        ck_assert_mem_eq((series)->values, wanted, sizeof wanted);                                 \
    } while (0)

static const char *const spellings[] = {
    "time_ms,sinr_db\n0,12.5\n250,-3.25\n",
    "\xEF\xBB\xBFtti,snr\r\n1000,12.5\r\n1250,-3.25",
    "time_s,sinr\r0,12.5\r0.25,-3.25\r",
    "Time (s);SINR [dB]\n0;12,5\n0,250;-3,25\n",
    "time_s,sinr_db\n0,\"12,5\"\n\"0,25\",\"-3,25\"\n",
    "tti\tsinr_db\n 0\t 12.5\n250\t\u22123.25\n",
    "Drive test, SINR\n\nsinr_db,time_ms,\n12.5,0,\n,,\n-3.25,250,\n",
    "# time_ms,sinr_db\n0,1.25e1\n#100,7\n# TODO, more\n250,-3.25\n",
    "tti,place,cqi,sinr_db\n0,\"Caf\xE9, \"\"A\"\"\nB\",9,12.5\n250,,2,-3.25\n",
};

static void check_spelled(const trace_contents *read)
{
    ck_assert_int_eq(read->quantity, TRACE_SINR);
    CHECK_VALUES(read->series, 1250, -325);
    ck_assert_uint_eq(read->series->times_ms[1], 250);
    ck_assert_uint_eq(read->series->length_ms, 500);
}

START_TEST(every_spelling_gives_the_same_trace)
{
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        const trace_contents read = must_parse(spellings[i], (trace_request){0});
        check_spelled(&read);
    }
    char utf16[128] = "\xFF\xFE";
    const size_t length = strlen(spellings[0]);
    for (size_t i = 0; i < length; i++) {
        utf16[2 + 2 * i] = spellings[0][i];
    }
    trace_contents read;
    ck_assert(parse(utf16, 2 + 2 * length, (trace_request){0}, &read));
    check_spelled(&read);
}
END_TEST

START_TEST(what_is_doubtful_is_refused_with_its_line_and_cause)
{
    static const char *const cases[][2] = {
        {"", "no header row"},
        {"tti,cqi\n", "no row has a value"},
        {"time,cqi\n0,1\n", "f:1: the time has no unit"},
        {"cqi\n1\n", "f:1: the rows have no time"},
        {"tti,sinr,snr\n", "columns 2 (sinr) and 3 (snr) give the same thing"},
        {"tti,cqi_0,cqi_2\n", "none for subband 1"},
        {"tti,cqi\n0,16\n", "f:2: cqi: \"16\" is not from 0 to 15"},
        {"tti,sinr\n0,7 dB\n", "f:2: sinr: \"7 dB\" is not a plain number"},
        {"tti,sinr\n0,12,5\n", "decimal commas need quotes or semicolons"},
        {"tti;sinr\n0;1,5\n1;2.5\n", "f:3: sinr: \"2.5\" has another decimal mark than line 2"},
        {"tti;cqi\n1.000;5\n", "thousands separator"},
        {"tti,cqi,note\n0,5,a\n1,1", "f:3: the row has 2 of the header's 3 fields"},
        {"tti,cqi\n0,\"5\n", "f:2: a quote is opened and never closed"},
        {"tti,cqi\n10239,5\n0,5\n", "f:3: the time is before that of line 2"},
        {"tti,cqi\n0,5\n1e300,5\n", "f:3: more than the limit"},
        {"tti,cqi\n#DIV/0!,5\n1,5\n", "f:2: tti: \"#DIV/0!\" is not a plain number"},
        {"tti,rnti,cqi\n0,1.5,5\n", "is not a whole number"},
        {"tti,cqi_0,cqi_1\n0,5,\n", "subband column 2 of 2 is blank"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        trace_contents read;
        ck_assert_msg(!parse(cases[i][0], strlen(cases[i][0]), (trace_request){0}, &read),
                      "accepted, though it should say: %s", cases[i][1]);
        ck_assert_msg(strstr(error.message, cases[i][1]), "case %zu: %s", i, error.message);
    }
}
END_TEST

START_TEST(a_blank_takes_the_wideband_value_or_else_the_last)
{
    const trace_contents read =
        must_parse("cqi,cqi_2,cqi_1,cqi_3,sinr\n,,3,,0\n7,9,n/a,,0\n,8,,,0\n",
                   (trace_request){.quantity = TRACE_CQI, .step_ms = 40});
    CHECK_VALUES(read.series, 300, 900, 700, 700, 900, 700, 700, 800, 700);
    static const uint32_t rows_at[][2] = {{0, 0}, {39, 0}, {40, 1}, {119, 2}, {120, 0}, {160, 1}};
    for (size_t i = 0; i < COUNT_OF(rows_at); i++) {
        ck_assert_uint_eq(trace_row_at(read.series, rows_at[i][0]), rows_at[i][1]);
    }
}
END_TEST

START_TEST(each_ue_and_cell_has_its_own_rows)
{
    const trace_contents read = must_parse("tti,rnti,cell,cqi_0,cqi_1\n0,71,1,1,\n0,0x46,0,2,3\n"
                                           "0,71,0,4,5\n0,72,0,,\n1,70,0,6,7\n",
                                           (trace_request){0});
    CHECK_VALUES(trace_find(&read, 70, 1), 200, 300, 600, 700);
    CHECK_VALUES(trace_find(&read, 71, 0), 400, 500);
    CHECK_VALUES(trace_find(&read, 71, 1), 100);
    ck_assert_ptr_null(trace_find(&read, 72, 0));
}
END_TEST

START_TEST(a_damaged_trace_is_refused_or_can_be_played)
{
    static const char noise[] = ",;\t\"\n\r#-.0159e\xE2\xC2 ";
    uint64_t state = 1;
    uint32_t n_read = 0, rounds = 3000;
    for (uint32_t round = 0; round < rounds; round++) {
        char text[] = "tti,rnti,cqi,cqi_0,cqi_1\n0,1,9,8,10\n5,2,\"7\",,7.5\n10,1,3,2,\n";
        for (uint32_t n = random_below(&state, 3); n < 3; n++) {
            text[random_below(&state, sizeof text - 1)] =
                noise[random_below(&state, sizeof noise - 1)];
        }
        trace_contents read;
        if (parse(text, sizeof text - 1, (trace_request){0}, &read)) {
            n_read++;
            const trace_series *last = &read.series[read.n_series - 1];
            const int value = last->values[(trace_row_at(last, round) + 1) * last->n_bands - 1];
            ck_assert(value >= 0 && value <= 1500);
        }
    }
    ck_assert(n_read > 0 && n_read < rounds);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, NULL, free_memory);
    tcase_add_test(tests, every_spelling_gives_the_same_trace);
    tcase_add_test(tests, what_is_doubtful_is_refused_with_its_line_and_cause);
    tcase_add_test(tests, a_blank_takes_the_wideband_value_or_else_the_last);
    tcase_add_test(tests, each_ue_and_cell_has_its_own_rows);
    tcase_add_test(tests, a_damaged_trace_is_refused_or_can_be_played);
}
