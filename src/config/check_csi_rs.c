/* Whether the CSI-RS that the PDSCH is mapped around are those that the CSI processes measure. */
#include "config/check.h"
#include "spec/bits.h"

enum {
    MAX_ENTRY_PORTS = 8
};

static const char key[] = "csi-RS-ConfigNZP";

/* A resource is `count` entries of `ports` each: TS 36.211 Table 6.10.5-1. */
typedef struct resource_parts {
    uint32_t count, ports;
} resource_parts;

static resource_parts parts_of(const process_context *context, uint32_t cri)
{
    const uint32_t ports = derive_ports(context, cri);
    const uint32_t each =
        ports > MAX_ENTRY_PORTS && ports % 8 != 0 ? 4 : min_u32(ports, MAX_ENTRY_PORTS);
    return (resource_parts){ports / each, each};
}

static uint32_t list_length(const ltecsi_csi_rs *list)
{
    uint32_t length = 0;
    while (length < LTECSI_MAX_CSI_RS && list[length].ports != 0) {
        length++;
    }
    return length;
}

/* The entries that could form one resource with `first`. */
typedef struct aggregate {
    uint32_t configs; /* bit c for resourceConfig c */
    uint32_t n_parts; /* one configuration counts once on each comb, above 16 ports */
} aggregate;

static aggregate aggregate_beside(const ltecsi_csi_rs *list, const ltecsi_csi_rs *first,
                                  uint32_t ports, bool extended_cp)
{
    const uint32_t shared_by_fdd = extended_cp ? 16 : 20;
    uint64_t places = 0;
    aggregate found = {0};
    for (const ltecsi_csi_rs *entry = list; entry < list + list_length(list); entry++) {
        if (entry->ports == first->ports && entry->subframe_config == first->subframe_config &&
            max_u32(entry->density, 1) == max_u32(first->density, 1) &&
            entry->resource_config < shared_by_fdd) {
            found.configs |= 1U << entry->resource_config;
            places |= UINT64_C(1) << (entry->resource_config + (ports > 16 ? 20 * entry->comb : 0));
        }
    }
    found.n_parts = (uint32_t)__builtin_popcountll(places);
    return found;
}

/* TS 36.211 6.10.5.2: {1, 2, 3} for 24 ports, and {0, 1, 2, 3}, {0, 2, 3, 4} or {1, 2, 3, 4}. */
static bool fits_cdm_8(uint32_t ports, uint32_t configs)
{
    if (ports == 24) {
        return (configs & 0x0E) == 0x0E;
    }
    return (configs & 0x0F) == 0x0F || (configs & 0x1D) == 0x1D || (configs & 0x1E) == 0x1E;
}

static bool check_aggregate(const process_context *context, resource_parts parts,
                            ltecsi_error *error)
{
    const ltecsi_csi_rs *list = context->serving->pdsch.csi_rs.non_zero_power;
    const uint32_t ports = parts.count * parts.ports;
    bool complete = false;
    for (uint32_t i = 0; i < list_length(list); i++) {
        const aggregate found = aggregate_beside(list, &list[i], ports, context->cell->extended_cp);
        if (list[i].ports == parts.ports && found.n_parts >= parts.count) {
            complete = true;
            if (context->process->cdm_type != LTECSI_CDM_8 || fits_cdm_8(ports, found.configs)) {
                return true;
            }
        }
    }
    if (complete) {
        return error_refuse(error, key,
                            "cdm8 on %u ports needs resourceConfig %s (TS 36.211 6.10.5.2)", ports,
                            ports == 24 ? "1, 2 and 3" : "2 and 3, and two of 0, 1 and 4");
    }
    return error_refuse(error, key,
                        "%u ports take %u entries of %u, with one subframeConfig, one "
                        "frequencyDensity, and different resourceConfig%s of those that FDD has "
                        "(TS 36.211 6.10.5)",
                        ports, parts.count, parts.ports, ports > 16 ? " or transmissionComb" : "");
}

/* Two processes may measure one resource, but the resources of one process are all different. */
static bool check_process(const process_context *context, ltecsi_error *error)
{
    const ltecsi_csi_rs *list = context->serving->pdsch.csi_rs.non_zero_power;
    uint32_t spare[MAX_ENTRY_PORTS + 1] = {0};
    for (uint32_t i = 0; i < list_length(list); i++) {
        spare[list[i].ports]++;
    }
    for (uint32_t cri = 0; cri < derive_n_resources(context->process); cri++) {
        const resource_parts parts = parts_of(context, cri);
        if (parts.count > 1) {
            return check_aggregate(context, parts, error);
        }
        if (spare[parts.ports]-- == 0) {
            return error_refuse(error, key,
                                "has no entry of %u port(s) for resource %u of CSI process %u "
                                "(TS 36.213 7.2.5)",
                                parts.ports, cri, max_u32(context->process->id, 1));
        }
    }
    return true;
}

/* Resources that come and go are not in the list, which the RE count takes to be always there. */
static bool needs_no_entry(const ltecsi_process_config *process)
{
    return (process->emimo_type == LTECSI_EMIMO_OFF && process->csi_rs_ports[0] == 0) ||
           process->activation.mode != LTECSI_CSI_RS_PERIODIC;
}

static bool check_tm9_length(const process_context *context, uint32_t length, ltecsi_error *error)
{
    if (context->process->activation.mode != LTECSI_CSI_RS_PERIODIC) {
        return error_refuse(error, key,
                            "is for periodic resources; cover those of csi-RS-NZP-Activation with "
                            "csi-RS-ConfigZP (TS 36.331 CSI-RS-ConfigBeamformed)");
    }
    const uint32_t most = derive_n_resources(context->process) * parts_of(context, 0).count +
                          (context->process->hybrid.csi_rs_ports != 0);
    return length <= most ||
           error_refuse(error, key,
                        "has %u entries, but TM9 has only the %u of its CSI process "
                        "(TS 36.213 7.2.5)",
                        length, most);
}

static bool check_sparse_entries(const ltecsi_serving_cell_config *serving, ltecsi_error *error)
{
    const ltecsi_csi_rs *list = serving->pdsch.csi_rs.non_zero_power;
    for (uint32_t p = 0; p < derive_n_processes(serving); p++) {
        if (serving->processes[p].emimo_type != LTECSI_EMIMO_OFF) {
            return true;
        }
    }
    for (uint32_t i = 0; i < list_length(list); i++) {
        if (list[i].density > 1) {
            error_refuse(error, "frequencyDensity", "needs eMIMO-Type (TS 36.213 7.2.5)");
            return error_within(error, "%s[%u]", key, i);
        }
    }
    return true;
}

/* The list does not say whose its entries are, which matters only here. */
static bool check_dwpts_is_clear(const process_context *context, ltecsi_error *error)
{
    const uint32_t ports = derive_ports(context, 0);
    const bool stays = ports == 32 || (ports == 24 && context->process->cdm_type != LTECSI_CDM_8);
    return !(stays && context->serving->pdsch.csi_rs.in_dwpts &&
             re_has_cdm8_on_24_ports(context->serving)) ||
           error_refuse(error, "csi-RS-EnhancementsTDD",
                        "cdm8 on 24 ports is not sent in a DwPTS, and the library cannot tell its "
                        "entries from those of process %u (TS 36.211 6.10.5.2)",
                        context->process->id);
}

bool check_csi_rs(const ltecsi_ue_config *ue, const ltecsi_cell_config *cells,
                  const ltecsi_serving_cell_config *serving, ltecsi_error *error)
{
    const uint32_t length = list_length(serving->pdsch.csi_rs.non_zero_power);
    for (uint32_t p = 0; length > 0 && p < derive_n_processes(serving); p++) {
        const process_context context = derive_context(ue, cells, serving, p);
        ltecsi_process_config storage;
        const process_context second = derive_source(&context, LTECSI_SOURCE_MAIN, &storage);
        if (!(needs_no_entry(context.process) ||
              (check_process(&context, error) && check_process(&second, error))) ||
            !check_dwpts_is_clear(&context, error) ||
            (serving->transmission_mode == 9 && !check_tm9_length(&context, length, error))) {
            return false;
        }
    }
    return check_sparse_entries(serving, error);
}
