/* A UE's drx-Config, with the extensions that replace some of its values, and cqi-Mask. */
#include "import/write.h"

#include <string.h>

typedef struct spelling {
    const char *name, *enumerators;
} spelling;

/* Writes the first of these fields that is there. The UE ignores the others. */
static void write_timer(output *out, const field *mac, const char *key, const spelling *fields)
{
    bool written = false;
    for (; fields->name; fields++) {
        field *value = output_take(field_search(mac, fields->name));
        if (value && !written) {
            output_enumerator(out, key, value, fields->enumerators);
            written = true;
        }
    }
}

static void write_long_cycle(output *out, const field *mac)
{
    static const char *const names[] = {"longDRX-CycleStartOffset-v1310",
                                        "longDRX-CycleStartOffset-v1130",
                                        "longDRX-CycleStartOffset"};
    bool written = false;
    for (size_t i = 0; i < sizeof names / sizeof names[0]; i++) {
        const field *cycle = output_take(field_search(mac, names[i]));
        if (cycle && cycle->children && !written) {
            const field *offset = cycle->children;
            output_open(out, offset->frame, "longDRX-CycleStartOffset");
            output_line(out, offset->frame, "%.*s: %d", (int)strspn(offset->name, "sf0123456789"),
                        offset->name, field_integer(out->job, offset, 0, 2559));
            output_close(out);
            written = true;
        }
    }
}

static void write_short_cycle(output *out, const field *mac, const field *short_drx)
{
    static const spelling cycles[] = {
        {"shortDRX-Cycle-v1130", "sf4"},
        {"shortDRX-Cycle", "sf2 sf5 sf8 sf10 sf16 sf20 sf32 sf40 sf64 sf80 sf128 sf160 sf256 sf320 "
                           "sf512 sf640"},
        {0}};
    output_open(out, short_drx->frame, "shortDRX");
    write_timer(out, mac, "shortDRX-Cycle", cycles);
    output_copy_integer(out, short_drx, "drxShortCycleTimer");
    output_close(out);
}

static void write_config(output *out, const field *mac, const field *drx)
{
    static const spelling on_durations[] = {
        {"onDurationTimer-v1310", "psf300 psf400 psf500 psf600 psf800 psf1000 psf1200 psf1600"},
        {"onDurationTimer", "psf1 psf2 psf3 psf4 psf5 psf6 psf8 psf10 psf20 psf30 psf40 psf50 "
                            "psf60 psf80 psf100 psf200"},
        {0}};
    static const spelling inactivity_timers[] = {
        {"drx-InactivityTimer", "psf1 psf2 psf3 psf4 psf5 psf6 psf8 psf10 psf20 psf30 psf40 psf50 "
                                "psf60 psf80 psf100 psf200 psf300 psf500 psf750 psf1280 psf1920 "
                                "psf2560 psf0"},
        {0}};
    static const spelling retransmission_timers[] = {
        {"drx-RetransmissionTimer-v1310", "psf40 psf64 psf80 psf96 psf112 psf128 psf160 psf320"},
        {"drx-RetransmissionTimer-v1130", "psf0"},
        {"drx-RetransmissionTimer", "psf1 psf2 psf4 psf6 psf8 psf16 psf24 psf33"},
        {0}};
    output_open(out, drx->frame, "drx-Config");
    write_timer(out, mac, "onDurationTimer", on_durations);
    write_timer(out, mac, "drx-InactivityTimer", inactivity_timers);
    write_timer(out, mac, "drx-RetransmissionTimer", retransmission_timers);
    write_long_cycle(out, mac);
    const field *short_drx = field_child(drx, "shortDRX");
    if (short_drx) {
        write_short_cycle(out, mac, short_drx);
    }
    output_close(out);
}

void write_drx(output *out, const field *config)
{
    const field *drx = field_child(config, "drx-Config");
    /* The cycle of eDRX replaces the long one, and a scenario has no key for it. */
    if (drx && !field_child(config, "eDRX-Config*")) {
        write_config(out, config, drx);
    }
    output_if_present(out, "cqi-Mask", field_search(config, "cqi-Mask~"));
}
