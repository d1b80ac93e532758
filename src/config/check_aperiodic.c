/* Aperiodic reports: a process's mode, and what each value of the CSI request triggers. */
#include <stdio.h>

#include "config/check.h"
#include "spec/bits.h"

/* What differs between the 2-bit and the 3-bit CSI request. */
typedef struct request_field {
    bool three_bits;
    uint32_t n_values; /* with 0, which triggers nothing */
    uint32_t bitmap_length, most_reports;
    const char *key; /* that holds the bitmaps of TM1-9 */
    const char *process_keys[8];
} request_field;

static const request_field fields[] = {
    {false, 4, 8, 5, "aperiodicCSI-Trigger", {"", "trigger01", "trigger10", "trigger11"}},
    {true,
     8,
     32,
     32,
     "aperiodicCSI-Trigger-v1310",
     {"", "trigger001", "trigger010", "trigger011", "trigger100", "trigger101", "trigger110",
      "trigger111"}},
};

static const char second_set_key[] = "cqi-ReportAperiodicProc2";

static bool check_mode(const process_context *context, ltecsi_error *error)
{
    const char *key = "cqi-ReportModeAperiodic";
    const uint32_t mode = (uint32_t)context->process->aperiodic_mode;
    const uint32_t transmission_mode = context->serving->transmission_mode;
    if (mode == LTECSI_APERIODIC_OFF || context->ue->ce.mode != LTECSI_CE_OFF) {
        return true; /* check_coverage() has seen to a BL/CE UE's */
    }
    if (context->cell->n_prbs <= 7) {
        return error_refuse(error, key,
                            "must be absent on a cell of %u PRBs, which has no aperiodic modes "
                            "(TS 36.213 7.2.1)",
                            context->cell->n_prbs);
    }
    const uint32_t single_pmi = VALUE(LTECSI_APERIODIC_RM11) | VALUE(LTECSI_APERIODIC_RM31);
    uint32_t modes =
        VALUE(LTECSI_APERIODIC_RM10) | VALUE(LTECSI_APERIODIC_RM20) | VALUE(LTECSI_APERIODIC_RM30);
    const char *names = "rm10, rm20 or rm30";
    const char *condition = transmission_mode >= 8 ? " without pmi-RI-Report, or on one port" : "";
    if (transmission_mode == 5) {
        modes = single_pmi;
        names = "rm11 or rm31";
    } else if (context->process->semi_open_loop) {
        modes = single_pmi;
        names = "rm11 or rm31";
        condition = " with semiOpenLoop";
    } else if (context->process->advanced_codebook) {
        modes = VALUE(LTECSI_APERIODIC_RM12) | VALUE(LTECSI_APERIODIC_RM22) |
                VALUE(LTECSI_APERIODIC_RM31) | VALUE(LTECSI_APERIODIC_RM32);
        names = "rm12, rm22, rm31 or rm32";
        condition = " with the advanced codebook";
    } else if (transmission_mode == 6 || derive_feedback(context) == FEEDBACK_PMI_RI) {
        modes = single_pmi | VALUE(LTECSI_APERIODIC_RM12) | VALUE(LTECSI_APERIODIC_RM22) |
                VALUE(LTECSI_APERIODIC_RM32);
        names = "rm11, rm12, rm22, rm31 or rm32";
        condition = transmission_mode >= 8 ? " with pmi-RI-Report" : "";
    }
    return is_one_of(mode, modes) ||
           error_refuse(error, key, "must be %s in TM%u%s (TS 36.213 7.2.1)", names,
                        transmission_mode, condition);
}

static const char *lowest_key(const request_field *field, uint32_t values)
{
    return field->process_keys[__builtin_ctz(values)];
}

static bool check_request_values(const process_context *context, const request_field *field,
                                 uint32_t values, ltecsi_error *error)
{
    if (values == 0) {
        return true;
    }
    if ((values & LTECSI_TRIGGER(0)) != 0 || values >= LTECSI_TRIGGER(field->n_values)) {
        return error_refuse(error, field->process_keys[1],
                            "the triggers name a request value outside 1 to %u (TS 36.213 7.2.1)",
                            field->n_values - 1);
    }
    if (context->serving->transmission_mode != 10) {
        return error_refuse(error, lowest_key(field, values),
                            "is only for TM10; TM1-9 have %s (TS 36.331 CQI-ReportAperiodic)",
                            field->key);
    }
    if (context->process->aperiodic_mode == LTECSI_APERIODIC_OFF) {
        return error_refuse(error, lowest_key(field, values),
                            "needs cqi-ReportModeAperiodic (TS 36.331 CQI-ReportAperiodic)");
    }
    return true;
}

static bool check_second_set_values(const process_context *context, const request_field *field,
                                    uint32_t first, uint32_t second, ltecsi_error *error)
{
    if (!check_request_values(context, field, second, error)) {
        return false;
    }
    if (second != 0 && derive_sets_kind(context->process) != SETS_REL12) {
        return error_refuse(error, "", "needs csi-MeasSubframeSets (TS 36.331 CSI-Process)");
    }
    if ((first & second) != 0) {
        return error_refuse(error, lowest_key(field, first & second),
                            "triggers the first subframe set already, and a request may name a "
                            "process only once (TS 36.213 7.2.1)");
    }
    return true;
}

static bool check_process_triggers(const process_context *context, const request_field *field,
                                   uint32_t first, uint32_t second, ltecsi_error *error)
{
    return check_request_values(context, field, first, error) &&
           (check_second_set_values(context, field, first, second, error) ||
            error_within(error, "%s", second_set_key));
}

bool check_aperiodic(const process_context *context, ltecsi_error *error)
{
    const ltecsi_process_config *process = context->process;
    if (context->serving->trigger_second_set &&
        (context->serving->transmission_mode == 10 || derive_sets_kind(process) != SETS_REL12)) {
        return error_refuse(error, "trigger-SubframeSetIndicator",
                            "is only for TM1-9 with csi-MeasSubframeSets "
                            "(TS 36.331 CQI-ReportAperiodic)");
    }
    return check_mode(context, error) &&
           check_process_triggers(context, &fields[0], process->triggers,
                                  process->second_set_triggers, error) &&
           check_process_triggers(context, &fields[1], process->triggers_3bit,
                                  process->second_set_triggers_3bit, error);
}

static bool check_named_cells(const ltecsi_ue_config *ue, const request_field *field,
                              ltecsi_bits bitmap, const char *key, ltecsi_error *error)
{
    uint32_t count = 0;
    for (uint32_t index = 0; index < bitmap.n_bits; index++) {
        count += bit_at(bitmap, index);
    }
    if (count > field->most_reports) {
        return error_refuse(error, key,
                            "names %u cells, but %u is the most (TS 36.331 CQI-ReportAperiodic)",
                            count, field->most_reports);
    }
    for (uint32_t position = 0; position <= ue->n_scells; position++) {
        const ltecsi_serving_cell_config *serving = derive_serving(ue, position);
        if (serving->transmission_mode == 10 && serving->scell_index < bitmap.n_bits &&
            bit_at(bitmap, serving->scell_index)) {
            return error_refuse(error, key,
                                "names serving cell %u, but only cells in TM1-9 may be named; TM10 "
                                "has triggers in its processes (TS 36.331 CQI-ReportAperiodic)",
                                serving->scell_index);
        }
    }
    return true;
}

static bool check_bitmaps(const ltecsi_ue_config *ue, const request_field *field, uint32_t i,
                          ltecsi_error *error)
{
    const ltecsi_bits trigger = field->three_bits ? ue->triggers_3bit[i] : ue->triggers[i];
    const ltecsi_bits indicator =
        field->three_bits ? ue->set_indicators_3bit[i] : ue->set_indicators[i];
    const char *source = "TS 36.331 CQI-ReportAperiodic";
    char key[48];
    (void)snprintf(key, sizeof key, "trigger%u", i + 1);
    if (!check_bit_string(trigger, field->bitmap_length, key, source, error) ||
        !check_named_cells(ue, field, trigger, key, error)) {
        return false;
    }
    (void)snprintf(key, sizeof key, "trigger%u-SubframeSetIndicator", i + 1);
    return check_bit_string(indicator, field->bitmap_length, key, source, error);
}

/* Blames the key that adds one report too many. */
static bool refuse_report_count(const process_context *context, uint32_t position,
                                const request_field *field, uint32_t value, ltecsi_error *error)
{
    error_refuse(error, "",
                 "makes CSI request %u trigger more than %u processes, which is the most "
                 "(TS 36.213 7.2.1)",
                 value, field->most_reports);
    if (context->serving->transmission_mode != 10) {
        return error_within(error, "%s.trigger%u", field->key, value - 1);
    }
    error_within(error, "%s", field->process_keys[value]);
    if (!is_one_of(value, derive_triggers(context, 0, field->three_bits))) {
        error_within(error, "%s", second_set_key);
    }
    check_failed_in_process(context, error);
    return check_failed_in_serving(position, error);
}

static bool check_report_count(const ltecsi_ue_config *ue, const ltecsi_cell_config *cells,
                               const request_field *field, uint32_t value, ltecsi_error *error)
{
    uint32_t count = 0;
    for (uint32_t position = 0; position <= ue->n_scells; position++) {
        const ltecsi_serving_cell_config *serving = derive_serving(ue, position);
        for (uint32_t p = 0; p < derive_n_processes(serving); p++) {
            const process_context context = derive_context(ue, cells, serving, p);
            count += is_one_of(value, (uint32_t)derive_triggers(&context, 0, field->three_bits) |
                                          derive_triggers(&context, 1, field->three_bits));
            if (count > field->most_reports) {
                return refuse_report_count(&context, position, field, value, error);
            }
        }
    }
    return true;
}

/* Value 1 triggers only the cell of the PUSCH, and so never too many reports. */
bool check_triggers(const ltecsi_ue_config *ue, const ltecsi_cell_config *cells,
                    ltecsi_error *error)
{
    for (const request_field *field = fields; field != fields + COUNT_OF(fields); field++) {
        for (uint32_t value = 2; value < field->n_values; value++) {
            if (!check_bitmaps(ue, field, value - 2, error)) {
                return error_within(error, "%s", field->key);
            }
        }
        for (uint32_t value = 2; value < field->n_values; value++) {
            if (!check_report_count(ue, cells, field, value, error)) {
                return false;
            }
        }
    }
    return check_resource_request_counts(ue, cells, error);
}
