#include "link_scenarios.h"

#define ON(profile, hz, period) .model = (profile), .doppler_hz = (hz), .cqi_period_ms = (period)
#define EPA5 ON("EPA", 5, 10)
#define EVA70 ON("EVA", 70, 10)

const link_scenario link_scenarios[LINK_SCENARIOS] = {
    {"static/10", ON("static", 0, 10)},
    {"EPA5/5", ON("EPA", 5, 5)},
    [LINK_EPA5] = {"EPA5/10", EPA5},
    {"EPA5/40", ON("EPA", 5, 40)},
    {"EVA20/10", ON("EVA", 20, 10)},
    {"EVA70/5", ON("EVA", 70, 5)},
    [LINK_EVA70] = {"EVA70/10", EVA70},
    {"EVA70/40", ON("EVA", 70, 40)},
    {"ETU300/5", ON("ETU", 300, 5)},
    {"ETU300/10", ON("ETU", 300, 10)},
    {"ETU300/40", ON("ETU", 300, 40)},
    {"EPA5, bursts", EPA5, .traffic = TRAFFIC_BURSTS},
    {"EVA70, bursts", EVA70, .traffic = TRAFFIC_BURSTS},
    {"EPA5, new connections", EPA5, .traffic = TRAFFIC_CONNECTIONS},
    {"EVA70, new connections", EVA70, .traffic = TRAFFIC_CONNECTIONS},
    {"EPA5, 6 dB steps", EPA5, .steps = {6, 500, false}},
    {"EVA70, 6 dB steps", EVA70, .steps = {6, 500, false}},
    {"EPA5, unseen 4 dB steps", EPA5, .steps = {4, 500, true}},
    {"EVA70, unseen 4 dB steps", EVA70, .steps = {4, 500, true}},
    {"EPA5, 6 dB flicker", EPA5, .steps = {6, 20, false}},
    {"EPA5, lost feedback", EPA5, .csi_loss = 0.3, .harq_loss = 0.1},
    {"EVA70, lost feedback", EVA70, .csi_loss = 0.3, .harq_loss = 0.1},
    {"EPA5, odd UE", EPA5, .odd_ue = true},
    {"EVA70, odd UE", EVA70, .odd_ue = true},
    {"TM3 EPA5", EPA5, .mode = 3},
    {"TM3 EVA70", EVA70, .mode = 3},
    {"TM4 EPA5", EPA5, .mode = 4},
    {"TM4 EVA70", EVA70, .mode = 4},
    {"TM4 EPA5, correlated", EPA5, .mode = 4, .correlation = "medium"},
    {"TM4 EPA5, rank too high", EPA5, .mode = 4, .layer_loss_db = 4},
};
