#include "sched/settings.h"

#include "config/error.h"
#include "link/settings.h"
#include "spec/bits.h"

enum {
    DEFAULT_TRANSMISSIONS = 4,
    DEFAULT_FEEDBACK_TIMEOUT = 8,
    DEFAULT_CSI_REFRESH_MS = 20
};

static bool check_policy(const ltecsi_sched_options *options, ltecsi_error *error)
{
    if ((uint32_t)options->policy > LTECSI_POLICY_CUSTOM) {
        return error_refuse(error, "policy", "%d is not an ltecsi_policy", (int)options->policy);
    }
    if ((options->policy == LTECSI_POLICY_CUSTOM) != (options->weigh != NULL)) {
        return error_refuse(error, "weigh", "it goes with LTECSI_POLICY_CUSTOM, and only with it");
    }
    return link_check_range(options->fairness, 0, 8, "fairness", error) &&
           link_check_range(options->window_ms, 10, 10000, "window_ms", error);
}

bool sched_options_read(ltecsi_sched_options *filled, const ltecsi_sched_options *options,
                        ltecsi_error *error)
{
    if (!CHECK_SPARE(options, error) || !check_policy(options, error) ||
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

bool sched_qos_read(ltecsi_bearer_qos *filled, const ltecsi_bearer_qos *qos, ltecsi_error *error)
{
    if (!CHECK_SPARE(qos, error) || !link_check_range(qos->priority, 1, 16, "priority", error) ||
        !link_check_target_bler(qos->target_bler, error)) {
        return false;
    }
    *filled = *qos;
    filled->priority = or_default(qos->priority, DEFAULT_PRIORITY);
    return true;
}
