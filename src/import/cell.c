#include "import/cell.h"

#include "import/config.h"
#include "scenario/text.h"

enum {
    MAX_EARFCN = 262143,
    /* The TDD bands are those from 33 to 54. */
    FIRST_TDD_EARFCN = 36000,
    LAST_TDD_EARFCN = 65535
};

static void set(cell_facts *cell, fact_id id, int32_t value, uint32_t frame)
{
    cell->of[id] = (fact){true, value, frame};
}

static void learn(import_job *job, cell_facts *cell, fact_id id, const field *value, int32_t max)
{
    if (value) {
        set(cell, id, field_integer(job, value, 0, max), value->frame);
    }
}

cell_mbsfn cell_read_mbsfn(import_job *job, const field *pattern)
{
    const field *allocation = field_item(field_need(job, pattern, "subframeAllocation"), 0);
    const int32_t n_bits = field_is(allocation, "fourFrames") ? 24 : 6;
    return (cell_mbsfn){
        field_integer(job, field_need(job, pattern, "radioframeAllocationPeriod"), 0, 5),
        field_integer(job, field_need(job, pattern, "radioframeAllocationOffset"), 0, 7), n_bits,
        field_bits_value(job, allocation, (uint32_t)n_bits)};
}

static int32_t pack_mbsfn(cell_mbsfn pattern)
{
    return pattern.period << 28 | pattern.offset << 25 | (pattern.n_bits == 24) << 24 |
           pattern.allocation;
}

cell_mbsfn cell_unpack_mbsfn(int32_t packed)
{
    return (cell_mbsfn){packed >> 28, packed >> 25 & 7, packed >> 24 & 1 ? 24 : 6,
                        packed & 0xFFFFFF};
}

static void learn_mbsfn(import_job *job, cell_facts *cell, const field *list)
{
    for (uint32_t i = 0; i < CELL_MAX_MBSFN; i++) {
        const field *item = field_item(list, i);
        cell->of[FACT_MBSFN + i] =
            item ? (fact){true, pack_mbsfn(cell_read_mbsfn(job, item)), item->frame} : (fact){0};
    }
}

static void learn_duplex(import_job *job, cell_facts *cell, const field *holder)
{
    const field *tdd = field_search(holder, "tdd-Config|tdd-Config-r10");
    set(cell, FACT_TDD, tdd != NULL, holder->frame);
    learn(job, cell, FACT_SUBFRAME_ASSIGNMENT, field_need(job, tdd, "subframeAssignment"), 6);
    learn(job, cell, FACT_SPECIAL_SUBFRAME, field_need(job, tdd, "specialSubframePatterns"), 8);
    const field *release_11 = field_search(holder, "specialSubframePatterns-v1130");
    if (field_search(holder, "specialSubframePatterns-v1430")) {
        set(cell, FACT_SPECIAL_SUBFRAME, 10, holder->frame);
    } else if (release_11) {
        set(cell, FACT_SPECIAL_SUBFRAME, field_boolean(job, release_11) ? 9 : 7, holder->frame);
    }
}

/* These have the same names wherever they stand. */
static void learn_common(import_job *job, cell_facts *cell, const field *holder)
{
    learn(job, cell, FACT_DL_BANDWIDTH, field_search(holder, "dl-Bandwidth|dl-Bandwidth-r10"), 5);
    learn(job, cell, FACT_UL_BANDWIDTH, field_search(holder, "ul-Bandwidth|ul-Bandwidth-r10"), 5);
    learn(job, cell, FACT_PORTS, field_search(holder, "antennaPortsCount"), 2);
    learn(job, cell, FACT_CYCLIC_PREFIX, field_search(holder, "ul-CyclicPrefixLength~"), 1);
    learn(job, cell, FACT_P_B, field_search(holder, "p-b"), 3);
    learn(job, cell, FACT_N1_PUCCH_AN, field_search(holder, "n1PUCCH-AN"), 2047);
    learn(job, cell, FACT_PAGING, field_search(holder, "nB"), 7);
    learn(job, cell, FACT_PHICH_DURATION, field_search(holder, "phich-Duration"), 1);
    learn(job, cell, FACT_PHICH_RESOURCE, field_search(holder, "phich-Resource"), 3);
}

void cell_learn_broadcast(import_job *job, cell_facts *cell, const field *message)
{
    if (field_is(message, "BCCH-BCH-Message")) {
        learn_common(job, cell, message);
    }
    const field *sib1 =
        field_search(message, "systemInformationBlockType1|SystemInformationBlockType1");
    if (sib1) {
        learn_duplex(job, cell, sib1);
    }
    const field *sib2 = field_search(message, "sib2");
    if (sib2) {
        cell->of[FACT_UL_BANDWIDTH] = (fact){0};
        learn_common(job, cell, sib2);
        learn_mbsfn(job, cell, field_child(sib2, "mbsfn-SubframeConfigList"));
    }
}

void cell_learn_handover(import_job *job, cell_facts *cell, const field *mobility)
{
    learn(job, cell, FACT_IDENTITY, field_need(job, mobility, "targetPhysCellId"), 503);
    if (field_child(mobility, "carrierBandwidth")) {
        cell->of[FACT_UL_BANDWIDTH] = (fact){0};
    }
    learn_common(job, cell, mobility);
    /* Only the source's system information told these. */
    cell->of[FACT_PAGING] = (fact){0};
    learn_mbsfn(job, cell, NULL);

    const field *carrier = field_search(mobility, "dl-CarrierFreq-v9e0");
    carrier = carrier ? carrier : field_search(mobility, "dl-CarrierFreq");
    learn(job, cell, FACT_EARFCN, carrier, MAX_EARFCN);
    const int32_t earfcn = cell->of[FACT_EARFCN].value;
    const bool tdd_band = earfcn >= FIRST_TDD_EARFCN && earfcn <= LAST_TDD_EARFCN;
    if (field_search(mobility, "tdd-Config") || (carrier && !tdd_band)) {
        learn_duplex(job, cell, mobility);
    } else if (carrier) {
        set(cell, FACT_TDD, 1, carrier->frame);
    }
}

void cell_learn_scell(import_job *job, cell_facts *cell, const field *addition)
{
    const field *identification = field_child(addition, "cellIdentification~");
    learn(job, cell, FACT_IDENTITY, field_child(identification, "physCellId~"), 503);
    learn(job, cell, FACT_EARFCN, field_child(identification, "dl-CarrierFreq~"), MAX_EARFCN);
    learn(job, cell, FACT_EARFCN, field_child(addition, "dl-CarrierFreq-v1090"), MAX_EARFCN);
    const field *common = field_child(addition, "radioResourceConfigCommonSCell~");
    if (common) {
        learn_common(job, cell, common);
        learn_duplex(job, cell, common);
        learn_mbsfn(job, cell, field_search(common, "mbsfn-SubframeConfigList-r10"));
    }
}

void cell_learn_ports(import_job *job, cell_facts *cell, const field *config)
{
    /* TS 36.213 Table 7.2-1b */
    static const int32_t two_port_bits[11] = {[3] = 2, [4] = 6, [5] = 4, [6] = 4, [8] = 6};
    const field *info = config_antenna_info(config);
    const field *length = field_child(info, FIELD_BIT_LENGTH);
    const field *chosen = field_search(info, "n2TxAntenna*|n4TxAntenna*");
    if (!chosen) {
        chosen = field_search(field_child(config, "antennaInfo-v920"), "n2TxAntenna*|n4TxAntenna*");
    }
    const int32_t bits = two_port_bits[config_transmission_mode(job, config)];
    if (cell->of[FACT_PORTS].known) {
        return;
    }
    if (chosen) {
        set(cell, FACT_PORTS, field_is(chosen, "n2*") ? 1 : 2, chosen->frame);
    } else if (length && bits > 0) {
        const bool two = field_integer(job, length, 0, FIELD_MAX_BITS) == bits;
        set(cell, FACT_PORTS, two ? 1 : 2, length->frame);
    }
}

void cell_fill(cell_facts *cell, const cell_facts *other)
{
    for (size_t id = 0; id < FACT_COUNT; id++) {
        if (!cell->of[id].known) {
            cell->of[id] = other->of[id];
        }
    }
}

static cell_facts facts_of_options(const import_options *options)
{
    static const uint8_t bandwidths[] = {6, 15, 25, 50, 75, 100};
    cell_facts cell = {0};
    for (int32_t i = 0; i < (int32_t)sizeof bandwidths; i++) {
        if (options->bandwidth == bandwidths[i]) {
            set(&cell, FACT_DL_BANDWIDTH, i, 0);
        }
    }
    if (options->ports == 1 || options->ports == 2 || options->ports == 4) {
        set(&cell, FACT_PORTS, options->ports / 2, 0);
    }
    if (options->fdd || options->tdd) {
        set(&cell, FACT_TDD, options->tdd, 0);
    }
    if (options->tdd) {
        set(&cell, FACT_SUBFRAME_ASSIGNMENT, options->subframe_assignment, 0);
        set(&cell, FACT_SPECIAL_SUBFRAME, options->special_subframe_pattern, 0);
    }
    return cell;
}

bool cell_complete(import_job *job, cell_facts *cell, uint32_t frame)
{
    const cell_facts given = facts_of_options(job->options);
    cell_fill(cell, &given);
    char storage[256];
    text_buffer missing = text_begin(storage, sizeof storage);
    if (!cell->of[FACT_DL_BANDWIDTH].known) {
        text_add(&missing, ", bandwidth (--bandwidth)");
    }
    if (!cell->of[FACT_PORTS].known) {
        text_add(&missing, ", CRS ports (--ports)");
    }
    if (!cell->of[FACT_TDD].known) {
        text_add(&missing, ", duplex mode (--fdd or --tdd)");
    } else if (!cell->of[FACT_TDD].value) {
        cell->of[FACT_SUBFRAME_ASSIGNMENT] = cell->of[FACT_SPECIAL_SUBFRAME] = (fact){0};
    } else if (!cell->of[FACT_SUBFRAME_ASSIGNMENT].known) {
        text_add(&missing, ", TDD configuration (--tdd)");
    }
    return missing.length == 0 ||
           job_fail(job, frame, "the capture does not tell this UE's cell's%s", storage + 1);
}
