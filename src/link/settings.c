#include "link/settings.h"

#include "config/error.h"
#include "link/guard.h"
#include "spec/mcs.h"

#define DEFAULT_TARGET_BLER 0.1F
#define DEFAULT_STEP_DB 0.25F
#define DEFAULT_MAX_OFFSET_DB 20.0F

bool link_check_range(float value, float low, float high, const char *field, ltecsi_error *error)
{
    return value == 0 || (value >= low && value <= high) ||
           error_refuse(error, field, "%g is not between %g and %g", value, low, high);
}

bool link_check_target_bler(float target_bler, ltecsi_error *error)
{
    return link_check_range(target_bler, 0.001F, 0.5F, "target_bler", error);
}

const ltecsi_adapter_ops *ltecsi_adapter_builtin(ltecsi_adapter adapter)
{
    switch (adapter) {
    case LTECSI_ADAPTER_OUTER_LOOP:
        return &outer_loop_adapter;
    case LTECSI_ADAPTER_DEFAULT:
    case LTECSI_ADAPTER_TRACKER:
        return &tracker_adapter;
    case LTECSI_ADAPTER_CQI_TABLE:
        return &cqi_table_adapter;
    case LTECSI_ADAPTER_CUSTOM:
        break;
    }
    return NULL;
}

static bool check_custom_ops(const ltecsi_adapter_ops *ops, ltecsi_error *error)
{
    if (ops->state_bytes > LTECSI_MAX_ADAPTER_STATE_BYTES) {
        return error_refuse(error, "state_bytes", "%u is more than the %d bytes that a link has",
                            (unsigned)ops->state_bytes, LTECSI_MAX_ADAPTER_STATE_BYTES);
    }
    return CHECK_SPARE(ops, error) &&
           link_check_range(ops->single_layer_advantage, 0.5F, 2, "single_layer_advantage", error);
}

static bool check_adapter(const ltecsi_link_options *options, ltecsi_error *error)
{
    if (options->adapter == LTECSI_ADAPTER_CUSTOM) {
        if (!options->adapter_ops) {
            return error_refuse(error, "adapter_ops", "LTECSI_ADAPTER_CUSTOM needs a table");
        }
        return check_custom_ops(options->adapter_ops, error) || error_within(error, "adapter_ops");
    }
    if (!ltecsi_adapter_builtin(options->adapter)) {
        return error_refuse(error, "adapter", "%d is not an ltecsi_adapter", (int)options->adapter);
    }
    return (!options->adapter_ops && !options->adapter_context) ||
           error_refuse(error, options->adapter_ops ? "adapter_ops" : "adapter_context",
                        "it is set, but adapter is not LTECSI_ADAPTER_CUSTOM");
}

/* Whether a state that one table has written means the same to the other. */
static bool same_operations(const ltecsi_adapter_ops *a, const ltecsi_adapter_ops *b)
{
    return a->state_bytes == b->state_bytes && a->on_csi == b->on_csi && a->on_sent == b->on_sent &&
           a->on_result == b->on_result && a->forecast == b->forecast &&
           a->estimate == b->estimate && a->pick == b->pick;
}

static void choose_adapter(link_settings *settings, const ltecsi_link_options *options)
{
    const bool custom = options->adapter == LTECSI_ADAPTER_CUSTOM;
    const ltecsi_adapter_ops *ops =
        custom ? options->adapter_ops : ltecsi_adapter_builtin(options->adapter);
    if (!same_operations(ops, &settings->chosen) ||
        options->adapter_context != settings->options.adapter_context) {
        settings->adapter++;
    }
    settings->ops = settings->chosen = *ops;
    if (ops->single_layer_advantage == 0) {
        settings->ops.single_layer_advantage = DEFAULT_SINGLE_LAYER_ADVANTAGE;
    }
    if (custom) {
        guard_install(settings);
    }
}

bool link_settings_read(link_settings *settings, const ltecsi_link_options *options,
                        ltecsi_error *error)
{
    if (!check_adapter(options, error) || !CHECK_SPARE(options, error) ||
        !link_check_target_bler(options->target_bler, error) ||
        !link_check_range(options->step_db, 0, 3, "step_db", error) ||
        !link_check_range(options->max_offset_db, 0, 30, "max_offset_db", error) ||
        !link_check_range(options->cqi_smoothing, 0, 0.999F, "cqi_smoothing", error) ||
        !link_check_range(options->max_mcs, 1, MCS_MAX_COUNT - 1, "max_mcs", error)) {
        return false;
    }
    choose_adapter(settings, options);
    settings->options = *options;
    settings->target_is_set = options->target_bler != 0;
    ltecsi_link_options *filled = &settings->options;
    filled->adapter_ops = NULL; /* The host need not keep its table. */
    filled->target_bler = options->target_bler != 0 ? options->target_bler : DEFAULT_TARGET_BLER;
    filled->step_db = options->step_db != 0 ? options->step_db : DEFAULT_STEP_DB;
    filled->max_offset_db =
        options->max_offset_db != 0 ? options->max_offset_db : DEFAULT_MAX_OFFSET_DB;
    filled->max_mcs = options->max_mcs != 0 ? options->max_mcs : MCS_MAX_COUNT - 1;
    return true;
}
