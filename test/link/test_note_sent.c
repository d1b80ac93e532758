/* An adapter is told only of the new blocks of a grant. */
#include "link/carrier.h"
#include "support/suite.h"

static int notices;
static uint32_t sizes[LTECSI_MAX_CODEWORDS];

static void note(void *state, const ltecsi_link_options *options, const ltecsi_adapter_link *link,
                 const ltecsi_transmission *sent)
{
    (void)state;
    (void)options;
    (void)link;
    notices++;
    sizes[0] = sent->blocks[0].tbs_bits;
    sizes[1] = sent->blocks[1].tbs_bits;
}

START_TEST(a_retransmitted_block_appears_as_disabled)
{
    link_track track = {0};
    link_carrier carrier = {.tracks = &track, .n_tracks = 1};
    const link_settings settings = {.ops.on_sent = note};
    ltecsi_transmission sent = {.blocks = {{.tbs_bits = 256}, {.tbs_bits = 408}}};
    carrier_note_sent(&carrier, &settings, &sent, 3);
    ck_assert(notices == 1 && sizes[0] == 256 && sizes[1] == 408);
    carrier_note_sent(&carrier, &settings, &sent, 2);
    ck_assert(notices == 2 && sizes[0] == 0 && sizes[1] == 408);

    sent.blocks[1].tbs_bits = 0;
    carrier_note_sent(&carrier, &settings, &sent, 2);
    ck_assert_int_eq(notices, 2);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_retransmitted_block_appears_as_disabled);
}
