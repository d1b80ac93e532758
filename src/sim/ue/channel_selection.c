#include "sim/ue/channel_selection.h"

#include <string.h>

/* A row is the responses, with '-' for NACK or DTX, then the resource and the two bits. Responses
 * that no row matches are not sent. */
static const char *const rows[] = {
    [UE_SELECTION_FDD] = "AA:111 A-:011 -A:100 N-:000 "
                         "AAA:111 A-A:110 -AA:101 --A:211 AA-:011 A--:010 -A-:001 --N:200 "
                         "N-D:000 -ND:000 "
                         "AAAA:111 A-AA:201 -AAA:101 --AA:311 AAA-:110 A-A-:200 -AA-:100 --A-:310 "
                         "AA-A:211 A--A:210 -A-A:301 ---A:300 AA--:011 A---:010 -A--:001 -N--:000 "
                         "N---:000 ",
    [UE_SELECTION_TDD_RELEASE_8] =
        "AA:111 A-:001 -A:100 -N:110 ND:010 "
        "AAA:211 AA-:111 A-A:011 A--:001 -AA:210 -A-:100 --A:200 DDN:201 DN-:110 N--:010 "
        "AAAA:111 AAA-:110 --ND:211 AA-A:110 NDDD:010 AA--:110 A-AA:301 ---N:311 A-A-:201 A--A:001 "
        "A---:011 -AAA:301 -NDD:100 -AA-:210 -A-A:310 -A--:101 --AA:301 --A-:200 ---A:300 ",
    [UE_SELECTION_TDD] = "AA:110 A-:011 -A:101 N-:000 "
                         "AAA:211 AA-:110 A-A:210 A--:011 -AA:201 -A-:101 --A:200 N--:000 "
                         "AAAA:111 AAA-:211 AA-A:010 AA--:110 A-AA:311 A-A-:210 A--A:001 A---:011 "
                         "-AAA:100 -AA-:201 -A-A:310 -A--:101 --AA:301 --A-:200 ---A:300 N---:000 ",
};

static ue_selection selection_of(const char *digits)
{
    return (ue_selection){true, (uint8_t)(digits[0] - '0'), {digits[1] == '1', digits[2] == '1'}};
}

ue_selection ue_select_channel(ue_selection_tables tables, const char *responses)
{
    for (const char *row = rows[tables]; *row; row = strchr(row, ' ') + 1) {
        size_t i = 0;
        while (responses[i] && (row[i] == responses[i] || (row[i] == '-' && responses[i] != 'A'))) {
            i++;
        }
        if (!responses[i] && row[i] == ':') {
            return selection_of(row + i + 1);
        }
    }
    return (ue_selection){0};
}

/* The ACKs before the first that is none. Of four responses, all four share a value with one, and
 * so one counts only if nothing else was received. */
uint32_t ue_selection_count(const char *responses)
{
    const size_t acks = strspn(responses, "A");
    if (strlen(responses) == 4 && acks == 1) {
        return strcmp(responses, "ADDD") == 0;
    }
    return acks == 4 ? 1 : (uint32_t)acks;
}

ue_selection ue_select_by_counts(const char *pcell, const char *scell)
{
    /* By the SCell's count, then the PCell's. */
    static const char *const cells[4][4] = {
        {"000", "011", "101", "110"},
        {"200", "210", "201", "211"},
        {"300", "001", "310", "010"},
        {"301", "311", "100", "111"},
    };
    const uint32_t secondary = ue_selection_count(scell);
    if (pcell[0] == 'D' && secondary == 0) {
        return (ue_selection){0};
    }
    return selection_of(cells[secondary][ue_selection_count(pcell)]);
}
