/* What a process must share with its RI-reference process, TS 36.213 7.2.1 and 7.2.2. */
#include "config/check.h"

static bool refuse_difference(const process_context *reference, const char *what,
                              const char *clause, ltecsi_error *error)
{
    return error_refuse(error, "",
                        "this process and process %u must have the same %s (TS 36.213 %s)",
                        reference->process->id, what, clause);
}

static bool check_modes(const process_context *context, const process_context *reference,
                        ltecsi_error *error)
{
    const process_profile own = derive_process(context);
    const process_profile other = derive_process(reference);
    if (!derive_reports_ri(own.feedback) || !derive_reports_ri(other.feedback)) {
        return error_refuse(error, "",
                            "both processes must report an RI: they need several ports, and "
                            "pmi-RI-Report or class B (TS 36.213 7.2.1)");
    }
    const ltecsi_aperiodic_mode own_mode = own.sets[0].aperiodic_mode;
    const ltecsi_aperiodic_mode other_mode = other.sets[0].aperiodic_mode;
    if (own_mode != LTECSI_APERIODIC_OFF && other_mode != LTECSI_APERIODIC_OFF &&
        own_mode != other_mode) {
        return refuse_difference(reference, "aperiodic mode", "7.2.1", error);
    }
    const bool submodes_differ =
        own.submode != 0 && other.submode != 0 && own.submode != other.submode;
    if (own.sets[0].cqi.period != 0 && other.sets[0].cqi.period != 0 &&
        (context->process->advanced_codebook != reference->process->advanced_codebook ||
         own.feedback != other.feedback || own.format != other.format || submodes_differ)) {
        return refuse_difference(reference, "periodic mode and submode", "7.2.2", error);
    }
    return true;
}

/* Any two resources of the two processes must agree, in each subframe set. A process without sets
 * has the same ranks in both entries, so the other must have too. */
static bool check_resources(const process_context *context, const process_context *reference,
                            ltecsi_error *error)
{
    const resource_profile first = derive_resource(reference, 0);
    const process_context *both[] = {context, reference};
    for (uint32_t i = 0; i < 2; i++) {
        for (uint32_t cri = 0; cri < derive_n_resources(both[i]->process); cri++) {
            const resource_profile resource = derive_resource(both[i], cri);
            if (resource.codebook.ports != first.codebook.ports) {
                return refuse_difference(reference, "number of ports on every CSI-RS resource",
                                         "7.2.1, 7.2.2", error);
            }
            if (resource.allowed_ranks[0] != first.allowed_ranks[0] ||
                resource.allowed_ranks[1] != first.allowed_ranks[1]) {
                return refuse_difference(reference,
                                         "ranks left by their codebook subset restrictions",
                                         "7.2.1, 7.2.2", error);
            }
        }
    }
    return true;
}

static bool check_reference(const process_context *context, ltecsi_error *error)
{
    const ltecsi_serving_cell_config *serving = context->serving;
    const uint32_t id = context->process->ri_reference_id;
    if (serving->transmission_mode != 10) {
        return error_refuse(error, "", "is only for TM10, not TM%u (TS 36.213 7.2.1)",
                            serving->transmission_mode);
    }
    process_context reference = *context;
    for (uint32_t p = 0; p < serving->n_processes; p++) {
        if (serving->processes[p].id == id) {
            reference.process = &serving->processes[p];
        }
    }
    if (reference.process == context->process) {
        return error_refuse(
            error, "", "%u is not the id of another process of this cell (TS 36.213 7.2.1)", id);
    }
    if (reference.process->ri_reference_id != 0) {
        return error_refuse(error, "",
                            "process %u has an RI reference itself, but a reference must choose "
                            "its own RI (TS 36.213 7.2.1)",
                            id);
    }
    ltecsi_process_config storage[2];
    const process_context own = derive_source(context, LTECSI_SOURCE_MAIN, &storage[0]);
    const process_context other = derive_source(&reference, LTECSI_SOURCE_MAIN, &storage[1]);
    return check_modes(&own, &other, error) && check_resources(&own, &other, error);
}

bool check_ri_reference(const process_context *context, ltecsi_error *error)
{
    return context->process->ri_reference_id == 0 || check_reference(context, error) ||
           error_within(error, "ri-Ref-CSI-ProcessId");
}
