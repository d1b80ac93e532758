#include "sim/ue/harq_ack.h"

#include "sim/ue/channel_selection.h"

#include <string.h>

enum {
    FORMAT_3_BITS = 22,
    WHOLE_WINDOW = UE_LONGEST_WINDOW, /* as a limit on a cell's subframes, it is none */
    SELECTION_RESOURCES = 4
};

static bool is_tdd(const ue_window *window)
{
    return window->cells[0].cell->duplex == LTECSI_TDD;
}

static ltecsi_harq_ack_format format_of(const ue_window *window)
{
    const ltecsi_ue_config *config = window->config;
    if (config->pucch.harq_ack_format != LTECSI_HARQ_ACK_DEFAULT) {
        return config->pucch.harq_ack_format;
    }
    if (config->multi_csi.format != 0) {
        return config->multi_csi.format == 4 ? LTECSI_HARQ_ACK_FORMAT_4 : LTECSI_HARQ_ACK_FORMAT_5;
    }
    return window->n_cells > 1 ? LTECSI_HARQ_ACK_CHANNEL_SELECTION : LTECSI_HARQ_ACK_DEFAULT;
}

static bool has_codebook(const ue_window *window)
{
    return format_of(window) >= LTECSI_HARQ_ACK_FORMAT_3;
}

static void append(ue_answer *answer, bool bit)
{
    answer->bits[answer->n_bits++] = bit;
}

/* One or two bits: the AND of each codeword over what the PCell brought. */
static void append_bundle(const ue_window_cell *pcell, ue_answer *answer)
{
    for (uint32_t codeword = 0; codeword < LTECSI_MAX_CODEWORDS; codeword++) {
        bool exists = false;
        bool decoded = true;
        for (const ue_assignment *found = pcell->found; found < pcell->found + pcell->n_found;
             found++) {
            exists = exists || codeword < found->n_blocks;
            decoded = decoded && (codeword >= found->n_blocks || found->by_codeword[codeword]);
        }
        if (exists) {
            append(answer, decoded);
        }
    }
}

/* The codebook of formats 3 to 5: cell after cell, each with at most `limit` subframes in the order
 * of their DAIs. What the UE has not found is a NACK. */
static void append_codebook(const ue_window *window, uint32_t limit, bool bundled,
                            ue_answer *answer)
{
    for (const ue_window_cell *cell = window->cells; cell < window->cells + window->n_cells;
         cell++) {
        const uint32_t subframes = cell->n_with_pdsch < limit ? cell->n_with_pdsch : limit;
        const uint32_t width = cell->two_blocks && !bundled ? 2 : 1;
        bool *bits = &answer->bits[answer->n_bits];
        for (uint32_t i = 0; i < subframes * width; i++) {
            append(answer, false);
        }
        for (const ue_assignment *found = cell->found; found < cell->found + cell->n_found;
             found++) {
            if (found->place < subframes && width == 2) {
                memcpy(&bits[(size_t)2 * found->place], found->by_codeword,
                       sizeof found->by_codeword);
            } else if (found->place < subframes) {
                bits[found->place] = ue_assignment_is_decoded(found);
            }
        }
    }
}

static uint32_t codebook_bits(const ue_window *window, uint32_t limit, bool bundled)
{
    ue_answer scratch;
    scratch.n_bits = 0;
    append_codebook(window, limit, bundled, &scratch);
    return scratch.n_bits;
}

/* k_max of TS 36.212 5.2.3.1 */
static uint32_t most_unbundled_bits(const ue_window *window)
{
    for (uint32_t i = 0; i < window->n_cells; i++) {
        if (window->cells[i].cell->duplex == LTECSI_FDD) {
            return 21;
        }
    }
    return 20;
}

/* TS 36.212 5.2.3.1. The case in which CSI does not fit at all has dropped it already. */
static bool bundles_on_pucch(const ue_window *window, uint32_t csi_bits)
{
    const bool configured = window->config->harq_ack.spatial_bundling_pucch;
    if (format_of(window) != LTECSI_HARQ_ACK_FORMAT_3) {
        return configured;
    }
    if (configured && window->n_cells > 5) {
        return true;
    }
    const uint32_t bits = codebook_bits(window, WHOLE_WINDOW, false);
    return is_tdd(window) &&
           (csi_bits > 0 ? bits + csi_bits > FORMAT_3_BITS : bits > most_unbundled_bits(window));
}

/* TS 36.213 10.1.2.1 and 10.1.3.1: the resource that goes with the first CCE of a PCell's DCI. */
static uint32_t implicit_resource(const ue_window *window, const ue_assignment *found)
{
    const ue_window_cell *pcell = &window->cells[0];
    const uint32_t plain = pcell->cell->n1_pucch_an + found->first_cce;
    if (!is_tdd(window)) {
        return plain;
    }
    uint32_t m = 0;
    while (m + 1 < pcell->n_subframes && pcell->k[m] != found->k) {
        m++;
    }
    uint32_t n_c = 0;
    uint32_t next = 0;
    for (uint32_t c = 1; next <= found->first_cce; c++) {
        n_c = next;
        next = pcell->cell->n_prbs * (12 * c - 4) / 36;
    }
    return (pcell->n_subframes - m - 1) * n_c + m * next + plain;
}

/* Formats 1a and 1b, on the resource of the last DCI that the UE found. */
static void send_bundle(const ue_window *window, ue_answer *answer)
{
    const ue_window_cell *pcell = &window->cells[0];
    if (ue_window_has_hole(pcell)) {
        return;
    }
    append_bundle(pcell, answer);
    answer->place = LTECSI_ACK_ON_PUCCH;
    answer->format = answer->n_bits == 1 ? LTECSI_PUCCH_1A : LTECSI_PUCCH_1B;
    answer->index = implicit_resource(window, &pcell->found[pcell->n_found - 1]);
}

/* The assignment whose TPC field names a resource of formats 3 to 5, or NULL. */
static const ue_assignment *find_indicator(const ue_window *window)
{
    for (const ue_window_cell *cell = window->cells; cell < window->cells + window->n_cells;
         cell++) {
        if (cell->n_found > 0 &&
            (cell > window->cells || cell->found[cell->n_found - 1].place > 0)) {
            return &cell->found[cell->n_found - 1];
        }
    }
    return NULL;
}

static void send_codebook(const ue_window *window, const ue_assignment *indicator,
                          uint32_t csi_bits, ue_answer *answer)
{
    const ltecsi_harq_ack_config *resources = &window->config->harq_ack;
    append_codebook(window, WHOLE_WINDOW, bundles_on_pucch(window, csi_bits), answer);
    answer->place = LTECSI_ACK_ON_PUCCH;
    if (format_of(window) == LTECSI_HARQ_ACK_FORMAT_3 ||
        answer->n_bits + csi_bits <= FORMAT_3_BITS) {
        answer->format = LTECSI_PUCCH_3;
        answer->index = resources->format3[indicator->tpc];
    } else {
        answer->format =
            format_of(window) == LTECSI_HARQ_ACK_FORMAT_4 ? LTECSI_PUCCH_4 : LTECSI_PUCCH_5;
        answer->index = resources->format45[indicator->tpc].first_prb;
    }
}

/* The responses of channel selection, each with the resource that it brings. */
typedef struct choices {
    uint32_t count;
    char responses[SELECTION_RESOURCES + 1];
    uint32_t resources[SELECTION_RESOURCES];
} choices;

static void add_choice(choices *all, bool found, bool decoded, uint32_t resource)
{
    if (all->count < SELECTION_RESOURCES) {
        all->responses[all->count] = (char)(!found ? 'D' : decoded ? 'A' : 'N');
        all->resources[all->count++] = resource;
    }
}

static const ue_assignment *found_in(const ue_window_cell *cell, uint32_t k)
{
    for (uint32_t i = 0; i < cell->n_found; i++) {
        if (cell->found[i].k == k) {
            return &cell->found[i];
        }
    }
    return NULL;
}

/* The first or second resource that any DCI on the SCell names: Table 10.1.2.2.1-2. */
static uint32_t scell_resource(const ue_window *window, uint32_t list)
{
    const ue_window_cell *scell = &window->cells[1];
    return scell->n_found ? window->config->harq_ack.channel_selection[list][scell->found[0].tpc]
                          : 0;
}

/* Table 10.1.2.2.1-1. A lone block answers for both. */
static void choose_by_block(const ue_window *window, uint32_t index, choices *all)
{
    const ue_window_cell *cell = &window->cells[index];
    const ue_assignment *found = cell->n_found ? cell->found : NULL;
    for (uint32_t b = 0; b < (cell->two_blocks ? 2U : 1U); b++) {
        const uint32_t resource = index > 0 ? scell_resource(window, b)
                                  : found   ? implicit_resource(window, found) + b
                                            : 0;
        add_choice(all, found, found && found->by_block[b % found->n_blocks], resource);
    }
}

/* One response for each of the first `count` subframes of the set K. */
static void choose_by_subframe(const ue_window *window, uint32_t index, uint32_t count,
                               choices *all)
{
    const ue_window_cell *cell = &window->cells[index];
    for (uint32_t i = 0; i < count; i++) {
        const ue_assignment *found = i < cell->n_subframes ? found_in(cell, cell->k[i]) : NULL;
        const uint32_t resource = index > 0 ? scell_resource(window, i)
                                  : found   ? implicit_resource(window, found)
                                            : 0;
        add_choice(all, found, found && ue_assignment_is_decoded(found), resource);
    }
}

/* One response for each of the first `count` values of the DAI. */
static choices choose_by_dai(const ue_window *window, uint32_t index, uint32_t count)
{
    const ue_window_cell *cell = &window->cells[index];
    choices all = {0};
    const ue_assignment *next = cell->found;
    for (uint32_t place = 0; place < count; place++) {
        const ue_assignment *found =
            next < cell->found + cell->n_found && next->place == place ? next++ : NULL;
        const uint32_t resource = index > 0 ? scell_resource(window, place % 2)
                                  : found   ? implicit_resource(window, found)
                                            : 0;
        add_choice(&all, found, found && ue_assignment_is_decoded(found), resource);
    }
    return all;
}

/* M of TS 36.213 10.1.3.2.1 */
static uint32_t longer_window(const ue_window *window)
{
    const uint32_t primary = window->cells[0].n_subframes;
    return primary > window->cells[1].n_subframes ? primary : window->cells[1].n_subframes;
}

/* For two cells with a window of 1 or 2. Of three responses, those of the cell with two are first.
 */
static choices choose_on_two_cells(const ue_window *window)
{
    choices all = {0};
    const bool scell_first = window->cells[1].two_blocks && !window->cells[0].two_blocks;
    for (uint32_t i = 0; i < 2; i++) {
        if (longer_window(window) == 1) {
            choose_by_block(window, scell_first ? 1 - i : i, &all);
        } else {
            choose_by_subframe(window, i, 2, &all);
        }
    }
    return all;
}

static void send_selection(ue_selection chosen, const uint32_t *resources, ue_answer *answer)
{
    if (chosen.sent) {
        answer->place = LTECSI_ACK_ON_PUCCH;
        answer->format = LTECSI_PUCCH_1B;
        answer->index = resources[chosen.resource];
        append(answer, chosen.bits[0]);
        append(answer, chosen.bits[1]);
    }
}

static void select_on_two_cells(const ue_window *window, ue_answer *answer)
{
    const uint32_t m = longer_window(window);
    if (m <= 2) {
        const choices all = choose_on_two_cells(window);
        const ue_selection_tables tables = is_tdd(window) ? UE_SELECTION_TDD : UE_SELECTION_FDD;
        send_selection(ue_select_channel(tables, all.responses), all.resources, answer);
        return;
    }
    const choices pcell = choose_by_dai(window, 0, m);
    const choices scell = choose_by_dai(window, 1, m);
    const uint32_t resources[] = {pcell.resources[0], pcell.resources[1], scell.resources[0],
                                  scell.resources[1]};
    send_selection(ue_select_by_counts(pcell.responses, scell.responses), resources, answer);
}

static bool multiplexes(const ue_window *window)
{
    return window->cells[0].n_subframes > 1 &&
           (window->config->harq_ack.tdd_multiplexing ||
            format_of(window) == LTECSI_HARQ_ACK_CHANNEL_SELECTION);
}

static void select_on_one_cell(const ue_window *window, ue_answer *answer)
{
    choices all = {0};
    choose_by_subframe(window, 0, window->cells[0].n_subframes, &all);
    const ue_selection_tables tables = format_of(window) == LTECSI_HARQ_ACK_CHANNEL_SELECTION
                                           ? UE_SELECTION_TDD
                                           : UE_SELECTION_TDD_RELEASE_8;
    send_selection(ue_select_channel(tables, all.responses), all.resources, answer);
}

static void send_on_pucch(const ue_window *window, uint32_t csi_bits, ue_answer *answer)
{
    const ue_assignment *indicator = find_indicator(window);
    if (has_codebook(window)) {
        if (indicator) {
            send_codebook(window, indicator, csi_bits, answer);
        } else {
            send_bundle(window, answer);
        }
    } else if (window->n_cells > 1 && (is_tdd(window) || window->cells[1].n_with_pdsch > 0)) {
        select_on_two_cells(window, answer);
    } else if (window->n_cells == 1 && multiplexes(window)) {
        select_on_one_cell(window, answer);
    } else {
        send_bundle(window, answer);
    }
}

/* Beside CSI a TDD UE without a codebook sends the number of its ACKs: Table 7.3-1. */
static void append_beside_csi(const ue_window *window, ue_answer *answer)
{
    const ue_window_cell *pcell = &window->cells[0];
    if (!is_tdd(window) || has_codebook(window)) {
        append_bundle(pcell, answer);
        return;
    }
    uint32_t acks = 0;
    for (uint32_t i = 0; i < pcell->n_found && !ue_window_has_hole(pcell); i++) {
        acks += ue_assignment_is_decoded(&pcell->found[i]);
    }
    append(answer, acks % 3 != 0);
    append(answer, acks != 0 && acks % 3 != 2);
}

/* W_DAI or V_DAI of the uplink grant, or 0 where it has none. */
static uint32_t uplink_count(const ue_window *window, const ue_ack_occasion *occasion)
{
    const bool has_dai =
        occasion->pusch->duplex == LTECSI_FDD || occasion->pusch->subframe_assignment != 0;
    return is_tdd(window) && has_dai ? occasion->uplink_dai + 1U : 0;
}

static void append_codebook_on_pusch(const ue_window *window, uint32_t count, ue_answer *answer)
{
    const bool configured = window->config->harq_ack.spatial_bundling_pusch;
    if (format_of(window) != LTECSI_HARQ_ACK_FORMAT_3) {
        append_codebook(window, WHOLE_WINDOW, configured, answer);
        return;
    }
    uint32_t limit = count ? count : WHOLE_WINDOW;
    for (uint32_t i = 0; i < window->n_cells; i++) {
        while (limit < window->cells[i].n_found) {
            limit += 4;
        }
    }
    const bool too_long = codebook_bits(window, limit, false) > most_unbundled_bits(window);
    append_codebook(window, limit, is_tdd(window) ? too_long : configured, answer);
}

static void append_selection_on_pusch(const ue_window *window, uint32_t count, ue_answer *answer)
{
    const uint32_t m = count ? count : longer_window(window);
    if (!is_tdd(window)) {
        append_codebook(window, 1, false, answer);
    } else if (m > 2) {
        for (uint32_t i = 0; i < 2; i++) {
            const uint32_t acks = ue_selection_count(choose_by_dai(window, i, m).responses);
            append(answer, acks >= 2);
            append(answer, acks % 2 == 1);
        }
    } else if (count) {
        append_codebook(window, count, count == 2, answer);
    } else {
        const choices all = choose_on_two_cells(window);
        for (uint32_t i = 0; i < all.count; i++) {
            append(answer, all.responses[i] == 'A');
        }
    }
}

/* TS 36.213 7.3.2.1. A UE that finds its count wrong sends NACKs under another scrambling. */
static void append_bundle_on_pusch(const ue_window *window, uint32_t count, ue_answer *answer)
{
    const ue_window_cell *pcell = &window->cells[0];
    const bool bundling =
        !window->config->harq_ack.tdd_multiplexing && format_of(window) == LTECSI_HARQ_ACK_DEFAULT;
    append_bundle(pcell, answer);
    while (answer->n_bits < (bundling && pcell->two_blocks ? 2U : 1U)) {
        append(answer, false);
    }
    const bool missed = count != 0 && count != (pcell->n_found + 3U) % 4 + 1;
    if (missed) {
        memset(answer->bits, 0, answer->n_bits * sizeof answer->bits[0]);
    }
    answer->n_bundled = !bundling ? 0 : count == 0 ? 1 : missed ? count + 2 : count;
}

static void send_on_pusch(const ue_window *window, uint32_t count, ue_answer *answer)
{
    if (window->n_found == 0 &&
        (count == 0 || count == 4 || format_of(window) > LTECSI_HARQ_ACK_FORMAT_3)) {
        return;
    }
    answer->place = LTECSI_ACK_ON_PUSCH;
    if (!is_tdd(window) && window->n_cells == 1) {
        append_bundle(&window->cells[0], answer);
    } else if (has_codebook(window)) {
        append_codebook_on_pusch(window, count, answer);
    } else if (window->n_cells > 1) {
        append_selection_on_pusch(window, count, answer);
    } else if (multiplexes(window)) {
        const choices all = choose_by_dai(window, 0, count);
        for (uint32_t i = 0; i < all.count; i++) {
            append(answer, all.responses[i] == 'A');
        }
    } else {
        append_bundle_on_pusch(window, count, answer);
    }
}

void ue_describe_harq_ack(const ue_window *window, ltecsi_uplink *uplink)
{
    const ue_window_cell *pcell = &window->cells[0];
    const ue_assignment *indicator = find_indicator(window);
    uplink->harq_ack_scope = window->n_found > pcell->n_found ? LTECSI_ACK_SCELL
                             : indicator                      ? LTECSI_ACK_PCELL_SEVERAL
                                                              : LTECSI_ACK_ONE_PDSCH;
    uplink->harq_ack_bundled_bits = 0;
    uplink->harq_ack_prbs = 0;
    if (has_codebook(window) && indicator) {
        uplink->harq_ack_bits =
            (uint16_t)codebook_bits(window, WHOLE_WINDOW, bundles_on_pucch(window, 0));
        uplink->harq_ack_bundled_bits = (uint16_t)codebook_bits(window, WHOLE_WINDOW, true);
        uplink->harq_ack_prbs = window->config->harq_ack.format45[indicator->tpc].n_prbs;
    } else if (window->n_found == 0) {
        uplink->harq_ack_bits = 0;
    } else {
        uplink->harq_ack_bits =
            window->n_found == 1 && pcell->n_found == 1 ? pcell->found->n_blocks : 2;
    }
}

void ue_answer_window(const ue_window *window, const ue_ack_occasion *occasion, ue_answer *answer)
{
    answer->place = LTECSI_ACK_NOWHERE;
    answer->format = LTECSI_PUCCH_NONE;
    answer->index = answer->n_bundled = answer->n_bits = 0;
    if (occasion->pusch) {
        send_on_pusch(window, uplink_count(window, occasion), answer);
    } else if (window->n_found == 0) {
        return;
    } else if (occasion->csi_format == LTECSI_PUCCH_NONE ||
               (has_codebook(window) && find_indicator(window))) {
        send_on_pucch(window, occasion->csi_bits, answer);
    } else {
        answer->place = LTECSI_ACK_ON_CSI;
        answer->format = occasion->csi_format;
        append_beside_csi(window, answer);
    }
}
