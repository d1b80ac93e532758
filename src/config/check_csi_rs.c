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
    const uint32_t each = ports == 12 ? 4 : min_u32(ports, MAX_ENTRY_PORTS);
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

/* The different configurations of this size in the subframes of `first`. */
static uint32_t count_beside(const ltecsi_csi_rs *list, const ltecsi_csi_rs *first)
{
    uint32_t configs = 0;
    for (uint32_t i = 0; i < list_length(list); i++) {
        if (list[i].ports == first->ports && list[i].subframe_config == first->subframe_config) {
            configs |= 1U << list[i].resource_config;
        }
    }
    return (uint32_t)__builtin_popcount(configs);
}

static bool check_aggregate(const ltecsi_csi_rs *list, resource_parts parts, ltecsi_error *error)
{
    for (uint32_t i = 0; i < list_length(list); i++) {
        if (list[i].ports == parts.ports && count_beside(list, &list[i]) >= parts.count) {
            return true;
        }
    }
    return error_refuse(error, key,
                        "%u ports take %u entries of %u, with one subframeConfig and different "
                        "resourceConfig (TS 36.211 6.10.5)",
                        parts.count * parts.ports, parts.count, parts.ports);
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
            return check_aggregate(list, parts, error);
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

static bool names_no_ports(const ltecsi_process_config *process)
{
    return process->emimo_type == LTECSI_EMIMO_OFF && process->csi_rs_ports[0] == 0;
}

static bool check_tm9_length(const process_context *context, uint32_t length, ltecsi_error *error)
{
    const uint32_t most = derive_n_resources(context->process) * parts_of(context, 0).count;
    return length <= most ||
           error_refuse(error, key,
                        "has %u entries, but TM9 has only the %u of its CSI process "
                        "(TS 36.213 7.2.5)",
                        length, most);
}

bool check_csi_rs(const ltecsi_ue_config *ue, const ltecsi_cell_config *cells,
                  const ltecsi_serving_cell_config *serving, ltecsi_error *error)
{
    const uint32_t length = list_length(serving->pdsch.csi_rs.non_zero_power);
    for (uint32_t p = 0; length > 0 && p < derive_n_processes(serving); p++) {
        const process_context context = derive_context(ue, cells, serving, p);
        if (!(names_no_ports(context.process) || check_process(&context, error)) ||
            (serving->transmission_mode == 9 && !check_tm9_length(&context, length, error))) {
            return false;
        }
    }
    return true;
}
