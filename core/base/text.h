/* Text: building it, and checking names. */
#ifndef DEVS_CORE_BASE_TEXT_H
#define DEVS_CORE_BASE_TEXT_H

#include "core/base/arena.h"
#include "core/base/utf8.h"

typedef DEVS_LIST(const char *) devs_texts;

/* Initialise with `{.arena = arena}`. A write that finds no memory sets the arena's error and is lost. */
typedef struct devs_buffer {
    devs_arena *arena;
    char *items;
    size_t count;
    size_t capacity;
} devs_buffer;

void devs_write(devs_buffer *buffer, const char *bytes, size_t length);
void devs_write_text(devs_buffer *buffer, const char *text);
void devs_write_char(devs_buffer *buffer, char character);
void devs_write_format(devs_buffer *buffer, const char *format, ...) DEVS_PRINTF(2);

/* Pads what was written from `start` to `width` characters, with at least two spaces. */
void devs_pad(devs_buffer *buffer, size_t start, size_t width);

/* What was written, ended by a NUL. */
const char *devs_buffer_text(devs_buffer *buffer);

/* Joins the parts into one new text. */
char *devs_concatenate(devs_arena *arena, const char *const *parts, size_t count);

char *devs_format(devs_arena *arena, const char *format, ...) DEVS_PRINTF(2);
char *devs_format_list(devs_arena *arena, const char *format, va_list arguments);

/* The length of the name that `text` starts with. A name is made of letters of any script, digits, '_' and,
 * after the first character, '-'. So no name needs quoting in CSV or is read as a formula by a
 * spreadsheet. */
size_t devs_name_length(const char *text);
bool devs_is_name(const char *text);

/* Refuses `name` unless it is a valid name of at most 200 bytes. `what` is its role, such as "model". */
bool devs_check_name(const char *name, const char *what, devs_origin origin, devs_error *error);

const char *devs_skip_spaces(const char *text);

static inline const char *devs_plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

#endif
