#include "scenario/trace_header.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_TITLE_ROWS = 50,
    LONGEST_NAME = 32
};

typedef enum role {
    ROLE_OTHER = 0,
    ROLE_MILLISECONDS,
    ROLE_SECONDS,
    ROLE_BARE_TIME,
    ROLE_RNTI,
    ROLE_CELL,
    ROLE_SINR,
    ROLE_CQI
} role;

typedef struct column {
    role role;
    bool numbered;
    unsigned long number;
} column;

/* Only letters and digits count, so that "SINR 3 (dB)" is sinr_db_3. */
static column classify(csv_field name)
{
    static const struct {
        const char *letters;
        role role;
    } known[] = {
        {"tti", ROLE_MILLISECONDS},
        {"timems", ROLE_MILLISECONDS},
        {"times", ROLE_SECONDS},
        {"time", ROLE_BARE_TIME},
        {"timestamp", ROLE_BARE_TIME},
        {"rnti", ROLE_RNTI},
        {"cell", ROLE_CELL},
        {"sinrdb", ROLE_SINR},
        {"sinr", ROLE_SINR},
        {"snrdb", ROLE_SINR},
        {"snr", ROLE_SINR},
        {"cqi", ROLE_CQI},
    };
    char letters[LONGEST_NAME + 1] = "";
    char digits[LONGEST_NAME + 1] = "";
    for (size_t i = 0; i < name.length && name.length <= LONGEST_NAME; i++) {
        const unsigned char letter = (unsigned char)name.text[i];
        if (letter < 0x80 && isalnum(letter)) {
            char *kept = isdigit(letter) ? digits : letters;
            kept[strlen(kept)] = (char)tolower(letter);
        }
    }
    for (size_t i = 0; i < sizeof known / sizeof known[0]; i++) {
        if (strcmp(letters, known[i].letters) == 0 && (!*digits || known[i].role >= ROLE_SINR)) {
            return (column){known[i].role, *digits != '\0', strtoul(digits, NULL, 10)};
        }
    }
    return (column){ROLE_OTHER, false, 0};
}

static bool has_role(const csv_record *names, role wanted)
{
    for (uint32_t i = 0; i < names->n_fields; i++) {
        if (classify(names->fields[i]).role == wanted) {
            return true;
        }
    }
    return false;
}

/* How much a record looks like the header: by the names that it knows, then by its width. */
static uint32_t rate_as_header(const csv_record *names)
{
    if (!has_role(names, ROLE_SINR) && !has_role(names, ROLE_CQI)) {
        return 0;
    }
    uint32_t score = names->n_fields;
    for (uint32_t i = 0; i < names->n_fields; i++) {
        score += classify(names->fields[i]).role != ROLE_OTHER ? CSV_MAX_FIELDS : 0;
    }
    return score;
}

/* The comma comes last: in a file of one column, it can only be a decimal mark. */
static bool find_header(const char *text, csv_record *names, csv_cursor *rows)
{
    csv_cursor best = {0};
    uint32_t best_score = 0;
    for (const char *separator = ";\t|,"; *separator; separator++) {
        csv_cursor in = {text, 1, *separator};
        for (uint32_t row = 0; row <= MAX_TITLE_ROWS; row++) {
            const csv_cursor before = in;
            if (csv_next(&in, names) != CSV_RECORD) {
                break;
            }
            const uint32_t score = rate_as_header(names);
            if (score > best_score) {
                best = before;
                best_score = score;
            }
        }
    }
    *rows = best;
    return best_score > 0 && csv_next(rows, names) == CSV_RECORD;
}

typedef struct assignment {
    const trace_request *request;
    trace_header *header;
    scenario_error *error;
    uint32_t numbered[TRACE_MAX_BANDS + 1]; /* they may count from 0 or from 1 */
} assignment;

#define FAIL(self, ...)                                                                            \
    scenario_error_set((self)->error, (self)->request->name, (self)->header->names.line,           \
                       __VA_ARGS__)

static bool claim(assignment *self, uint32_t *slot, uint32_t index)
{
    if (*slot != TRACE_NO_COLUMN) {
        const csv_field *names = self->header->names.fields;
        return FAIL(self, "columns %u (%.*s) and %u (%.*s) give the same thing; rename one",
                    *slot + 1, (int)names[*slot].length, names[*slot].text, index + 1,
                    (int)names[index].length, names[index].text);
    }
    *slot = index;
    return true;
}

static bool assign_column(assignment *self, uint32_t index)
{
    trace_header *header = self->header;
    const column found = classify(header->names.fields[index]);
    if (found.role == ROLE_MILLISECONDS || found.role == ROLE_SECONDS) {
        header->ms_per_time_unit = found.role == ROLE_SECONDS ? 1000 : 1;
        return self->request->step_ms || claim(self, &header->time, index);
    }
    if (found.role == ROLE_RNTI || found.role == ROLE_CELL) {
        return claim(self, found.role == ROLE_RNTI ? &header->rnti : &header->cell, index);
    }
    if (found.role != (header->quantity == TRACE_SINR ? ROLE_SINR : ROLE_CQI)) {
        return true;
    }
    if (found.number > TRACE_MAX_BANDS) {
        return FAIL(self, "subband %lu: a trace has at most %d", found.number, TRACE_MAX_BANDS);
    }
    return claim(self, found.numbered ? &self->numbered[found.number] : &header->wideband, index);
}

static bool order_bands(assignment *self)
{
    trace_header *header = self->header;
    const uint32_t first = self->numbered[0] == TRACE_NO_COLUMN;
    for (uint32_t number = first; number <= TRACE_MAX_BANDS; number++) {
        if (self->numbered[number] == TRACE_NO_COLUMN) {
            continue;
        }
        if (number != first + header->n_bands) {
            return FAIL(self, "there is a column for subband %u, but none for subband %u", number,
                        first + header->n_bands);
        }
        if (header->n_bands == TRACE_MAX_BANDS) {
            return FAIL(self, "a trace has at most %d subbands", TRACE_MAX_BANDS);
        }
        header->bands[header->n_bands++] = self->numbered[number];
    }
    return true;
}

static bool check_complete(assignment *self)
{
    const trace_header *header = self->header;
    if (header->wideband == TRACE_NO_COLUMN && header->n_bands == 0) {
        return FAIL(self, "there is no column %s, which the key use asks for",
                    header->quantity == TRACE_SINR ? "sinr_db" : "cqi");
    }
    if (header->time != TRACE_NO_COLUMN || self->request->step_ms) {
        return true;
    }
    return FAIL(self, "%s: name a column tti, time_ms or time_s, or give the trace a step_ms",
                has_role(&header->names, ROLE_BARE_TIME) ? "the time has no unit"
                                                         : "the rows have no time");
}

bool trace_header_read(const trace_request *request, const char *text, trace_header *header,
                       csv_cursor *rows, scenario_error *error)
{
    *header = (trace_header){.quantity = request->quantity};
    header->time = header->rnti = header->cell = header->wideband = TRACE_NO_COLUMN;
    if (!find_header(text, &header->names, rows)) {
        return scenario_error_set(error, request->name, 0,
                                  "no header row: none of the first %d rows names a column "
                                  "sinr_db or cqi, or sinr_db_0 or cqi_0 and up for subbands",
                                  MAX_TITLE_ROWS + 1);
    }
    if (header->quantity == TRACE_EITHER) {
        header->quantity = has_role(&header->names, ROLE_SINR) ? TRACE_SINR : TRACE_CQI;
    }
    assignment self = {request, header, error, {0}};
    for (uint32_t number = 0; number <= TRACE_MAX_BANDS; number++) {
        self.numbered[number] = TRACE_NO_COLUMN;
    }
    for (uint32_t i = 0; i < header->names.n_fields; i++) {
        if (!assign_column(&self, i)) {
            return false;
        }
    }
    return order_bands(&self) && check_complete(&self);
}
