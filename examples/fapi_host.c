/*
 * A MAC that drives ltecsi from FAPI-style messages: docs/fapi.md. The structs hold only the fields
 * that concern the library, and main() plays the PHY for one UE across the wrap of the SFN.
 */
#include <ltecsi/ltecsi.h>
#include <stdio.h>

enum {
    FAPI_MAX_SUBBANDS = 13,
    FAPI_ACK = 1,
    FAPI_NACK = 2
};

/* The CSI in a UL_CONFIG.request: on the PUCCH only the first two, on the PUSCH the others. */
typedef struct fapi_csi_request {
    uint16_t pucch_index, pucch_size;
    uint8_t ri_size;
    uint16_t cqi_pmi_size[LTECSI_MAX_RANK];
} fapi_csi_request;

/* The HARQ information in a UL_CONFIG.request. */
typedef struct fapi_harq_request {
    uint8_t harq_size, number_of_pucch_resources;
    uint16_t n_pucch_1[4];
} fapi_harq_request;

typedef struct fapi_cqi_indication {
    uint16_t sfn_sf, rnti;
    bool crc_error;
    uint8_t ri; /* from 1; 0 if the PUSCH had none */
    uint8_t payload[12];
} fapi_cqi_indication;

typedef struct fapi_harq_indication {
    uint16_t sfn_sf, rnti;
    uint8_t value[2]; /* by bit on the air, which is not always by transport block */
} fapi_harq_indication;

typedef struct fapi_dci {
    uint8_t format, cce, aggregation;
    uint8_t allocation_type, distributed, ngap;
    uint32_t resource_block_coding;
    uint8_t mcs[2], rv[2], ndi[2], swap, harq_process, precoding_information;
} fapi_dci;

/* One for each transport block. */
typedef struct fapi_dlsch {
    uint16_t length;
    uint8_t modulation, transport_block, scheme, layers;
    uint8_t n_subbands, codebook_index[FAPI_MAX_SUBBANDS];
} fapi_dlsch;

typedef struct host {
    ltecsi_enb *enb;
    ltecsi_dci_context cell;
    ltecsi_tti latest;
    /* These two are of the last request; a real MAC keeps them per UE and subframe. */
    ltecsi_uplink uplink;
    fapi_harq_request harq;
} host;

static ltecsi_tti tti_of(host *mac, uint16_t sfn_sf)
{
    mac->latest = ltecsi_tti_from_sfn(mac->latest, sfn_sf >> 4, sfn_sf & 0xFU);
    return mac->latest;
}

/* Uplink */

static fapi_csi_request request_for(const ltecsi_expectation *expected)
{
    fapi_csi_request request = {0};
    if (expected->channel == LTECSI_CHANNEL_PUCCH) {
        request.pucch_index = expected->pucch_resource;
        request.pucch_size = expected->cqi_bits;
    } else if (expected->channel == LTECSI_CHANNEL_PUSCH) {
        const ltecsi_expected_report *carrier = &expected->reports[0];
        request.ri_size = carrier->ri_bits;
        for (uint32_t rank = 0; rank < LTECSI_MAX_RANK; rank++) {
            request.cqi_pmi_size[rank] = carrier->cqi_bits[rank];
        }
    }
    return request;
}

/* A FAPI request has one format, so the PHY is not told of the fallback resources. */
static fapi_harq_request harq_request_for(const ltecsi_ack_expectation *expected)
{
    fapi_harq_request request = {0};
    for (uint32_t index = 0; index < expected->n_resources; index++) {
        const ltecsi_ack_resource *resource = &expected->resources[index];
        if (!resource->fallback && resource->place != LTECSI_ACK_NOWHERE) {
            request.harq_size = (uint8_t)resource->n_bits;
            request.n_pucch_1[index] = resource->index;
            request.number_of_pucch_resources = (uint8_t)(index + 1);
        }
    }
    return request;
}

/* HARQ-ACK comes first, since it decides what becomes of the CSI. */
static void send_ul_config(host *mac, uint16_t sfn_sf, uint16_t rnti, ltecsi_uplink uplink)
{
    const ltecsi_tti tti = tti_of(mac, sfn_sf);
    ltecsi_ack_expectation answer;
    ltecsi_expectation expected;
    if (ltecsi_harq_ack_expect(mac->enb, rnti, tti, &uplink, &answer, NULL) != LTECSI_OK ||
        ltecsi_csi_expect(mac->enb, rnti, tti, &answer.uplink, &expected) != LTECSI_OK) {
        return;
    }
    mac->uplink = answer.uplink;
    mac->harq = harq_request_for(&answer);
    if (mac->harq.harq_size != 0) {
        printf("HARQ request: size %u, resource %u\n", mac->harq.harq_size, mac->harq.n_pucch_1[0]);
    }
    const fapi_csi_request request = request_for(&expected);
    if (expected.channel == LTECSI_CHANNEL_PUCCH) {
        printf("PUCCH request: index %u, size %u\n", request.pucch_index, request.pucch_size);
    } else if (expected.channel == LTECSI_CHANNEL_PUSCH) {
        printf("PUSCH request: RI size %u, sizes by rank %u %u\n", request.ri_size,
               request.cqi_pmi_size[0], request.cqi_pmi_size[1]);
    }
}

/* FAPI gives the rank as a number and the length in bytes; the library takes both in bits. */
static ltecsi_status decode(host *mac, ltecsi_tti tti, const fapi_cqi_indication *message)
{
    ltecsi_expectation expected;
    ltecsi_status status = ltecsi_csi_expect(mac->enb, message->rnti, tti, &mac->uplink, &expected);
    if (status != LTECSI_OK) {
        return status;
    }
    if (expected.ri_bits > 0 &&
        (expected.ri_bits > 3 || message->ri < 1 || message->ri > 1U << expected.ri_bits)) {
        return LTECSI_ERR_RESERVED;
    }
    const uint8_t ri = (uint8_t)((message->ri - 1U) << (8 - expected.ri_bits));
    ltecsi_indication bits = {message->rnti, tti, mac->uplink, .ri = {&ri, expected.ri_bits}};
    uint32_t length = 0;
    status = ltecsi_csi_cqi_length(mac->enb, &bits, &length);
    if (status != LTECSI_OK || length > 8 * sizeof message->payload) {
        return status != LTECSI_OK ? status : LTECSI_ERR_BAD_LENGTH;
    }
    bits.cqi = (ltecsi_bits){message->payload, length};
    return ltecsi_csi_receive(mac->enb, &bits, NULL);
}

static void on_cqi_indication(host *mac, fapi_cqi_indication message)
{
    const ltecsi_tti tti = tti_of(mac, message.sfn_sf);
    const bool taken = !message.crc_error && decode(mac, tti, &message) == LTECSI_OK;
    if (!taken) {
        ltecsi_csi_missed(mac->enb, message.rnti, tti, &mac->uplink);
    }
    printf("CQI indication: %s\n", taken ? "taken" : "missed");
}

/* The library knows which blocks the bits stand for. Any other value means that nothing came. */
static void on_harq_indication(host *mac, fapi_harq_indication message)
{
    uint8_t bits = 0;
    bool detected = true;
    for (uint32_t bit = 0; bit < mac->harq.harq_size && bit < sizeof message.value; bit++) {
        detected &= message.value[bit] == FAPI_ACK || message.value[bit] == FAPI_NACK;
        bits |= (uint8_t)((message.value[bit] == FAPI_ACK) << (7 - bit));
    }
    const ltecsi_ack_indication answer = {message.rnti, tti_of(mac, message.sfn_sf), mac->uplink,
                                          .bits = {&bits, detected ? mac->harq.harq_size : 0}};
    printf("HARQ indication: %s\n",
           ltecsi_status_name(ltecsi_harq_ack_receive(mac->enb, &answer, NULL)));
}

/* Downlink */

static uint8_t allocation_type_of(const ltecsi_dci *dci)
{
    if (dci->format == LTECSI_DCI_1A || dci->format == LTECSI_DCI_1B ||
        dci->format == LTECSI_DCI_1D) {
        return 2;
    }
    return dci->allocation == LTECSI_ALLOCATION_PLAIN ? 0 : 1;
}

static fapi_dci dci_for(const host *mac, const ltecsi_grant *grant)
{
    static const uint8_t formats[] = {
        [LTECSI_DCI_1] = 0,  [LTECSI_DCI_1A] = 1, [LTECSI_DCI_1B] = 2,
        [LTECSI_DCI_1D] = 4, [LTECSI_DCI_2] = 5,  [LTECSI_DCI_2A] = 6,
        [LTECSI_DCI_2B] = 7, [LTECSI_DCI_2C] = 8, [LTECSI_DCI_2D] = 9};
    const ltecsi_dci *dci = &grant->dci;
    const bool second_gap = dci->allocation == LTECSI_ALLOCATION_DISTRIBUTED_GAP_2;
    fapi_dci pdu = {
        .format = formats[dci->format],
        .cce = grant->pdcch.first_cce,
        .aggregation = grant->pdcch.aggregation,
        .allocation_type = allocation_type_of(dci),
        .distributed = second_gap || dci->allocation == LTECSI_ALLOCATION_DISTRIBUTED,
        .ngap = second_gap,
        .resource_block_coding = ltecsi_dci_allocation_field(&mac->cell, dci),
        .swap = dci->swap,
        .harq_process = dci->harq_process,
        .precoding_information = dci->precoding_info,
    };
    for (uint32_t index = 0; index < LTECSI_MAX_CODEWORDS; index++) {
        const ltecsi_dci_block *block = &dci->blocks[index];
        pdu.mcs[index] = block->enabled ? block->mcs : 0;
        pdu.rv[index] = block->enabled ? block->rv : 1;
        pdu.ndi[index] = block->ndi;
    }
    return pdu;
}

static uint8_t scheme_of(const ltecsi_transmission *sent)
{
    static const uint8_t schemes[] = {
        [LTECSI_SCHEME_PORT_0] = 0,          [LTECSI_SCHEME_DIVERSITY] = 1,
        [LTECSI_SCHEME_LARGE_DELAY_CDD] = 2, [LTECSI_SCHEME_CLOSED_LOOP] = 3,
        [LTECSI_SCHEME_MULTI_USER] = 4,      [LTECSI_SCHEME_PORT_5] = 6};
    if (sent->scheme == LTECSI_SCHEME_DMRS) {
        return sent->layers > 2 ? 10 : sent->layers == 2 ? 9 : sent->port_8 ? 8 : 7;
    }
    return sent->format == LTECSI_DCI_1B ? 5 : schemes[sent->scheme];
}

static fapi_dlsch dlsch_for(const host *mac, const ltecsi_transmission *sent, uint32_t block)
{
    fapi_dlsch pdu = {
        .length = (uint16_t)(sent->blocks[block].tbs_bits / 8),
        .modulation = sent->blocks[block].modulation_order,
        .transport_block = (uint8_t)(block + 1),
        .scheme = scheme_of(sent),
        .layers = sent->layers,
    };
    if (sent->scheme == LTECSI_SCHEME_CLOSED_LOOP || sent->scheme == LTECSI_SCHEME_MULTI_USER) {
        /* A subband of modes 1-2 and 3-2 is two RBGs. With two layers on two ports, the codebook
         * index is one above the PMI (TS 36.213 7.2.4). */
        const uint32_t n_subbands = (ltecsi_rbg_count(mac->cell.n_prbs) + 1) / 2;
        const bool above_pmi = sent->codebook.ports == 2 && sent->layers == 2;
        pdu.n_subbands = (uint8_t)(sent->subband_pmi ? n_subbands : 1);
        for (uint32_t subband = 0; subband < pdu.n_subbands; subband++) {
            pdu.codebook_index[subband] = (uint8_t)(sent->rbg_i2[2 * subband] + above_pmi);
        }
    }
    return pdu;
}

static void print_dci(fapi_dci pdu)
{
    printf("DCI: format %u, type %u, distributed %u, gap %u, blocks %#x, MCS %u %u, RV %u %u, NDI "
           "%u %u, swap %u, "
           "process %u, precoding %u, CCE %u of level %u\n",
           pdu.format, pdu.allocation_type, pdu.distributed, pdu.ngap, pdu.resource_block_coding,
           pdu.mcs[0], pdu.mcs[1], pdu.rv[0], pdu.rv[1], pdu.ndi[0], pdu.ndi[1], pdu.swap,
           pdu.harq_process, pdu.precoding_information, pdu.cce, pdu.aggregation);
}

static void print_dlsch(fapi_dlsch pdu)
{
    printf("DLSCH %u: %u bytes, modulation %u, scheme %u, %u layers, codebook", pdu.transport_block,
           pdu.length, pdu.modulation, pdu.scheme, pdu.layers);
    for (uint32_t subband = 0; subband < pdu.n_subbands; subband++) {
        printf(" %u", pdu.codebook_index[subband]);
    }
    printf("\n");
}

static void send_dl_config(host *mac, uint16_t sfn_sf, uint32_t reserved_rbgs)
{
    static ltecsi_schedule schedule;
    const ltecsi_subframe subframe = {.tti = tti_of(mac, sfn_sf), .reserved_rbgs = reserved_rbgs};
    if (ltecsi_sched_run(mac->enb, &subframe, &schedule) != LTECSI_OK) {
        return;
    }
    printf("DL config: CFI %u\n", schedule.cfi);
    for (uint32_t index = 0; index < schedule.n_grants; index++) {
        const ltecsi_grant *grant = &schedule.grants[index];
        print_dci(dci_for(mac, grant));
        for (uint32_t block = 0; block < LTECSI_MAX_CODEWORDS; block++) {
            if (grant->transmission.blocks[block].tbs_bits != 0) {
                print_dlsch(dlsch_for(mac, &grant->transmission, block));
            }
        }
    }
}

/* The PHY's part */

#define AT(sfn, subframe) ((sfn) << 4 | (subframe))

static void play(host *mac, uint16_t rnti)
{
    const ltecsi_uplink nothing_else = {0};
    const ltecsi_uplink csi_requested = {.pusch = true, .csi_request = 1};

    /* Rank 2; then CQI 15 for both codewords, and PMI 1. */
    send_ul_config(mac, AT(1023, 9), rnti, nothing_else);
    on_cqi_indication(mac, (fapi_cqi_indication){AT(1023, 9), rnti, .payload = {0x80}});
    send_ul_config(mac, AT(0, 0), rnti, nothing_else);
    on_cqi_indication(mac, (fapi_cqi_indication){AT(0, 0), rnti, .payload = {0xF1}});

    /* The host keeps RBG 0 for itself. The first block arrives, and the second does not. */
    ltecsi_sched_set_buffer(mac->enb, rnti, LTECSI_FIRST_DATA_BEARER, LTECSI_FULL_BUFFER,
                            LTECSI_NEVER);
    send_dl_config(mac, AT(0, 2), 1);
    send_ul_config(mac, AT(0, 6), rnti, nothing_else);
    on_harq_indication(mac, (fapi_harq_indication){AT(0, 6), rnti, {FAPI_ACK, FAPI_NACK}});

    /* Mode 1-2, first with a bad CRC: CQI 15 twice, and the PMIs 1 1 0 0 1 0 1 0 1. */
    send_ul_config(mac, AT(0, 7), rnti, csi_requested);
    on_cqi_indication(mac, (fapi_cqi_indication){AT(0, 7), rnti, .crc_error = true});
    send_ul_config(mac, AT(0, 8), rnti, csi_requested);
    on_cqi_indication(
        mac, (fapi_cqi_indication){AT(0, 8), rnti, .ri = 2, .payload = {0xFF, 0xCA, 0x80}});
    send_dl_config(mac, AT(1, 3), 1);
}

int main(void)
{
    const ltecsi_cell_config cell = {.n_prbs = 50, .crs_ports = 2, .n1_pucch_an = 36};
    ltecsi_ue_config ue = {.rnti = 70, .pcell = {.transmission_mode = 4, .pucch_resource = 5}};
    ue.pcell.processes[0].aperiodic_mode = LTECSI_APERIODIC_RM12;
    ue.pcell.processes[0].periodic.indices[0] =
        (ltecsi_periodic_indices){.cqi_pmi = {true, 7}, .ri = {true, 1}};

    host mac = {.cell = {.n_prbs = cell.n_prbs, .crs_ports = 2, .transmission_mode = 4}};
    const ltecsi_sched_options options = {.small_grants = true};
    ltecsi_error error;
    const bool ready =
        !ltecsi_enb_create(&(ltecsi_enb_config){.cells = &cell, .n_cells = 1}, &mac.enb, &error) &&
        !ltecsi_sched_configure(mac.enb, &options, &error) && !ltecsi_ue_add(mac.enb, &ue, &error);
    if (ready) {
        play(&mac, ue.rnti);
    } else {
        fprintf(stderr, "%s: %s\n", error.field, error.reason);
    }
    ltecsi_enb_destroy(mac.enb);
    return !ready;
}
