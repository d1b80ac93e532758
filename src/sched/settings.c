#include "sched/settings.h"

#include "config/error.h"
#include "link/settings.h"
#include "sched/backlog.h"
#include "spec/bits.h"

#include <stdio.h>
#include <string.h>

#define MAX_FAIRNESS 8.0F
/* Three shares of 33.34 are meant to be the whole. */
#define MOST_PERCENT 100.05F

enum {
    MOST_NAME_LIST_BYTES = 176, /* what an ltecsi_error has left beside the sentence */
    DEFAULT_TRANSMISSIONS = 4,
    DEFAULT_FEEDBACK_TIMEOUT = 8,
    DEFAULT_CSI_REFRESH_MS = 20
};

static bool check_ops(const ltecsi_policy_ops *ops, uint32_t state_bytes, ltecsi_error *error)
{
    if (!ops->weigh) {
        return error_refuse(error, "weigh", "a policy must have this operation");
    }
    if (ops->ue_state_bytes > state_bytes) {
        return error_refuse(error, "ue_state_bytes",
                            "%u is more than the %u that the eNB was created with: raise "
                            "policy_state_bytes in ltecsi_enb_config",
                            ops->ue_state_bytes, state_bytes);
    }
    return CHECK_SPARE(ops, error);
}

/* `has_weigh` says that the options name a callback in place of a table. */
static bool check_policy(ltecsi_policy policy, const ltecsi_policy_ops *ops, bool has_weigh,
                         uint32_t state_bytes, ltecsi_error *error)
{
    if ((uint32_t)policy > LTECSI_POLICY_CUSTOM) {
        return error_refuse(error, "policy", "%d is not an ltecsi_policy", (int)policy);
    }
    if (ops && (policy != LTECSI_POLICY_CUSTOM || has_weigh)) {
        return error_refuse(error, "policy_ops",
                            "it goes with LTECSI_POLICY_CUSTOM, and not with `weigh`");
    }
    return !ops || check_ops(ops, state_bytes, error) || error_within(error, "policy_ops");
}

static bool check_weighing(const ltecsi_sched_options *options, uint32_t state_bytes,
                           ltecsi_error *error)
{
    if (!check_policy(options->policy, options->policy_ops, options->weigh != NULL, state_bytes,
                      error)) {
        return false;
    }
    if (!options->policy_ops &&
        (options->policy == LTECSI_POLICY_CUSTOM) != (options->weigh != NULL)) {
        return error_refuse(error, "weigh",
                            "it goes with LTECSI_POLICY_CUSTOM, which needs it or policy_ops");
    }
    return link_check_range(options->fairness, 0, MAX_FAIRNESS, "fairness", error) &&
           link_check_range(options->window_ms, 10, 10000, "window_ms", error);
}

bool sched_options_read(ltecsi_sched_options *filled, const ltecsi_sched_options *options,
                        uint32_t state_bytes, ltecsi_error *error)
{
    if (!CHECK_SPARE(options, error) || !check_weighing(options, state_bytes, error) ||
        !link_check_range(options->max_grants, 1, LTECSI_MAX_GRANTS, "max_grants", error) ||
        !link_check_range(options->max_transmissions, 1, 8, "max_transmissions", error) ||
        !link_check_range(options->feedback_timeout, 1, MAX_FEEDBACK_TIMEOUT, "feedback_timeout",
                          error)) {
        return false;
    }
    *filled = *options;
    filled->fairness = options->fairness != 0 ? options->fairness : 1;
    filled->max_grants = or_default(options->max_grants, LTECSI_MAX_GRANTS);
    filled->max_transmissions = or_default(options->max_transmissions, DEFAULT_TRANSMISSIONS);
    filled->feedback_timeout = or_default(options->feedback_timeout, DEFAULT_FEEDBACK_TIMEOUT);
    filled->csi_refresh_ms =
        options->csi_refresh_ms != 0 ? options->csi_refresh_ms : DEFAULT_CSI_REFRESH_MS;
    return true;
}

static bool check_slice_id(uint32_t id, const char *field, ltecsi_error *error)
{
    return id <= LTECSI_MAX_SLICES ||
           error_refuse(error, field, "%u is not a slice's id, which is 1 to %d", id,
                        LTECSI_MAX_SLICES);
}

bool sched_qos_read(ltecsi_bearer_qos *filled, const ltecsi_bearer_qos *qos, uint32_t bearer,
                    ltecsi_error *error)
{
    if (!CHECK_SPARE(qos, error) || !link_check_range(qos->priority, 1, 16, "priority", error) ||
        !link_check_target_bler(qos->target_bler, error) ||
        !check_slice_id(qos->slice, "slice", error)) {
        return false;
    }
    if (bearer < LTECSI_FIRST_DATA_BEARER && (qos->max_kbps != 0 || qos->slice != 0)) {
        return error_refuse(
            error, qos->max_kbps != 0 ? "max_kbps" : "slice",
            "bearer %u carries signalling, which has no maximum rate and is in its UE's slice",
            bearer);
    }
    if (qos->max_kbps != 0 && qos->max_kbps < qos->guaranteed_kbps) {
        return error_refuse(error, "max_kbps", "%u is below the guaranteed %u", qos->max_kbps,
                            qos->guaranteed_kbps);
    }
    *filled = *qos;
    filled->priority = or_default(qos->priority, DEFAULT_PRIORITY);
    return true;
}

bool sched_ue_qos_check(const ltecsi_ue_qos *qos, ltecsi_error *error)
{
    return CHECK_SPARE(qos, error) && check_slice_id(qos->slice, "slice", error);
}

static bool check_percent(const ltecsi_slice *slice, float percent, const char *field,
                          ltecsi_error *error)
{
    return (percent >= 0 && percent <= 100) ||
           error_refuse(error, field, "slice \"%s\" has %g%%, which is not between 0 and 100",
                        slice->name, percent);
}

static bool check_shares(ltecsi_slice *slice, ltecsi_error *error)
{
    if (!check_percent(slice, slice->dedicated_percent, "dedicated_percent", error) ||
        !check_percent(slice, slice->min_percent, "min_percent", error) ||
        !check_percent(slice, slice->max_percent, "max_percent", error)) {
        return false;
    }
    const bool has_minimum = slice->min_percent != 0;
    slice->min_percent = has_minimum ? slice->min_percent : slice->dedicated_percent;
    slice->max_percent = slice->max_percent != 0 ? slice->max_percent : 100;
    if (slice->min_percent < slice->dedicated_percent) {
        return error_refuse(
            error, "min_percent",
            "slice \"%s\" has a minimum of %g%%, which must include its dedicated %g%% (TS 28.541)",
            slice->name, slice->min_percent, slice->dedicated_percent);
    }
    return slice->max_percent >= slice->min_percent ||
           error_refuse(error, "max_percent",
                        "slice \"%s\" has a maximum of %g%%, which is below its %s of %g%%",
                        slice->name, slice->max_percent,
                        has_minimum ? "minimum" : "dedicated share", slice->min_percent);
}

static bool read_slice(ltecsi_slice *filled, uint32_t place, uint32_t state_bytes,
                       ltecsi_error *error)
{
    ltecsi_slice *slice = &filled[place];
    if (!CHECK_SPARE(slice, error) || !check_slice_id(slice->id, "id", error)) {
        return false;
    }
    if (!memchr(slice->name, 0, sizeof slice->name)) {
        return error_refuse(error, "name", "it is longer than %d bytes",
                            LTECSI_SLICE_NAME_BYTES - 1);
    }
    slice->id = or_default(slice->id, (uint8_t)(place + 1));
    const bool named = slice->name[0] != 0;
    if (!named) {
        (void)snprintf(slice->name, sizeof slice->name, "%u", slice->id);
    }
    for (const ltecsi_slice *earlier = filled; earlier < slice; earlier++) {
        if (earlier->id == slice->id) {
            return error_refuse(error, "id", "slices \"%s\" and \"%s\" both have id %u",
                                earlier->name, slice->name, slice->id);
        }
        if (named && strcmp(earlier->name, slice->name) == 0) {
            return error_refuse(error, "name", "two slices are named \"%s\"", slice->name);
        }
    }
    if (slice->policy == LTECSI_POLICY_CUSTOM && !slice->policy_ops) {
        return error_refuse(error, "policy_ops",
                            "slice \"%s\" has LTECSI_POLICY_CUSTOM, which needs it", slice->name);
    }
    return check_policy(slice->policy, slice->policy_ops, false, state_bytes, error) &&
           link_check_range(slice->fairness, 0, MAX_FAIRNESS, "fairness", error) &&
           check_shares(slice, error);
}

/* Lists the slices that have a minimum, as far as a message has room for them. */
static void list_minimums(const ltecsi_slice *slices, uint32_t n_slices, char *names, size_t size)
{
    static const char others[] = ", and others";
    size_t length = 0;
    for (const ltecsi_slice *slice = slices; slice < slices + n_slices; slice++) {
        const size_t room = size - sizeof others - length;
        const int wanted = slice->min_percent == 0
                               ? 0
                               : snprintf(names + length, room, "%s\"%s\" %g%%",
                                          length != 0 ? ", " : "", slice->name, slice->min_percent);
        if ((size_t)wanted >= room) {
            memcpy(names + length, others, sizeof others);
            return;
        }
        length += (size_t)wanted;
    }
}

/* The field is that of the slice with which the minimums pass the whole cell. */
static bool check_minimums(const ltecsi_slice *slices, uint32_t n_slices, ltecsi_error *error)
{
    float total = 0;
    uint32_t first_too_many = n_slices;
    for (uint32_t place = 0; place < n_slices; place++) {
        total += slices[place].min_percent;
        first_too_many = total > MOST_PERCENT ? min_u32(first_too_many, place) : first_too_many;
    }
    if (first_too_many == n_slices) {
        return true;
    }
    char names[MOST_NAME_LIST_BYTES] = "";
    list_minimums(slices, n_slices, names, sizeof names);
    const ltecsi_slice *last = &slices[first_too_many];
    error_refuse(error,
                 last->min_percent == last->dedicated_percent ? "dedicated_percent" : "min_percent",
                 "the slices are promised %g%% of the cell, so their shares cannot all hold: %s",
                 total, names);
    return error_within(error, "slices[%u]", first_too_many);
}

bool sched_slices_read(ltecsi_slice filled[LTECSI_MAX_SLICES], const ltecsi_slice *slices,
                       uint32_t n_slices, uint32_t state_bytes, ltecsi_error *error)
{
    if (n_slices > LTECSI_MAX_SLICES) {
        return error_refuse(error, "slices", "%u are more than the %d that an eNB may have",
                            n_slices, LTECSI_MAX_SLICES);
    }
    for (uint32_t place = 0; place < n_slices; place++) {
        filled[place] = slices[place];
        if (!read_slice(filled, place, state_bytes, error)) {
            return error_within(error, "slices[%u]", place);
        }
    }
    return check_minimums(filled, n_slices, error);
}
