/* A BL/CE UE: its own keys, and the many that are not for it. */
#include "config/check.h"
#include "ltecsi/tables.h"
#include "spec/bits.h"

static bool check_own_keys(const ltecsi_ce_config *ce, const ltecsi_cell_config *cell,
                           ltecsi_error *error)
{
    if ((uint32_t)ce->mode > LTECSI_CE_MODE_B || ce->mode == LTECSI_CE_OFF) {
        return error_refuse(
            error, "ce-Mode",
            "must be ce-ModeA or ce-ModeB for a BL/CE UE (TS 36.331 PhysicalConfigDedicated)");
    }
    if (__builtin_popcount(ce->csi_repetitions) > 1 || ce->csi_repetitions > 32) {
        return error_refuse(error, "csi-NumRepetitionCE",
                            "%u is not 1, 2, 4, 8, 16 or 32 (TS 36.331 EPDCCH-Config)",
                            ce->csi_repetitions);
    }
    const uint32_t count = ltecsi_narrowband_count(cell->n_prbs);
    const uint32_t monitored = (uint32_t)__builtin_popcount(ce->narrowbands);
    if (ce->narrowbands >> count != 0 ||
        !is_one_of(monitored, VALUE(0) | VALUE(1) | VALUE(2) | VALUE(4))) {
        return error_refuse(
            error, "mpdcch_narrowbands",
            "must be 1, 2 or 4 of the cell's narrowbands 0 to %u (TS 36.213 Table 7.2.1-6)",
            count - 1);
    }
    return true;
}

static bool check_pucch_repetitions(const ltecsi_ce_config *ce, uint32_t count, const char *key,
                                    ltecsi_error *error)
{
    return count == 0 ||
           (ce->mode == LTECSI_CE_MODE_A &&
            is_one_of(count, VALUE(1) | VALUE(2) | VALUE(4) | VALUE(8))) ||
           error_refuse(error, key,
                        "must be 1, 2, 4 or 8, and is only for CE mode A, which has CSI "
                        "(TS 36.331 PUCCH-ConfigDedicated)");
}

static bool check_absent_features(const ltecsi_ue_config *ue, ltecsi_error *error)
{
    const ltecsi_serving_cell_config *pcell = &ue->pcell;
    const ltecsi_process_config *process = &pcell->processes[0];
    const struct {
        bool given;
        const char *key, *reason;
    } features[] = {
        {ue->n_scells != 0, "sCells", "has one serving cell (TS 36.306 4.1A)"},
        {pcell->max_layers != 0, "maxLayersMIMO", "has one layer (TS 36.213 7.2)"},
        {pcell->alt_cqi_table != LTECSI_ALT_CQI_OFF, "altCQI-Table",
         "has CQI table 3 (TS 36.213 7.2)"},
        {pcell->short_tti.length != LTECSI_SHORT_TTI_OFF, "shortTTI",
         "has no short TTIs (TS 36.213 7.2.1)"},
        {process->csi_rs_ports[0] != 0, "csi-RS-Ports", "measures on the CRS (TS 36.213 7.2.5)"},
        {process->emimo_type != LTECSI_EMIMO_OFF, "eMIMO-Type",
         "measures on the CRS (TS 36.213 7.2.5)"},
        {pcell->pdsch.csi_rs.non_zero_power[0].ports != 0, "csi-RS-ConfigNZP",
         "has no CSI-RS (TS 36.213 7.2.5)"},
        {pcell->pdsch.csi_rs.zero_power[0].resource_configs != 0, "csi-RS-ConfigZP",
         "has no CSI-RS (TS 36.213 7.2.7)"},
        {process->alternative_codebook_4tx, "alternativeCodebookEnabledFor4TX",
         "has the codebooks of Release 8 (TS 36.213 7.2)"},
        {process->advanced_codebook, "advancedCodebookEnabled",
         "has the codebooks of Release 8 (TS 36.213 7.2)"},
        {process->semi_open_loop, "semiOpenLoop", "has the codebooks of Release 8 (TS 36.213 7.2)"},
        {process->periodic.indices[0].ri.present, "cqi-ReportPeriodic.ri-ConfigIndex",
         "reports no RI (TS 36.213 7.2.2)"},
        {process->periodic.format != LTECSI_WIDEBAND_CQI,
         "cqi-ReportPeriodic.cqi-FormatIndicatorPeriodic",
         "has only widebandCQI (TS 36.213 7.2.2)"},
    };
    for (size_t i = 0; i < COUNT_OF(features); i++) {
        if (features[i].given) {
            return error_refuse(error, features[i].key, "a BL/CE UE %s", features[i].reason);
        }
    }
    return true;
}

static bool check_modes(const ltecsi_ue_config *ue, ltecsi_error *error)
{
    const ltecsi_process_config *process = &ue->pcell.processes[0];
    const bool mode_a = ue->ce.mode == LTECSI_CE_MODE_A;
    if (!is_one_of(ue->pcell.transmission_mode,
                   VALUE(1) | VALUE(2) | VALUE(9) | (mode_a ? VALUE(6) : 0))) {
        return error_refuse(
            error, "transmissionMode",
            "a BL/CE UE has TM1, TM2, TM9 and in CE mode A TM6, not TM%u (TS 36.213 7.1)",
            ue->pcell.transmission_mode);
    }
    if (!mode_a && process->periodic.indices[0].cqi_pmi.present) {
        return error_refuse(error, "cqi-ReportPeriodic",
                            "CE mode B reports no CSI (TS 36.213 7.2)");
    }
    if (process->aperiodic_mode == LTECSI_APERIODIC_OFF ||
        (mode_a && process->aperiodic_mode == LTECSI_APERIODIC_RM20)) {
        return true;
    }
    return error_refuse(error, "cqi-ReportModeAperiodic",
                        mode_a ? "must be rm20 in CE mode A (TS 36.213 7.2.1)"
                               : "CE mode B reports no CSI (TS 36.213 7.2)");
}

bool check_coverage(const ltecsi_ue_config *ue, const ltecsi_cell_config *cell, ltecsi_error *error)
{
    const ltecsi_ce_config *ce = &ue->ce;
    const uint32_t format1 = ce->pucch_format1_repetitions;
    const uint32_t format2 = ce->pucch_format2_repetitions;
    const bool given = ce->mode != LTECSI_CE_OFF ||
                       (ce->csi_repetitions | ce->narrowbands | format1 | format2) != 0;
    return !given ||
           (check_own_keys(ce, cell, error) &&
            check_pucch_repetitions(ce, format1, "pucch-NumRepetitionCE-format1", error) &&
            check_pucch_repetitions(ce, format2, "pucch-NumRepetitionCE-format2", error) &&
            check_modes(ue, error) && check_absent_features(ue, error));
}
