/* UTF-8, and building short strings that never overflow. */
#ifndef SCENARIO_TEXT_H
#define SCENARIO_TEXT_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    TEXT_REPLACEMENT = 0xFFFD
};

/* Decodes the first character of a terminated string and returns its size in bytes. A byte that
 * starts no valid sequence is TEXT_REPLACEMENT, of size 1. */
size_t text_next(const char *text, uint32_t *character);

/* Whether a terminal or a viewer would act on the character instead of showing it. */
bool text_is_control(uint32_t character);

/* Appends to a terminated string in a buffer. What does not fit is cut off. */
typedef struct text_buffer {
    char *text;
    size_t capacity, length;
} text_buffer;

text_buffer text_begin(char *storage, size_t capacity);
void text_add(text_buffer *buffer, const char *format, ...) __attribute__((format(printf, 2, 3)));
void text_add_list(text_buffer *buffer, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));
void text_cut(text_buffer *buffer, size_t length);

/* Appends users' text for a terminal, with control characters and invalid bytes as escapes. */
void text_add_printable(text_buffer *buffer, const char *text);

#endif
