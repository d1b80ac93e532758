/* The names of the public enumerations. Programs read them in JSON, so they never change. */
#include "ltecsi/ltecsi.h"
#include "spec/bits.h"

#define NAME_IN(table, value)                                                                      \
    ((size_t)(value) < COUNT_OF(table) && (table)[value] ? (table)[value] : "unknown")

const char *ltecsi_version(void)
{
    return LTECSI_VERSION;
}

const char *ltecsi_status_name(ltecsi_status status)
{
    static const char *const names[] = {
        [LTECSI_OK] = "ok",
        [LTECSI_ERR_ARGUMENT] = "bad-argument",
        [LTECSI_ERR_CONFIG] = "bad-config",
        [LTECSI_ERR_NO_MEMORY] = "no-memory",
        [LTECSI_ERR_FULL] = "full",
        [LTECSI_ERR_UNKNOWN_UE] = "unknown-ue",
        [LTECSI_ERR_EXISTS] = "exists",
        [LTECSI_ERR_STATE] = "bad-state",
        [LTECSI_ERR_NOT_DUE] = "not-due",
        [LTECSI_ERR_BAD_LENGTH] = "bad-length",
        [LTECSI_ERR_RESERVED] = "reserved",
        [LTECSI_ERR_RESTRICTED] = "restricted",
        [LTECSI_ERR_STALE] = "stale",
    };
    return NAME_IN(names, status);
}

const char *ltecsi_report_type_name(ltecsi_report_type type)
{
    static const char *const names[] = {
        [LTECSI_REPORT_NONE] = "none", [LTECSI_TYPE_1] = "1",     [LTECSI_TYPE_1A] = "1a",
        [LTECSI_TYPE_2] = "2",         [LTECSI_TYPE_2A] = "2a",   [LTECSI_TYPE_2B] = "2b",
        [LTECSI_TYPE_2C] = "2c",       [LTECSI_TYPE_3] = "3",     [LTECSI_TYPE_4] = "4",
        [LTECSI_TYPE_5] = "5",         [LTECSI_TYPE_6] = "6",     [LTECSI_TYPE_7] = "7",
        [LTECSI_TYPE_8] = "8",         [LTECSI_TYPE_9] = "9",     [LTECSI_TYPE_10] = "10",
        [LTECSI_TYPE_11] = "11",       [LTECSI_MODE_1_0] = "1-0", [LTECSI_MODE_1_1] = "1-1",
        [LTECSI_MODE_1_2] = "1-2",     [LTECSI_MODE_2_0] = "2-0", [LTECSI_MODE_2_2] = "2-2",
        [LTECSI_MODE_3_0] = "3-0",     [LTECSI_MODE_3_1] = "3-1", [LTECSI_MODE_3_2] = "3-2",
    };
    return NAME_IN(names, type);
}

const char *ltecsi_channel_name(ltecsi_channel channel)
{
    static const char *const names[] = {
        [LTECSI_CHANNEL_NONE] = "none",
        [LTECSI_CHANNEL_PUCCH] = "pucch",
        [LTECSI_CHANNEL_PUSCH] = "pusch",
    };
    return NAME_IN(names, channel);
}

const char *ltecsi_pucch_format_name(ltecsi_pucch_format format)
{
    static const char *const names[] = {
        [LTECSI_PUCCH_NONE] = "none", [LTECSI_PUCCH_2] = "2",   [LTECSI_PUCCH_2A] = "2a",
        [LTECSI_PUCCH_2B] = "2b",     [LTECSI_PUCCH_3] = "3",   [LTECSI_PUCCH_4] = "4",
        [LTECSI_PUCCH_5] = "5",       [LTECSI_PUCCH_1A] = "1a", [LTECSI_PUCCH_1B] = "1b",
    };
    return NAME_IN(names, format);
}

const char *ltecsi_drop_reason_name(ltecsi_drop_reason reason)
{
    static const char *const names[] = {
        [LTECSI_DROP_NONE] = "none",
        [LTECSI_DROP_TYPE_PRIORITY] = "type-priority",
        [LTECSI_DROP_PROCESS_PRIORITY] = "process-priority",
        [LTECSI_DROP_CELL_PRIORITY] = "cell-priority",
        [LTECSI_DROP_SET_PRIORITY] = "set-priority",
        [LTECSI_DROP_CAPACITY] = "capacity",
        [LTECSI_DROP_APERIODIC] = "aperiodic",
        [LTECSI_DROP_HARQ_ACK] = "harq-ack",
        [LTECSI_DROP_SR] = "sr",
        [LTECSI_DROP_TTI_BUNDLING] = "tti-bundling",
        [LTECSI_DROP_DRX] = "drx",
        [LTECSI_DROP_MEASUREMENT_GAP] = "measurement-gap",
        [LTECSI_DROP_SCELL_INACTIVE] = "scell-inactive",
        [LTECSI_DROP_RANDOM_ACCESS] = "random-access",
        [LTECSI_DROP_SRS] = "srs",
        [LTECSI_DROP_CSI_RS_INACTIVE] = "csi-rs-inactive",
    };
    return NAME_IN(names, reason);
}
