#include "scenario/text.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

size_t text_next(const char *text, uint32_t *character)
{
    static const uint32_t lowest_of_size[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    const uint8_t *bytes = (const uint8_t *)text;
    if (bytes[0] < 0x80) {
        *character = bytes[0];
        return 1;
    }
    *character = TEXT_REPLACEMENT;
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4) {
        return 1;
    }
    size_t size = 2U + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    uint32_t value = bytes[0] & (0x7FU >> size);
    for (size_t i = 1; i < size; i++) {
        if ((bytes[i] & 0xC0) != 0x80) {
            return 1;
        }
        value = value << 6 | (bytes[i] & 0x3FU);
    }
    bool surrogate = value >= 0xD800 && value <= 0xDFFF;
    if (value < lowest_of_size[size] || value > 0x10FFFF || surrogate) {
        return 1;
    }
    *character = value;
    return size;
}

bool text_is_control(uint32_t character)
{
    bool separates_or_reorders = (character >= 0x2028 && character <= 0x202E) ||
                                 (character >= 0x2066 && character <= 0x2069);
    return character < 0x20 || (character >= 0x7F && character <= 0x9F) || separates_or_reorders;
}

text_buffer text_begin(char *storage, size_t capacity)
{
    storage[0] = '\0';
    return (text_buffer){storage, capacity, 0};
}

void text_add_list(text_buffer *buffer, const char *format, va_list arguments)
{
    size_t room = buffer->capacity - buffer->length;
    int wanted = vsnprintf(buffer->text + buffer->length, room, format, arguments);
    if (wanted > 0) {
        buffer->length += (size_t)wanted < room ? (size_t)wanted : room - 1;
    }
}

void text_add(text_buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_add_list(buffer, format, arguments);
    va_end(arguments);
}

void text_cut(text_buffer *buffer, size_t length)
{
    buffer->length = length;
    buffer->text[length] = '\0';
}

void text_add_printable(text_buffer *buffer, const char *text)
{
    enum {
        LONGEST_ESCAPE = sizeof "\\u0000"
    };
    while (*text && buffer->capacity - buffer->length >= LONGEST_ESCAPE) {
        uint32_t character;
        size_t size = text_next(text, &character);
        if (size == 1 && (character == TEXT_REPLACEMENT || text_is_control(character))) {
            text_add(buffer, "\\x%02x", (uint8_t)*text);
        } else if (text_is_control(character)) {
            text_add(buffer, "\\u%04" PRIx32, character);
        } else {
            memcpy(buffer->text + buffer->length, text, size);
            text_cut(buffer, buffer->length + size);
        }
        text += size;
    }
}
