#include "ack/layout.h"

#include "ack/codebook.h"
#include "csi/plan.h"
#include "spec/bits.h"
#include "spec/harq_window.h"

enum {
    MOST_BUNDLING_FALLBACKS = 3
};

/* What the UE has heard of a window, and how it is configured to answer. */
typedef struct situation {
    ack_window *window;
    ack_layout *layout;
    const ltecsi_harq_ack_config *config;
    ltecsi_harq_ack_format format;
    bool tdd;
    bool two_cell_selection;
    bool bundling;  /* TDD HARQ-ACK bundling */
    uint32_t m;     /* M: the subframes of the window, on the cell that has the most */
    uint32_t count; /* of the assignments */
    uint32_t most_blocks;
    ack_item *sps, *last_dci; /* on the PCell, or NULL */
    ack_item *on_scell;       /* one of them, or NULL */
    uint32_t n_indicating;    /* DCIs whose TPC field names a resource */
    ack_item *indicating;
} situation;

static void note_item(situation *now, ack_item *item)
{
    now->count++;
    now->most_blocks = max_u32(now->most_blocks, ack_item_blocks(item));
    if (item->position != 0) {
        now->on_scell = item;
    } else if (item->dai != 0) {
        now->last_dci = item;
    } else {
        now->sps = item;
    }
    if (item->position != 0 || (item->dai > 1 && now->format >= LTECSI_HARQ_ACK_FORMAT_3)) {
        now->n_indicating++;
        now->indicating = item;
    }
}

/* With `heard_dcis` below UINT32_MAX, the UE has heard only so many, and all on the PCell. */
static situation survey(ack_window *window, uint32_t heard_dcis, ack_layout *layout)
{
    const ue_profile *profile = window->ue->profile;
    situation now = {window, layout, profile_harq_ack(profile), profile->pucch.harq_ack_format,
                     .tdd = ack_is_tdd(window)};
    now.bundling =
        now.tdd && now.format == LTECSI_HARQ_ACK_DEFAULT && !now.config->tdd_multiplexing;
    /* Beside an FDD PCell, a TDD SCell counts only where it can have a PDSCH: 10.1.2A. */
    now.two_cell_selection =
        now.format == LTECSI_HARQ_ACK_CHANNEL_SELECTION && profile->n_serving == 2 &&
        (now.tdd ||
         harq_window_pdschs(profile->serving[1].cell, window->tti, window->cells[1].delays) != 0);
    for (uint32_t position = 0; position < profile->n_serving; position++) {
        now.m = max_u32(now.m, count_bits(window->cells[position].delays));
    }
    for (ack_item *item = window->items; item < window->items + window->count; item++) {
        item->missed = heard_dcis != UINT32_MAX && (item->position != 0 || item->dai > heard_dcis);
        item->proven = item->dai == 0;
        if (!item->missed) {
            note_item(&now, item);
        }
    }
    return now;
}

uint32_t ack_layout_longest_cell(const ack_window *window)
{
    uint32_t longest = 0;
    uint32_t run = 0;
    for (uint32_t index = 0; index < window->count; index++) {
        const ack_item *item = &window->items[index];
        run = index != 0 && item[-1].position == item->position ? run + 1 : 1;
        longest = max_u32(longest, run);
    }
    return longest;
}

/* Which answer stands for which block */

static uint32_t map_by_codeword(const situation *now)
{
    FOR_EACH_HEARD (item, now->window) {
        ack_item_map(item, 0, 2);
    }
    return now->most_blocks;
}

/* One cell's TDD multiplexing, in the order of the set K. */
static uint32_t map_by_subframe(const situation *now)
{
    FOR_EACH_HEARD (item, now->window) {
        ack_item_map(item, harq_window_index(ack_pcell(now->window), now->window->tti, item->delay),
                     1);
    }
    return now->m;
}

/* Tables 10.1.2.2.1-1 and 10.1.3.2-4. The first goes by transport block and not by codeword, and
 * starts with the SCell if only that has two. */
static uint32_t map_two_cells(const situation *now)
{
    const ack_window *window = now->window;
    const uint32_t widths[] = {ack_mode_blocks(window, 0), ack_mode_blocks(window, 1)};
    const uint32_t leader = widths[1] > widths[0];
    FOR_EACH_HEARD (item, now->window) {
        const uint32_t first = item->position == leader ? 0 : widths[leader];
        if (now->m == 2) {
            ack_item_map(item, 2U * item->position + item->subframe, 1);
        } else {
            item->answers[0] = (uint16_t)first;
            item->answers[1] = (uint16_t)(first + widths[item->position] - 1);
        }
    }
    return now->m == 2 ? SELECTION_ANSWERS : widths[0] + widths[1];
}

/* 10.1.3.2.1: each cell's answers go by the DAI, after that of a PDSCH without a DCI. */
static void map_runs(const situation *now, uint32_t m)
{
    FOR_EACH_HEARD (item, now->window) {
        ack_item_map(item, item->dai - (item->position == 0 && now->sps ? 0U : 1U), 1);
    }
    now->layout->coding = ACK_BY_RUNS;
    now->layout->n_answers = (uint8_t)m;
}

/* Resources */

static ltecsi_ack_resource *only_resource(const situation *now, ltecsi_ack_place place,
                                          ltecsi_pucch_format format, uint32_t n_bits)
{
    now->layout->n_resources = 1;
    now->layout->resources[0] =
        (ltecsi_ack_resource){.place = place, .format = format, .n_bits = (uint16_t)n_bits};
    return now->layout->resources;
}

static ltecsi_pucch_format format_1(uint32_t n_bits)
{
    return n_bits == 1 ? LTECSI_PUCCH_1A : LTECSI_PUCCH_1B;
}

/* The first or the second n(1)PUCCH that an assignment gives the UE. */
static uint16_t resource_of(const situation *now, const ack_item *item, uint32_t nth)
{
    if (item->position != 0) {
        return now->config->channel_selection[nth][item->indicator];
    }
    return (uint16_t)(nth + (item->dai == 0
                                 ? item->sps_resource
                                 : harq_window_resource(ack_pcell(now->window), now->window->tti,
                                                        item->delay, item->first_cce)));
}

static void offer(const situation *now, uint32_t j, const ack_item *item, uint32_t nth)
{
    now->layout->resources[j] = (ltecsi_ack_resource){LTECSI_ACK_ON_PUCCH, LTECSI_PUCCH_1B,
                                                      resource_of(now, item, nth), .n_bits = 2};
}

static void select_by_table(const situation *now, selection_family family, uint32_t n_answers)
{
    now->layout->coding = ACK_BY_TABLE;
    now->layout->family = family;
    now->layout->n_answers = now->layout->n_resources = (uint8_t)n_answers;
}

/* The PUCCH without an SR or CSI */

/* A UE that bundles and sees that it has missed a DCI sends nothing (10.2), and one that has missed
 * the last uses another resource. So any answer here shows that it has heard them all. */
static void on_format_1(const situation *now)
{
    const uint32_t n_bits = map_by_codeword(now);
    ltecsi_ack_resource *resource =
        only_resource(now, LTECSI_ACK_ON_PUCCH, format_1(n_bits), n_bits);
    FOR_EACH_HEARD (item, now->window) {
        item->proven = true;
        if (item == now->last_dci || !now->last_dci) {
            resource->index = resource_of(now, item, 0);
        }
    }
}

static void on_multiplexing(const situation *now)
{
    select_by_table(now, now->config->tdd_multiplexing ? SELECTION_RELEASE_8 : SELECTION_RELEASE_10,
                    map_by_subframe(now));
    FOR_EACH_HEARD (item, now->window) {
        offer(now, item->answers[0], item, 0);
    }
}

static void offer_scell_pair(const situation *now)
{
    if (now->on_scell) {
        offer(now, 2, now->on_scell, 0);
        offer(now, 3, now->on_scell, 1);
    }
}

static void on_two_cells(const situation *now)
{
    if (now->m > 2) {
        map_runs(now, now->m);
        now->layout->n_resources = SELECTION_ANSWERS;
    } else {
        select_by_table(now, now->tdd ? SELECTION_RELEASE_10 : SELECTION_FDD, map_two_cells(now));
        now->layout->paired = now->m == 1;
    }
    FOR_EACH_HEARD (item, now->window) {
        if (now->m == 1) {
            for (uint32_t j = item->answers[0]; j <= item->answers[1]; j++) {
                offer(now, j, item, j - item->answers[0]);
            }
        } else if (item->position == 0 && item->answers[0] < 2) {
            offer(now, item->answers[0], item, 0);
        }
    }
    if (now->m > 1) {
        offer_scell_pair(now);
    }
}

/* 10.1.3.2.2: a UE of format 3, 4 or 5 that has a PDSCH without a DCI, and one with. */
static void on_sps_and_one(const situation *now)
{
    const uint32_t width = ack_mode_blocks(now->window, 0);
    select_by_table(now, SELECTION_RELEASE_10, 1 + width);
    now->layout->paired = true;
    ack_item_map(now->sps, 0, 1);
    offer(now, 0, now->sps, 0);
    for (uint32_t block = 0; block < LTECSI_MAX_CODEWORDS; block++) {
        const uint32_t nth = min_u32(block, width - 1);
        now->last_dci->answers[block] = (uint16_t)(1 + nth);
        offer(now, 1 + nth, now->last_dci, nth);
    }
}

static uint8_t sr_bits(const situation *now)
{
    return now->layout->uplink.sr || now->layout->uplink.sr_occasion;
}

static void on_indicated(const situation *now, const csi_plan *csi)
{
    const uint32_t csi_bits = csi->channel == LTECSI_CHANNEL_PUCCH ? csi->cqi_bits : 0;
    const uint32_t n_bits = ack_codebook_map(
        now->window, WHOLE_WINDOW,
        ack_codebook_bundled_on_pucch(now->window, csi_bits != 0 ? csi_bits + sr_bits(now) : 0));
    ltecsi_ack_resource *resource = only_resource(now, LTECSI_ACK_ON_PUCCH, LTECSI_PUCCH_3, n_bits);
    resource->index = now->config->format3[now->indicating->indicator];
    resource->sr_bits = sr_bits(now);
    resource->csi_bits = (uint16_t)csi_bits;
    /* CSI that calls for format 4 or 5 does so even if it then finds no room there. */
    const bool crowded_out = csi->n_sent == 0 && csi->n_reports != 0 &&
                             csi->reports->dropped == LTECSI_DROP_CAPACITY &&
                             !now->layout->uplink.pusch;
    if (now->format >= LTECSI_HARQ_ACK_FORMAT_4 &&
        (n_bits + sr_bits(now) + csi_bits > FORMAT_3_PAYLOAD_BITS || crowded_out ||
         (csi_bits != 0 && csi->pucch_format != LTECSI_PUCCH_3))) {
        const ltecsi_wide_resource wide = now->config->format45[now->indicating->indicator];
        resource->format =
            now->format == LTECSI_HARQ_ACK_FORMAT_4 ? LTECSI_PUCCH_4 : LTECSI_PUCCH_5;
        resource->index = wide.first_prb;
        resource->n_prbs = wide.n_prbs;
        resource->cdm_index = wide.cdm_index;
    }
    now->indicating->proven = now->n_indicating == 1;
}

/* The PUCCH of an SR or of CSI. A UE that has missed its DCIs sends there too, and what it sends
 * looks like a NACK. */

static uint32_t count_acks(const situation *now)
{
    now->layout->coding = ACK_BY_COUNT;
    return 2;
}

/* 7.3.1 and 7.3.2.1. */
static void on_sr(const situation *now)
{
    uint32_t n_bits = 2;
    if (now->tdd) {
        n_bits = count_acks(now);
    } else if (now->two_cell_selection) {
        FOR_EACH_HEARD (item, now->window) {
            ack_item_map(item, item->position, 1);
        }
    } else {
        n_bits = map_by_codeword(now);
    }
    only_resource(now, LTECSI_ACK_ON_SR, format_1(n_bits), n_bits);
}

static void on_csi(const situation *now, const csi_plan *csi)
{
    const bool wide = csi->pucch_format == LTECSI_PUCCH_4 || csi->pucch_format == LTECSI_PUCCH_5;
    uint32_t n_bits = 0;
    if (wide) {
        n_bits = ack_codebook_map(now->window, WHOLE_WINDOW, now->config->spatial_bundling_pucch);
    } else {
        n_bits = now->tdd && now->format < LTECSI_HARQ_ACK_FORMAT_3 ? count_acks(now)
                                                                    : map_by_codeword(now);
    }
    ltecsi_ack_resource *resource =
        only_resource(now, LTECSI_ACK_ON_CSI, csi->pucch_format, n_bits);
    resource->index = csi->pucch_resource;
    resource->csi_bits = (uint16_t)csi->cqi_bits;
    resource->sr_bits = wide ? sr_bits(now) : 0;
    if (csi->pucch_format == LTECSI_PUCCH_4) {
        resource->n_prbs = now->window->ue->profile->multi_csi.n_prbs[csi->pucch_resource];
    }
}

static void on_pucch(const situation *now)
{
    ltecsi_uplink *uplink = &now->layout->uplink;
    const bool indicated = now->format >= LTECSI_HARQ_ACK_FORMAT_3 && now->indicating;
    csi_plan csi;
    plan_subframe(now->window->ue, now->window->tti, uplink, NULL, &csi);
    if (!indicated && csi.channel == LTECSI_CHANNEL_PUCCH &&
        (csi.pucch_format == LTECSI_PUCCH_4 || csi.pucch_format == LTECSI_PUCCH_5)) {
        /* The multi-CSI resource carries the bits of all cells, which leaves less room. */
        uplink->harq_ack_bits = (uint16_t)ack_codebook_bits(now->window, WHOLE_WINDOW,
                                                            now->config->spatial_bundling_pucch);
        plan_subframe(now->window->ue, now->window->tti, uplink, NULL, &csi);
    }
    if (indicated) {
        on_indicated(now, &csi);
    } else if (csi.channel == LTECSI_CHANNEL_PUCCH) {
        on_csi(now, &csi);
    } else if (uplink->sr) {
        on_sr(now);
    } else if (now->two_cell_selection) {
        on_two_cells(now);
    } else if (now->format >= LTECSI_HARQ_ACK_FORMAT_3 && now->sps && now->last_dci) {
        on_sps_and_one(now);
    } else if (now->format < LTECSI_HARQ_ACK_FORMAT_3 && !now->bundling && now->m > 1) {
        on_multiplexing(now);
    } else {
        on_format_1(now);
    }
}

/* The PUSCH, TS 36.213 7.3.2 */

/* An uplink grant has a DAI with a TDD PCell, except on a cell of configuration 0. */
static bool has_uplink_dai(const situation *now)
{
    const ltecsi_uplink *uplink = &now->layout->uplink;
    const ue_profile *profile = now->window->ue->profile;
    const serving_profile *serving = profile->serving;
    while (serving->serv_cell_index != uplink->pusch_serving_cell) {
        serving++;
    }
    return now->tdd && !uplink->pusch_without_grant && !uplink->random_access &&
           (serving->cell->duplex == LTECSI_FDD || serving->cell->subframe_assignment != 0);
}

static uint32_t map_selection_on_pusch(const situation *now, uint32_t announced)
{
    const uint32_t m = announced != WHOLE_WINDOW ? announced : now->m;
    if (m > 2) {
        map_runs(now, m);
        return SELECTION_ANSWERS;
    }
    return announced != WHOLE_WINDOW ? ack_codebook_map(now->window, m, m == 2)
                                     : map_two_cells(now);
}

/* `announced` is the number of subframes that the uplink grant's DAI stands for. */
static uint32_t map_on_pusch(const situation *now, uint32_t announced)
{
    ack_window *window = now->window;
    if (now->tdd && now->two_cell_selection) {
        return map_selection_on_pusch(now, announced);
    }
    if (window->ue->profile->n_serving > 1 ||
        (now->tdd && now->format >= LTECSI_HARQ_ACK_FORMAT_3)) {
        const uint32_t subframes =
            now->format == LTECSI_HARQ_ACK_FORMAT_3 ? announced : WHOLE_WINDOW;
        return ack_codebook_map(window, subframes,
                                ack_codebook_bundled_on_pusch(window, subframes));
    }
    if (now->bundling) {
        now->layout->n_bundled =
            (uint8_t)(announced != WHOLE_WINDOW ? (now->count - 1) % 4 + 1 : now->count);
        return max_u32(map_by_codeword(now), ack_mode_blocks(window, 0));
    }
    if (now->m == 1) {
        return map_by_codeword(now);
    }
    if (announced == WHOLE_WINDOW) {
        return map_by_subframe(now);
    }
    FOR_EACH_HEARD (item, window) {
        ack_item_map(item, (item->dai != 0 ? item->dai : announced) - 1, 1);
    }
    return announced;
}

static void on_pusch(const situation *now)
{
    const bool has_dai = has_uplink_dai(now);
    only_resource(now, LTECSI_ACK_ON_PUSCH, LTECSI_PUCCH_NONE,
                  map_on_pusch(now, has_dai ? ack_layout_longest_cell(now->window) : WHOLE_WINDOW));
    /* Without a DAI to tell it otherwise, a UE that has heard nothing sends no HARQ-ACK. */
    now->window->items->proven |= now->count == 1 && !has_dai;
}

/* What the CSI plan needs to know, which is the same on either channel. */
static void fill_uplink(const situation *now, ltecsi_uplink *uplink)
{
    uplink->harq_ack_scope = LTECSI_ACK_ONE_PDSCH;
    if (now->on_scell) {
        uplink->harq_ack_scope = LTECSI_ACK_SCELL;
    } else if (now->last_dci && now->last_dci->dai > 1) {
        uplink->harq_ack_scope = LTECSI_ACK_PCELL_SEVERAL;
    } else if (now->count > 1) {
        uplink->harq_ack_scope = LTECSI_ACK_SPS_AND_ONE;
    }
    uplink->harq_ack_bits = (uint16_t)(now->count == 1 ? now->most_blocks : 2);
    uplink->harq_ack_bundled_bits = uplink->harq_ack_prbs = 0;
    if (now->format >= LTECSI_HARQ_ACK_FORMAT_3 && now->indicating) {
        uplink->harq_ack_bits = (uint16_t)ack_codebook_bits(
            now->window, WHOLE_WINDOW, ack_codebook_bundled_on_pucch(now->window, 0));
        uplink->harq_ack_bundled_bits =
            now->tdd ? (uint16_t)ack_codebook_bits(now->window, WHOLE_WINDOW, true) : 0;
        uplink->harq_ack_prbs = now->config->format45[now->indicating->indicator].n_prbs;
    }
}

static bool uses_pusch(const situation *now, const ltecsi_uplink *uplink)
{
    return uplink->pusch && !now->window->ue->profile->pucch.simultaneous_pusch;
}

static void describe(const situation *now, const ltecsi_uplink *uplink)
{
    *now->layout = (ack_layout){.uplink = *uplink};
    fill_uplink(now, &now->layout->uplink);
    if (uses_pusch(now, uplink)) {
        on_pusch(now);
    } else {
        on_pucch(now);
    }
}

/* The PCell's DCIs that a UE has heard if it answers in a later layout, or UINT32_MAX. */
static uint32_t heard_in_fallback(const situation *whole, uint32_t number)
{
    const uint32_t dcis = whole->last_dci ? whole->last_dci->dai : 0;
    if (whole->bundling) {
        return number <= min_u32(dcis, MOST_BUNDLING_FALLBACKS) ? dcis - number : UINT32_MAX;
    }
    if (number != 1 || !whole->indicating) {
        return UINT32_MAX;
    }
    return whole->two_cell_selection ? dcis : 1;
}

bool ack_layout_describe(ack_window *window, const ltecsi_uplink *uplink, uint32_t number,
                         ack_layout *layout)
{
    const situation whole = survey(window, UINT32_MAX, layout);
    if (number == 0) {
        describe(&whole, uplink);
        return true;
    }
    const uint32_t heard_dcis = heard_in_fallback(&whole, number);
    if (heard_dcis == UINT32_MAX || uses_pusch(&whole, uplink)) {
        return false;
    }
    const situation part = survey(window, heard_dcis, layout);
    if (part.count == 0) {
        return false;
    }
    describe(&part, uplink);
    /* It is a layout of its own only if it is in another place than the first. */
    const ltecsi_ack_place place = layout->resources->place;
    return whole.format >= LTECSI_HARQ_ACK_FORMAT_3 ||
           place == (whole.bundling ? LTECSI_ACK_ON_PUCCH : LTECSI_ACK_ON_CSI);
}
