/*
 * Finds the UEs with a periodic occasion in a subframe without looking at the others. Each UE has
 * an entry in the list of every (period, phase) on which it reports, so a query walks one list for
 * each of the standard's twelve periods.
 */
#ifndef CSI_CALENDAR_H
#define CSI_CALENDAR_H

#include "csi/ue.h"

typedef struct calendar_entry {
    struct calendar_entry *next;
    struct calendar_entry **link; /* what points to this entry */
    const struct calendar_booking *owner;
    uint8_t period, phase;
    bool certain; /* each such subframe has an occasion, so the UE need not be looked at */
} calendar_entry;

/* The entries of one UE. */
typedef struct calendar_booking {
    const csi_ue *ue;
    uint16_t rnti;
    uint32_t n_entries;
    calendar_entry entries[];
} calendar_booking;

enum {
    CALENDAR_LISTS = 1 + 2 + 5 + 10 + 20 + 32 + 40 + 60 + 64 + 80 + 128 + 160
};

/* All zero is an empty calendar. */
typedef struct csi_calendar {
    calendar_entry *lists[CALENDAR_LISTS];
} csi_calendar;

size_t calendar_booking_size(const ue_profile *profile);

/* `booking` has calendar_booking_size() bytes, and stays in place until it is removed. */
void calendar_add(csi_calendar *calendar, const csi_ue *ue, calendar_booking *booking);
void calendar_remove(calendar_booking *booking);

/* As ltecsi_csi_due(). */
size_t calendar_due(const csi_calendar *calendar, ltecsi_tti tti, uint16_t *rntis, size_t capacity);

#endif
