#include "import/input.h"

#include <errno.h>
#include <string.h>

enum {
    BYTE_ORDER_MARK = 0xFEFF,
    DOS_END_OF_FILE = 0x1A
};

static bool has_bytes(input *in)
{
    if (in->next == in->end && in->stream) {
        in->next = in->block;
        in->end = in->block + fread(in->block, 1, sizeof in->block, in->stream);
        if (ferror(in->stream)) {
            return job_fail(in->job, 0, "%s", strerror(errno));
        }
    }
    return in->next != in->end;
}

/* The first character is ASCII or a byte-order mark, so zero bytes tell the encoding. */
static void detect_encoding(input *in)
{
    uint8_t head[4] = {1, 1, 1, 1};
    const size_t size = (size_t)(in->end - in->next);
    memcpy(head, in->next, size < sizeof head ? size : sizeof head);
    in->big_endian = head[0] == 0 || head[0] == 0xFE;
    if ((head[0] == 0 && head[1] == 0) || (head[2] == 0 && head[3] == 0)) {
        in->unit_bytes = 4;
    } else {
        in->unit_bytes = in->big_endian || head[1] == 0 || head[0] == 0xFF ? 2 : 1;
    }
    if (memcmp(head, "\xEF\xBB\xBF", 3) == 0) {
        in->next += 3;
    }
}

static bool next_unit(input *in, uint32_t *unit)
{
    *unit = 0;
    for (size_t i = 0; i < in->unit_bytes; i++) {
        if (!has_bytes(in)) {
            return false;
        }
        *unit |= (uint32_t)*in->next++ << 8 * (in->big_endian ? in->unit_bytes - 1 - i : i);
    }
    return true;
}

static bool is_space(uint32_t unit)
{
    return unit == ' ' || unit == '\n' || unit == '\r' || unit == '\t';
}

/* Most of tshark's output is indentation, which libyaml is slow to skip. */
static bool is_dropped(const input *in, uint32_t unit)
{
    return (in->indenting && unit == ' ') || unit == BYTE_ORDER_MARK || unit == DOS_END_OF_FILE;
}

static uint8_t to_ascii(input *in, uint32_t unit)
{
    const bool hidden = in->escaped || unit == '\\';
    in->escaped = !in->escaped && unit == '\\';
    in->indenting = unit == '\n';
    return !hidden && (is_space(unit) || (unit > ' ' && unit < 0x7F)) ? (uint8_t)unit : '?';
}

int input_read(void *data, unsigned char *buffer, size_t size, size_t *size_read)
{
    input *in = data;
    if (in->unit_bytes == 0 && has_bytes(in)) {
        detect_encoding(in);
    }
    size_t count = 0;
    for (uint32_t unit; in->unit_bytes > 0 && count < size && next_unit(in, &unit);) {
        if (is_dropped(in, unit)) {
            continue;
        }
        if (!in->begun && !is_space(unit) && unit != '[') {
            return job_fail(in->job, 0,
                            "this is not the output of tshark -T json, which starts with [; "
                            "decode a capture with: tshark -r CAPTURE -T json");
        }
        in->begun |= unit == '[';
        buffer[count++] = to_ascii(in, unit);
    }
    *size_read = count;
    in->unparsed += count;
    if (in->unparsed > (size_t)IMPORT_MAX_VALUE_MIB << 20) {
        job_fail(in->job, 0, "a value is longer than the limit of %d MiB", IMPORT_MAX_VALUE_MIB);
    }
    return !in->job->failed;
}
