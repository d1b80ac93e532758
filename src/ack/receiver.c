#include "ack/receiver.h"

#include "ack/decode.h"

void ack_expect(ack_window *window, const ltecsi_uplink *uplink,
                ltecsi_ack_expectation *expectation)
{
    *expectation = (ltecsi_ack_expectation){.uplink = *uplink};
    expectation->uplink.harq_ack_bits = expectation->uplink.harq_ack_bundled_bits = 0;
    expectation->uplink.harq_ack_scope = LTECSI_ACK_ONE_PDSCH;
    expectation->uplink.harq_ack_prbs = 0;
    if (ack_is_tdd(window)) { /* TS 36.213 Tables 7.3-X and 7.3-Z */
        expectation->uplink_dai = (uint8_t)((ack_layout_longest_cell(window) + 3) % 4);
    }
    ack_layout layout;
    for (uint32_t number = 0;
         window->count != 0 && ack_layout_describe(window, uplink, number, &layout); number++) {
        if (number == 0) {
            expectation->uplink = layout.uplink;
            expectation->n_bundled = layout.n_bundled;
        }
        for (uint32_t index = 0; index < layout.n_resources; index++) {
            ltecsi_ack_resource *resource = &expectation->resources[expectation->n_resources++];
            *resource = layout.resources[index];
            resource->fallback = number != 0;
        }
    }
}

ltecsi_status ack_receive(ack_window *window, const ltecsi_ack_indication *indication,
                          ltecsi_ack_results *decoded)
{
    if (window->count == 0) {
        return LTECSI_ERR_NOT_DUE;
    }
    const ltecsi_bits bits = indication->bits;
    uint32_t resource = bits.n_bits != 0 ? indication->resource : 0;
    ack_layout layout;
    for (uint32_t number = 0;; number++) {
        if (!ack_layout_describe(window, &indication->uplink, number, &layout)) {
            return LTECSI_ERR_RESERVED;
        }
        if (resource < layout.n_resources) {
            break;
        }
        resource -= layout.n_resources;
    }
    if (bits.n_bits != 0 && layout.resources[resource].place == LTECSI_ACK_NOWHERE) {
        return LTECSI_ERR_RESERVED;
    }
    if (bits.n_bits != 0 && bits.n_bits != layout.resources[resource].n_bits) {
        return LTECSI_ERR_BAD_LENGTH;
    }
    ack_decode(window, &layout, resource, bits, decoded->results);
    decoded->n_results = window->count;
    return LTECSI_OK;
}
