/* The keys for slices, maximum bit rates and small grants. */
#include "scenario/document.h"
#include "scenario/loading.h"
#include "scenario/text.h"
#include "support/suite.h"

#include <string.h>

/* The slices start on line 4. After two of them, a UE's keys start on line 9. */
#define SLICES(entries) ONE_CELL "scheduler:\n  slices:\n" entries
#define TWO_SLICES SLICES("    - {name: gold}\n    - {name: iron}\n")
#define UE(keys) TWO_SLICES "ues:\n  - rnti: 70\n    transmissionMode: 2\n    " keys "\n"

START_TEST(a_slice_takes_what_it_leaves_out_from_the_scheduler)
{
    scenario loaded = must_load(
        ONE_CELL "scheduler:\n"
                 "  slices:\n"
                 "    - {name: a, dedicated_percent: 12.5}\n"
                 "    - {name: b, min_percent: 0.5, max_percent: 33.3, policy: proportional-fair,\n"
                 "       fairness: 2}\n"
                 "  policy: round-robin\n");
    const ltecsi_slice a = policy_get_slice(&loaded.policy, 1);
    const ltecsi_slice b = policy_get_slice(&loaded.policy, 2);
    ck_assert_str_eq(a.name, "a");
    ck_assert(a.dedicated_percent == 12.5F && a.min_percent == 12.5F && a.max_percent == 100);
    ck_assert(a.policy == LTECSI_POLICY_ROUND_ROBIN && a.fairness == 0);
    ck_assert(b.dedicated_percent == 0 && b.min_percent == 0.5F && b.max_percent == 33.3F);
    ck_assert(b.policy == LTECSI_POLICY_PROPORTIONAL_FAIR && b.fairness == 2);
    scenario_free(&loaded);
}
END_TEST

START_TEST(ues_profiles_and_bearers_join_by_name)
{
    scenario loaded = must_load(
        "ues:\n"
        "  - {rnti: 70, count: 2, profile: p, max_kbps: 900}\n"
        "  - {rnti: 80, profile: p, slice: GOLD, traffic: [{}, {slice: iron, max_kbps: 64}]}\n"
        "  - {rnti: 90, profile: p, slice: null}\n"
        "profiles: {p: {transmissionMode: 2, slice: iron}}\n" TWO_SLICES);
    const sim_ue_options *copy = &loaded.ues[1].sim;
    const sim_ue_options *split = &loaded.ues[2].sim;
    ck_assert(copy->qos.slice == 2 && copy->qos.max_kbps == 900);
    ck_assert(split->qos.slice == 1 && split->flows[0].qos.slice == 0);
    ck_assert(split->flows[1].qos.slice == 2 && split->flows[1].qos.max_kbps == 64);
    ck_assert_uint_eq(loaded.ues[3].sim.qos.slice, 0);
    scenario_free(&loaded);
}
END_TEST

START_TEST(the_enb_has_room_for_every_bearer_that_names_a_slice)
{
    scenario loaded = must_load(UE("count: 100\n    traffic: [{slice: gold}, {slice: iron}]"));
    ltecsi_enb *enb;
    scenario_error error;
    ck_assert(scenario_create_enb(&loaded, &enb, &error));
    for (const scenario_ue *ue = loaded.ues; ue < loaded.ues + loaded.n_ues; ue++) {
        for (uint32_t i = 0; i < 2; i++) {
            ck_assert_int_eq(ltecsi_sched_set_qos(enb, ue->config.rnti,
                                                  LTECSI_FIRST_DATA_BEARER + i,
                                                  &ue->sim.flows[i].qos, NULL),
                             LTECSI_OK);
        }
    }
    ltecsi_enb_destroy(enb);
    scenario_free(&loaded);
}
END_TEST

START_TEST(an_override_reaches_one_slice_or_all)
{
    scenario_error error;
    document *file = document_parse("f", TWO_SLICES, strlen(TWO_SLICES), &error);
    ck_assert(document_override(file, "scheduler.slices.max_percent=40", &error));
    ck_assert(document_override(file, "scheduler.slices[1].policy=qos", &error));
    scenario loaded;
    ck_assert_msg(scenario_read(file, &loaded, &error), "%s", error.message);
    for (uint32_t id = 1; id <= 2; id++) {
        const ltecsi_slice slice = policy_get_slice(&loaded.policy, id);
        ck_assert_float_eq(slice.max_percent, 40);
        ck_assert((slice.policy == LTECSI_POLICY_QOS) == (id == 2));
    }
    scenario_free(&loaded);
}
END_TEST

START_TEST(a_scenario_has_small_grants_unless_it_says_false)
{
    const char *texts[] = {ONE_CELL, ONE_CELL "scheduler: {policy: qos}\n",
                           ONE_CELL "scheduler: {small_grants: false}\n"};
    scenario loaded = must_load(texts[_i]);
    ck_assert(loaded.policy.sched.small_grants == (_i < 2));
    scenario_free(&loaded);
}
END_TEST

START_TEST(the_seventeenth_slice_is_refused_by_name)
{
    char storage[1024];
    text_buffer text = text_begin(storage, sizeof storage);
    text_add(&text, SLICES(""));
    for (uint32_t id = 1; id <= LTECSI_MAX_SLICES; id++) {
        text_add(&text, "    - {name: s%u, min_percent: 6.25}\n", id);
    }
    scenario loaded = must_load(storage);
    scenario_free(&loaded);
    text_add(&text, "    - {name: extra}\n");
    must_refuse(storage, "f:3: scheduler.slices: has 17 items; it takes up to 16, so there is no "
                         "room for \"extra\"");
}
END_TEST

static const struct {
    const char *text, *message;
} refusals[] = {
    {SLICES("    - {name: a, min_percent: 60}\n    - {name: b}\n"
            "    - {name: c, dedicated_percent: 40.5}\n"),
     "f:6: scheduler.slices[2].dedicated_percent: the slices are promised 100.5% of the cell, so "
     "their shares cannot all hold: \"a\" 60%, \"c\" 40.5%"},
    {SLICES("    - name: a\n      min_percent: 30\n      max_percent: 20\n"),
     "f:6: scheduler.slices[0].max_percent: slice \"a\" has a maximum of 20%"},
    {SLICES("    - {name: a, dedicated_percent: 30, min_percent: 20}\n"),
     "f:4: scheduler.slices[0].min_percent: slice \"a\" has a minimum of 20%"},
    {SLICES("    - {name: a, max_percent: 0}\n"),
     "f:4: scheduler.slices[0].max_percent: \"0\" is not allowed"},
    {SLICES("    - {name: a}\n    - {name: A}\n"),
     "f:5: scheduler.slices[1].name: \"A\" is also the name of slices[0]"},
    {SLICES("    - {min_percent: 1}\n"), "f:4: scheduler.slices[0].name: missing"},
    {SLICES("    - {name: \"\"}\n"), "f:4: scheduler.slices[0].name: an empty value"},
    {SLICES("    - {name: a123456789b123456789c123456789d123456789e123456789f123456789g123}\n"),
     "has 64 bytes; it takes up to 63"},
    {UE("slice: lead"),
     "f:9: ues[0].slice: no slice is named \"lead\"; scheduler.slices has \"gold\", \"iron\""},
    {UE("traffic:\n      - {slice: gold}\n      - {slice: lead}"),
     "f:11: ues[0].traffic[1].slice: no slice is named \"lead\""},
    {UE("slice: \"e\\u0301\""), "\"iron\"; an accent is a character of its own"},
    {UE("profile: p") "profiles:\n  p: {slice: lead}\n", "f:11: ues[0].slice: no slice is named"},
    {ONE_CELL "ues: [{rnti: 1, transmissionMode: 2, slice: a}]\n", "scheduler.slices has none"},
    {UE("traffic: [{guaranteed_kbps: 65, max_kbps: 64}]"),
     "f:9: ues[0].traffic[0].max_kbps: 64 is below guaranteed_kbps, which is 65"},
    {UE("max_kbps: 0"), "f:9: ues[0].max_kbps: \"0\" is not allowed"},
};

START_TEST(a_refusal_names_the_line_and_the_slices)
{
    must_refuse(refusals[_i].text, refusals[_i].message);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_slice_takes_what_it_leaves_out_from_the_scheduler);
    tcase_add_test(tests, ues_profiles_and_bearers_join_by_name);
    tcase_add_test(tests, the_enb_has_room_for_every_bearer_that_names_a_slice);
    tcase_add_test(tests, an_override_reaches_one_slice_or_all);
    tcase_add_loop_test(tests, a_scenario_has_small_grants_unless_it_says_false, 0, 3);
    tcase_add_test(tests, the_seventeenth_slice_is_refused_by_name);
    tcase_add_loop_test(tests, a_refusal_names_the_line_and_the_slices, 0, COUNT_OF(refusals));
}
