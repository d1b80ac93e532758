#include "link/settings.h"

#include "config/error.h"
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

static const adapter_kind *adapter_named(ltecsi_adapter adapter)
{
    switch (adapter) {
    case LTECSI_ADAPTER_OUTER_LOOP:
        return &outer_loop_adapter;
    case LTECSI_ADAPTER_DEFAULT:
    case LTECSI_ADAPTER_TRACKER:
        return &tracker_adapter;
    case LTECSI_ADAPTER_CQI_TABLE:
        return &cqi_table_adapter;
    }
    return NULL;
}

bool link_settings_read(link_settings *settings, const ltecsi_link_options *options,
                        ltecsi_error *error)
{
    const adapter_kind *adapter = adapter_named(options->adapter);
    if (!adapter) {
        return error_refuse(error, "adapter", "%d is not an ltecsi_adapter", (int)options->adapter);
    }
    if (!CHECK_SPARE(options, error) || !link_check_target_bler(options->target_bler, error) ||
        !link_check_range(options->step_db, 0, 3, "step_db", error) ||
        !link_check_range(options->max_offset_db, 0, 30, "max_offset_db", error) ||
        !link_check_range(options->cqi_smoothing, 0, 0.999F, "cqi_smoothing", error) ||
        !link_check_range(options->max_mcs, 1, MCS_MAX_COUNT - 1, "max_mcs", error)) {
        return false;
    }
    settings->options = *options;
    settings->adapter = adapter;
    ltecsi_link_options *filled = &settings->options;
    filled->target_bler = options->target_bler != 0 ? options->target_bler : DEFAULT_TARGET_BLER;
    filled->step_db = options->step_db != 0 ? options->step_db : DEFAULT_STEP_DB;
    filled->max_offset_db =
        options->max_offset_db != 0 ? options->max_offset_db : DEFAULT_MAX_OFFSET_DB;
    filled->max_mcs = options->max_mcs != 0 ? options->max_mcs : MCS_MAX_COUNT - 1;
    return true;
}
