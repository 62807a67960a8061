#include "core/trace.h"

#include "core/json.h"
#include "core/value.h"

devs_file *devs_trace_claim(devs_arena *arena, const char *path)
{
    devs_file *file = devs_file_claim(arena, path);
    if (file)
        devs_write_text(&file->buffer, "time,model,port,value\n");
    return file;
}

/* Quotes the buffer's tail from `start` as RFC 4180 says, in place. JSON holds no raw line ends. */
static void quote_cell(devs_buffer *buffer, size_t start)
{
    size_t quotes = 0;
    size_t commas = 0;
    for (size_t i = start; i < buffer->count; i++) {
        quotes += buffer->items[i] == '"';
        commas += buffer->items[i] == ',';
    }

    size_t quoted_end = buffer->count + quotes + 2;
    if (quotes + commas == 0 || !DEVS_RESERVE(buffer->arena, buffer, quoted_end + 1))
        return;

    char *next = buffer->items + quoted_end;
    *--next = '"';
    for (size_t i = buffer->count; i > start; i--) {
        char character = buffer->items[i - 1];
        *--next = character;
        if (character == '"')
            *--next = '"';
    }
    *--next = '"';
    buffer->count = quoted_end;
}

void devs_write_trace_row(devs_buffer *buffer, devs_time time, const char *path, const char *port,
                          devs_value value)
{
    devs_write_text(buffer, devs_spell_time(time).text);
    devs_write_char(buffer, ',');
    devs_write_text(buffer, path);
    devs_write_char(buffer, ',');
    devs_write_text(buffer, port);
    devs_write_char(buffer, ',');

    size_t start = buffer->count;
    devs_write_json(buffer, value);
    if (value.kind != DEVS_INTEGER)
        quote_cell(buffer, start);
    devs_write_char(buffer, '\n');
}
