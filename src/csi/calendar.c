#include "csi/calendar.h"

#include "spec/bits.h"

/* TS 36.213 Tables 7.2.2-1A and -1C. */
static const uint8_t periods[] = {1, 2, 5, 10, 20, 32, 40, 60, 64, 80, 128, 160};

size_t calendar_booking_size(const ue_profile *profile)
{
    size_t n_entries = 0;
    for (uint32_t position = 0; position < (uint32_t)profile->n_processes + profile->n_companions;
         position++) {
        n_entries += (size_t)profile->processes[position].n_sets * OCCASIONS_AT_ONCE;
    }
    return sizeof(calendar_booking) + n_entries * sizeof(calendar_entry);
}

static void add_entry(csi_calendar *calendar, calendar_booking *booking, uint32_t period,
                      uint32_t phase, bool certain)
{
    for (uint32_t index = 0; index < booking->n_entries; index++) {
        if (booking->entries[index].period == period && booking->entries[index].phase == phase) {
            return;
        }
    }
    calendar_entry **list = &calendar->lists[phase];
    for (size_t index = 0; index < COUNT_OF(periods) && periods[index] < period; index++) {
        list += periods[index];
    }
    calendar_entry *entry = &booking->entries[booking->n_entries++];
    *entry = (calendar_entry){*list, list, booking, (uint8_t)period, (uint8_t)phase, certain};
    if (entry->next) {
        entry->next->link = &entry->next;
    }
    *list = entry;
}

void calendar_add(csi_calendar *calendar, const csi_ue *ue, calendar_booking *booking)
{
    booking->ue = ue;
    booking->rnti = ue->profile->rnti;
    booking->n_entries = 0;
    const serving_profile *pcell = &ue->profile->serving[0];
    for (uint32_t index = 0; index < ue->n_sources; index++) {
        const occasion_timing *timing = &ue->sources[index].timing;
        if (timing->period != 0) {
            /* An SCell may be inactive, and in TDD a subframe may have no uplink. */
            const bool certain =
                ue->sources[index].process->serving == pcell && pcell->cell->duplex == LTECSI_FDD;
            add_entry(calendar, booking, timing->period, timing->offset, certain);
            add_entry(calendar, booking, timing->period, occasion_ri_phase(timing), false);
        }
    }
}

void calendar_remove(calendar_booking *booking)
{
    for (uint32_t index = 0; index < booking->n_entries; index++) {
        const calendar_entry *entry = &booking->entries[index];
        *entry->link = entry->next;
        if (entry->next) {
            entry->next->link = entry->link;
        }
    }
    booking->n_entries = 0;
}

/* A UE that is in several of the lists walked is named by the first of its entries. */
static bool is_first_match(const calendar_entry *entry, uint32_t position)
{
    for (const calendar_entry *other = entry->owner->entries; other != entry; other++) {
        if (position % other->period == other->phase) {
            return false;
        }
    }
    return true;
}

size_t calendar_due(const csi_calendar *calendar, ltecsi_tti tti, uint16_t *rntis, size_t capacity)
{
    const uint32_t position = (uint32_t)(tti % LTECSI_SUBFRAMES_PER_CYCLE);
    calendar_entry *const *lists = calendar->lists;
    size_t count = 0;
    for (size_t index = 0; index < COUNT_OF(periods); lists += periods[index++]) {
        for (const calendar_entry *entry = lists[position % periods[index]]; entry;
             entry = entry->next) {
            if (!is_first_match(entry, position) ||
                !(entry->certain || csi_ue_has_occasion(entry->owner->ue, tti))) {
                continue;
            }
            if (count < capacity) {
                rntis[count] = entry->owner->rnti;
            }
            count++;
        }
    }
    return count;
}
