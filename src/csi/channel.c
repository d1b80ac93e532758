#include "csi/channel.h"

#include "spec/bits.h"

enum {
    FORMAT_3_BITS = 22,
    CRC_BITS = 8, /* formats 4 and 5, TS 36.212 5.2.3.1 */
    SUBCARRIERS_PER_PRB = 12
};

typedef struct subframe {
    const ue_profile *ue;
    const ltecsi_uplink *uplink;
    const uint8_t *report_bits;
    uint32_t n_reports;
} subframe;

static channel_choice dropped(ltecsi_drop_reason reason)
{
    return (channel_choice){.channel = LTECSI_CHANNEL_NONE, .reason = reason};
}

static channel_choice on_pucch(ltecsi_pucch_format format, uint32_t n_sent)
{
    return (channel_choice){
        .channel = LTECSI_CHANNEL_PUCCH, .pucch_format = format, .n_sent = (uint8_t)n_sent};
}

static const ltecsi_cell_config *primary_cell(const subframe *now)
{
    return now->ue->serving[0].cell;
}

/* Formats 3, 4 and 5 hold a bit for the SR whether it is positive or not. */
static uint32_t sr_bits(const subframe *now)
{
    return now->uplink->sr || now->uplink->sr_occasion;
}

/* The payload of format 3, 4 or 5 with every report in it, before any CRC. */
static uint32_t all_uci_bits(const subframe *now)
{
    uint32_t total = now->uplink->harq_ack_bits + sr_bits(now);
    for (uint32_t i = 0; i < now->n_reports; i++) {
        total += now->report_bits[i];
    }
    return total;
}

/* 2 N_RE r of TS 36.213 7.2.2, less the CRC. */
static uint32_t payload_capacity(const subframe *now, ltecsi_pucch_format format, uint32_t n_prbs)
{
    static const uint8_t code_rate_percent[] = {8, 15, 25, 35, 45, 60, 80}; /* Table 10.1.1-1 */
    const uint32_t symbols =
        (primary_cell(now)->extended_cp ? 10U : 12U) - (now->uplink->shortened_pucch ? 1U : 0U);
    const uint32_t elements = format == LTECSI_PUCCH_4 ? n_prbs * SUBCARRIERS_PER_PRB * symbols
                                                       : SUBCARRIERS_PER_PRB * symbols / 2;
    const uint32_t bits = 2 * elements * code_rate_percent[now->ue->multi_csi.max_code_rate] / 100;
    return bits > CRC_BITS ? bits - CRC_BITS : 0;
}

/* The reports that fit, by priority; a short one never overtakes a long one that does not fit. */
static channel_choice fill_resource(const subframe *now, ltecsi_pucch_format format,
                                    uint32_t n_prbs)
{
    const uint32_t capacity = payload_capacity(now, format, n_prbs);
    uint32_t used = now->uplink->harq_ack_bits + sr_bits(now);
    uint32_t n_sent = 0;
    while (n_sent < now->n_reports && used + now->report_bits[n_sent] <= capacity) {
        used += now->report_bits[n_sent++];
    }
    channel_choice choice = n_sent > 0 ? on_pucch(format, n_sent) : dropped(LTECSI_DROP_CAPACITY);
    choice.reason = n_sent < now->n_reports ? LTECSI_DROP_CAPACITY : LTECSI_DROP_NONE;
    return choice;
}

/* Of two format 4 resources, the smaller if everything fits in it. */
static channel_choice on_multi_csi_resource(const subframe *now)
{
    const ltecsi_multi_csi_config *multi = &now->ue->multi_csi;
    if (multi->format == 5) {
        return fill_resource(now, LTECSI_PUCCH_5, 1);
    }
    uint8_t resource = 0;
    if (multi->n_prbs[1] != 0 && multi->n_prbs[1] != multi->n_prbs[0]) {
        const uint8_t smaller = multi->n_prbs[1] < multi->n_prbs[0];
        const bool fits =
            all_uci_bits(now) <= payload_capacity(now, LTECSI_PUCCH_4, multi->n_prbs[smaller]);
        resource = fits ? smaller : !smaller;
    }
    channel_choice choice = fill_resource(now, LTECSI_PUCCH_4, multi->n_prbs[resource]);
    choice.multi_csi_resource = resource;
    return choice;
}

static bool is_multi_csi(const subframe *now)
{
    return now->ue->multi_csi.format != 0 && now->n_reports > 1;
}

/* TS 36.213 7.2.2. */
static channel_choice without_harq_ack(const subframe *now)
{
    if (!is_multi_csi(now)) {
        return now->uplink->sr ? dropped(LTECSI_DROP_SR) : on_pucch(LTECSI_PUCCH_2, 1);
    }
    if (sr_bits(now) != 0 && !now->ue->pucch.simultaneous_format45) {
        return dropped(LTECSI_DROP_SR);
    }
    return on_multi_csi_resource(now);
}

/* One report and one or two HARQ-ACK bits, TS 36.213 10.1.1. A positive SR needs its own resource,
 * which has no room for CSI. */
static channel_choice beside_short_harq_ack(const subframe *now, uint32_t harq_ack_bits)
{
    if (!now->ue->simultaneous_ack_and_cqi) {
        return dropped(LTECSI_DROP_HARQ_ACK);
    }
    if (now->uplink->sr) {
        return dropped(LTECSI_DROP_SR);
    }
    if (primary_cell(now)->extended_cp) {
        return on_pucch(LTECSI_PUCCH_2, 1);
    }
    return on_pucch(harq_ack_bits == 1 ? LTECSI_PUCCH_2A : LTECSI_PUCCH_2B, 1);
}

/* Whether a grant has named a resource of format 3, 4 or 5: TS 36.213 10.1.2.2 and 10.1.3.2. */
static bool has_indicated_resource(const subframe *now)
{
    return now->uplink->harq_ack_scope == LTECSI_ACK_SCELL ||
           now->uplink->harq_ack_scope == LTECSI_ACK_PCELL_SEVERAL;
}

/* Formats 1a and 1b, also with channel selection. TDD turns any number of answers into two bits by
 * TS 36.213 Table 7.3-1. */
static channel_choice beside_format_1(const subframe *now)
{
    if (now->uplink->harq_ack_scope == LTECSI_ACK_SCELL) {
        return dropped(LTECSI_DROP_HARQ_ACK);
    }
    return beside_short_harq_ack(
        now, primary_cell(now)->duplex == LTECSI_TDD ? 2 : now->uplink->harq_ack_bits);
}

/* A UE of format 3, 4 or 5 to which no grant has named a resource. */
static channel_choice beside_fallback(const subframe *now)
{
    if (now->uplink->harq_ack_scope != LTECSI_ACK_ONE_PDSCH) {
        return dropped(LTECSI_DROP_HARQ_ACK);
    }
    return beside_short_harq_ack(now, now->uplink->harq_ack_bits);
}

/* TS 36.213 7.3.2.1 and 10.1.1. */
static channel_choice beside_format_3(const subframe *now)
{
    if (!has_indicated_resource(now)) {
        return beside_fallback(now);
    }
    if (!now->ue->pucch.simultaneous_format3) {
        return dropped(LTECSI_DROP_HARQ_ACK);
    }
    const ltecsi_uplink *uplink = now->uplink;
    const uint32_t fewest_bits = uplink->harq_ack_bundled_bits != 0
                                     ? min_u32(uplink->harq_ack_bundled_bits, uplink->harq_ack_bits)
                                     : uplink->harq_ack_bits;
    return fewest_bits + sr_bits(now) + now->report_bits[0] <= FORMAT_3_BITS
               ? on_pucch(LTECSI_PUCCH_3, 1)
               : dropped(LTECSI_DROP_CAPACITY);
}

/* TS 36.213 7.3.2.1, 10.1.1 and 10.1.2.2.3. The checks make the two settings for simultaneous
 * transmission equal. */
static channel_choice beside_format_4_or_5(const subframe *now, ltecsi_pucch_format format)
{
    if (!has_indicated_resource(now) && now->n_reports == 1) {
        return beside_fallback(now);
    }
    if (!now->ue->pucch.simultaneous_format45) {
        return dropped(LTECSI_DROP_HARQ_ACK);
    }
    if (!has_indicated_resource(now)) {
        return is_multi_csi(now) ? on_multi_csi_resource(now) : dropped(LTECSI_DROP_HARQ_ACK);
    }
    if (all_uci_bits(now) <= FORMAT_3_BITS) {
        return on_pucch(LTECSI_PUCCH_3, now->n_reports);
    }
    return fill_resource(now, format, max_u32(now->uplink->harq_ack_prbs, 1));
}

static channel_choice without_pusch(const subframe *now)
{
    if (now->uplink->harq_ack_bits == 0) {
        return without_harq_ack(now);
    }
    switch (now->ue->pucch.harq_ack_format) {
    case LTECSI_HARQ_ACK_FORMAT_3:
        return beside_format_3(now);
    case LTECSI_HARQ_ACK_FORMAT_4:
        return beside_format_4_or_5(now, LTECSI_PUCCH_4);
    case LTECSI_HARQ_ACK_FORMAT_5:
        return beside_format_4_or_5(now, LTECSI_PUCCH_5);
    default:
        return beside_format_1(now);
    }
}

/* Whether the PUCCH would have been of format 4 or 5, even one too small for any report. */
static bool is_format_4_or_5(const subframe *now, channel_choice pucch)
{
    return pucch.pucch_format == LTECSI_PUCCH_4 || pucch.pucch_format == LTECSI_PUCCH_5 ||
           (pucch.reason == LTECSI_DROP_CAPACITY &&
            now->ue->pucch.harq_ack_format >= LTECSI_HARQ_ACK_FORMAT_4);
}

/* With simultaneous PUCCH and PUSCH, CSI moves only to leave the PUCCH to HARQ-ACK or an SR:
 * TS 36.213 10.1 and 10.1.1. */
static bool stays_on_pucch(const subframe *now, channel_choice pucch)
{
    if (!now->ue->pucch.simultaneous_pusch) {
        return false;
    }
    return is_format_4_or_5(now, pucch) ||
           (pucch.channel == LTECSI_CHANNEL_PUCCH && now->uplink->harq_ack_bits == 0);
}

/* The PUSCH takes the reports that format 4 or 5 would have, TS 36.213 7.2.2, and otherwise one. */
static channel_choice on_pusch(const subframe *now, channel_choice pucch)
{
    if (now->uplink->random_access && now->uplink->pusch_serving_cell == 0) {
        return dropped(LTECSI_DROP_RANDOM_ACCESS);
    }
    channel_choice choice = {.channel = LTECSI_CHANNEL_PUSCH, .n_sent = 1};
    if (is_format_4_or_5(now, pucch) || pucch.n_sent > 1) {
        choice.channel = pucch.n_sent > 0 ? LTECSI_CHANNEL_PUSCH : LTECSI_CHANNEL_NONE;
        choice.n_sent = pucch.n_sent;
        choice.reason = pucch.reason;
    }
    return choice;
}

static channel_choice unless_silenced(const subframe *now, channel_choice pucch)
{
    if (now->uplink->drx_inactive) { /* TS 36.321 5.7, which spares CSI on the PUSCH */
        return dropped(LTECSI_DROP_DRX);
    }
    if (now->uplink->aperiodic_srs && pucch.pucch_format == LTECSI_PUCCH_2 &&
        now->uplink->harq_ack_bits == 0) { /* TS 36.213 8.2 */
        return dropped(LTECSI_DROP_SRS);
    }
    return pucch;
}

ltecsi_drop_reason channel_displaces_request(const ue_profile *ue, const ltecsi_uplink *uplink)
{
    if (uplink->harq_ack_repeated) { /* TS 36.213 10.2 */
        return LTECSI_DROP_HARQ_ACK;
    }
    /* 10.1.1. A repeated PUSCH loses one subframe, but has the report in all its others. */
    if (!ue->repeats_format_1 || uplink->pusch_repeated) {
        return LTECSI_DROP_NONE;
    }
    if (uplink->harq_ack_bits != 0) {
        return LTECSI_DROP_HARQ_ACK;
    }
    return uplink->sr ? LTECSI_DROP_SR : LTECSI_DROP_NONE;
}

/* TS 36.213 10.1.1: with repetitions a PUSCH gives way to the PUCCH, and a repeated PUCCH carries
 * only one of HARQ-ACK, SR and CSI, in that order. */
static __attribute__((noinline)) channel_choice with_coverage_enhancement(const subframe *now)
{
    const ue_profile *ue = now->ue;
    const ltecsi_uplink *uplink = now->uplink;
    const bool has_other_uci = uplink->harq_ack_bits != 0 || uplink->sr;
    const bool pucch_repeated = ue->repeats_format_2 || (has_other_uci && ue->repeats_format_1);
    const channel_choice pucch = without_pusch(now);
    if (uplink->pusch && !uplink->pusch_repeated && !pucch_repeated) {
        return on_pusch(now, pucch);
    }
    if (has_other_uci && (ue->repeats_format_1 || ue->repeats_format_2)) {
        return dropped(uplink->harq_ack_bits != 0 ? LTECSI_DROP_HARQ_ACK : LTECSI_DROP_SR);
    }
    return unless_silenced(now, pucch);
}

channel_choice channel_choose(const ue_profile *ue, const ltecsi_uplink *uplink,
                              const uint8_t *report_bits, uint32_t n_reports)
{
    if (uplink->measurement_gap) { /* TS 36.321 Annex A */
        return dropped(LTECSI_DROP_MEASUREMENT_GAP);
    }
    if (uplink->tti_bundling) { /* TS 36.213 7.2.2 */
        return dropped(LTECSI_DROP_TTI_BUNDLING);
    }
    if (uplink->harq_ack_repeated) { /* TS 36.213 10.2 */
        return dropped(LTECSI_DROP_HARQ_ACK);
    }
    const subframe now = {ue, uplink, report_bits, n_reports};
    if (ue->ce_mode != LTECSI_CE_OFF) {
        return with_coverage_enhancement(&now);
    }
    const channel_choice pucch = without_pusch(&now);
    if (uplink->pusch && !stays_on_pucch(&now, pucch)) {
        return on_pusch(&now, pucch);
    }
    return unless_silenced(&now, pucch);
}
