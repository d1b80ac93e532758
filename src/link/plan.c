#include "link/plan.h"

#include "link/belief.h"
#include "spec/dci.h"
#include "spec/pdcch.h"
#include "spec/power.h"

#include <math.h>
#include <string.h>

enum {
    PMI_CONFIRMATION_DELAY = 4 /* subframes, TS 36.212 5.3.3.1.5 */
};

static const ltecsi_codebook *codebook_of(const link_plan *plan)
{
    return &plan->track->process->resources[plan->cri].codebook;
}

/* TS 36.213 Table 7.1-5. */
static ltecsi_scheme scheme_of(const link_plan *plan, uint32_t layers)
{
    const serving_profile *serving = plan->carrier->serving;
    const ltecsi_scheme plain = serving->cell->crs_ports == 1 || serving->transmission_mode == 1
                                    ? LTECSI_SCHEME_PORT_0
                                    : LTECSI_SCHEME_DIVERSITY;
    switch (plan->format) {
    case LTECSI_DCI_1A:
        return plain;
    case LTECSI_DCI_1:
        return serving->transmission_mode == 7 ? LTECSI_SCHEME_PORT_5 : plain;
    case LTECSI_DCI_2A:
        return layers > 1 ? LTECSI_SCHEME_LARGE_DELAY_CDD : plain;
    case LTECSI_DCI_2:
        return layers > 1 || (plan->track->csi.has_pmi && plan->outlook.basis != BASIS_DIVERSITY)
                   ? LTECSI_SCHEME_CLOSED_LOOP
                   : plain;
    case LTECSI_DCI_1B:
        return LTECSI_SCHEME_CLOSED_LOOP;
    case LTECSI_DCI_1D:
        return LTECSI_SCHEME_MULTI_USER;
    default:
        return LTECSI_SCHEME_DMRS;
    }
}

/*
 * The reported PMI, for another number of layers. The four-port codebook is nested, so its index
 * stays. With two ports, the columns of rank 2's PMI n are rank 1's PMIs 2n and 2n + 1.
 */
static uint32_t pmi_for_layers(const link_plan *plan, uint32_t i2, uint32_t layers)
{
    if (layers == plan->track->csi.rank || codebook_of(plan)->kind != LTECSI_CODEBOOK_2TX) {
        return i2;
    }
    return layers == 1 ? 2 * i2 + plan->outlook.reported_as[0] : i2 / 2;
}

/* A DCI can name subband precoders only as "those of your last PUSCH report". That is safe only
 * if we hold the report that the UE takes to be the last. */
static bool may_confirm_pmi(const link_plan *plan, uint32_t layers)
{
    const csi_digest *csi = &plan->track->csi;
    return csi->subband_pmi && !plan->settings->options.wideband_pmi_only && layers == csi->rank &&
           csi->pusch_pmi_received != LTECSI_NEVER &&
           csi->pusch_pmi_received == plan->carrier->last_pusch_report &&
           csi->pusch_pmi_received + PMI_CONFIRMATION_DELAY <= plan->tti;
}

static void choose_mimo(link_plan *plan, uint32_t n_codewords)
{
    const uint32_t layers = plan->outlook.layers;
    const ltecsi_scheme scheme = scheme_of(plan, layers);
    plan->n_codewords = (uint8_t)n_codewords;
    plan->mimo = (ltecsi_mimo){.scheme = scheme, .layers = (uint8_t)layers};
    if (scheme == LTECSI_SCHEME_CLOSED_LOOP || scheme == LTECSI_SCHEME_MULTI_USER) {
        plan->mimo.pmi = (uint8_t)pmi_for_layers(plan, plan->track->csi.pmi.i2, layers);
        plan->mimo.reported_pmi =
            scheme == LTECSI_SCHEME_CLOSED_LOOP && may_confirm_pmi(plan, layers);
    } else if (plan->format == LTECSI_DCI_2D) {
        plan->mimo.re_mapping_set = plan->track->re_mapping_set;
    }
}

void plan_make(link_plan *plan, const link_carrier *carrier, const link_settings *settings,
               ltecsi_tti tti, bool fallback)
{
    /* Format 1A rests on the CRS, and so comes from the serving cell's own point. */
    const link_track *track = fallback && carrier->n_tracks > 1
                                  ? carrier_search_tracks(carrier, settings, tti, true)
                                  : carrier_track(carrier, settings, tti);
    plan->carrier = carrier;
    plan->track = track;
    plan->settings = settings;
    plan->tti = tti;
    plan->cri = (uint8_t)track_beam(track, settings);
    if (fallback) {
        plan->format = LTECSI_DCI_1A;
        plan->table = LTECSI_MCS_64QAM;
        plan->outlook = plan->single = track_plain_outlook(track, settings, tti);
    } else {
        plan->format = carrier->format;
        plan->table = carrier->serving->qam256 ? LTECSI_MCS_256QAM : LTECSI_MCS_64QAM;
        track_best_and_single(track, settings, tti, &plan->outlook, &plan->single);
    }
    choose_mimo(plan, plan->outlook.layers > 1 ? 2 : 1);
}

uint32_t plan_max_layers(const link_plan *plan)
{
    if (!dci_has_two_blocks(plan->format) || !plan->track->process) {
        return 1;
    }
    return track_max_layers(plan->track, plan->cri);
}

void plan_set_layers(link_plan *plan, uint32_t layers, uint32_t n_codewords)
{
    if (layers != plan->outlook.layers) {
        plan->outlook = layers == 1 ? plan->single
                                    : track_outlook(plan->track, plan->settings,
                                                    &plan->outlook.forecast, layers);
    }
    choose_mimo(plan, n_codewords);
}

void plan_weaken(link_plan *plan, float loss_db)
{
    plan->outlook.sinr_db[0] -= loss_db;
    plan->outlook.bits_per_re = min_f(belief_bits(plan->outlook.sinr_db[0]), plan->track->top_bits);
}

void plan_share(link_plan *plan, float loss_db, bool port_8)
{
    plan_set_layers(plan, 1, 1);
    plan_weaken(plan, loss_db);
    plan->mimo.half_power = true;
    plan->mimo.port_8 = port_8 && plan->mimo.scheme == LTECSI_SCHEME_DMRS;
}

float plan_sinr_db(const link_plan *plan, uint32_t codeword, uint32_t rbgs)
{
    const link_outlook *outlook = &plan->outlook;
    if (!track_is_selective(plan->track, plan->settings)) {
        return outlook->sinr_db[codeword];
    }
    return outlook->sinr_db[codeword] +
           outlook->forecast.subband_trust *
               digest_subband_gain_db(&plan->track->csi, outlook->reported_as[codeword], rbgs);
}

re_counts plan_count_res(const link_plan *plan, uint32_t cfi)
{
    const serving_profile *serving = plan->carrier->serving;
    return re_count(serving->cell, plan->tti, pdcch_control_symbols(serving->cell->n_prbs, cfi),
                    &serving->re, &plan->mimo);
}

/* DM-RS needs no codebook, so fewer layers than reported are simply its first columns. For more
 * layers, or another beam, no precoder is known and any of that rank will do. */
static void describe_dmrs_precoder(const link_plan *plan, ltecsi_transmission *transmission)
{
    const csi_digest *csi = &plan->track->csi;
    if (plan->cri != csi->cri || plan->mimo.layers > csi->rank) {
        transmission->pmi_rank = plan->mimo.layers;
        return;
    }
    transmission->pmi_rank = csi->rank;
    transmission->pmi = csi->pmi;
    /* A pair was chosen for its wideband precoders. */
    transmission->subband_pmi =
        csi->subband_pmi && !plan->settings->options.wideband_pmi_only && !plan->mimo.half_power;
}

static void describe_precoder(const link_plan *plan, ltecsi_transmission *transmission)
{
    const ltecsi_scheme scheme = plan->mimo.scheme;
    if (scheme == LTECSI_SCHEME_CLOSED_LOOP || scheme == LTECSI_SCHEME_MULTI_USER) {
        transmission->pmi_rank = plan->mimo.layers;
        transmission->pmi.i2 = plan->mimo.pmi;
        transmission->subband_pmi = plan->mimo.reported_pmi;
    } else if (scheme == LTECSI_SCHEME_DMRS && plan->track->csi.has_pmi &&
               codebook_of(plan)->kind != LTECSI_CODEBOOK_NONE) {
        describe_dmrs_precoder(plan, transmission);
    } else {
        return;
    }
    transmission->codebook = *codebook_of(plan);
    uint16_t *by_rbg = transmission->rbg_i2;
    if (!transmission->subband_pmi) {
        const uint16_t i2 = transmission->pmi.i2;
        for (uint32_t rbg = 0; rbg < LTECSI_MAX_RBGS; rbg++) {
            by_rbg[rbg] = i2;
        }
    } else if (transmission->codebook.advanced) {
        memcpy(by_rbg, carrier_wide_i2(plan->carrier, plan->track), sizeof transmission->rbg_i2);
    } else {
        uint8_t narrow[LTECSI_MAX_RBGS]; /* a copy that cannot alias, so the loop is vectorised */
        memcpy(narrow, plan->track->csi.rbg_i2, sizeof narrow);
        for (uint32_t rbg = 0; rbg < LTECSI_MAX_RBGS; rbg++) {
            by_rbg[rbg] = narrow[rbg];
        }
    }
}

void plan_describe(const link_plan *plan, ltecsi_transmission *transmission)
{
    const serving_profile *serving = plan->carrier->serving;
    *transmission = (ltecsi_transmission){
        .rnti = plan->carrier->rnti,
        .cell = serving->cell_index,
        .tti = plan->tti,
        .format = plan->format,
        .scheme = plan->mimo.scheme,
        .layers = plan->mimo.layers,
        .qam256 = plan->table == LTECSI_MCS_256QAM,
        .process = plan->track->process ? plan->track->process->id : 0,
        .set = plan->track->set,
        .cri = plan->cri,
        .re_mapping_set = plan->mimo.re_mapping_set,
        .p_a_db = power_p_a_db(serving->p_a),
        .port_8 = plan->mimo.port_8,
        .half_power = plan->mimo.half_power,
    };
    if (plan->track->process) {
        describe_precoder(plan, transmission);
    }
}

ltecsi_status plan_precoder(const ltecsi_transmission *transmission, uint32_t rbg,
                            ltecsi_precoder *precoder)
{
    ltecsi_pmi pmi = transmission->pmi;
    pmi.i2 = transmission->rbg_i2[rbg];
    const ltecsi_status status =
        ltecsi_codebook_precoder(&transmission->codebook, transmission->pmi_rank, pmi, precoder);
    if (status != LTECSI_OK || transmission->layers == transmission->pmi_rank ||
        transmission->codebook.semi_open_loop) {
        return status;
    }
    const float scale = sqrtf((float)transmission->pmi_rank / (float)transmission->layers);
    precoder->rank = transmission->layers;
    for (uint32_t layer = 0; layer < transmission->pmi_rank; layer++) {
        for (uint32_t port = 0; port < precoder->ports; port++) {
            precoder->weights[layer][port].re *= layer < precoder->rank ? scale : 0;
            precoder->weights[layer][port].im *= layer < precoder->rank ? scale : 0;
        }
    }
    return LTECSI_OK;
}
