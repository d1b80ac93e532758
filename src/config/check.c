#include "config/check.h"

bool check_bit_string(ltecsi_bits bits, uint32_t length, const char *key, const char *source,
                      ltecsi_error *error)
{
    if (bits.n_bits == 0) {
        return true;
    }
    if (bits.n_bits != length) {
        return error_refuse(error, key, "has %u bits, but needs %u here (%s)", bits.n_bits, length,
                            source);
    }
    if (bits.bytes == NULL) {
        return error_refuse(error, key, "has %u bits, but its bytes are NULL", bits.n_bits);
    }
    return true;
}

bool check_failed_in_serving(uint32_t position, ltecsi_error *error)
{
    return position != 0 && error_within(error, "sCells[%u]", position - 1);
}

bool check_failed_in_process(const process_context *context, ltecsi_error *error)
{
    return context->serving->transmission_mode == 10 &&
           error_within(error, "csi-Processes[%td]",
                        context->process - context->serving->processes);
}
