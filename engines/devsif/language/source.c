#include "engines/devsif/language/source.h"

#include <string.h>

/* The characters that are shown on each side of the caret. */
enum { LONGEST_MESSAGE = 700, MARGIN = 100 };

static bool starts_character(char byte)
{
    return (byte & 0xC0) != 0x80;
}

static size_t characters_in(const char *start, const char *end)
{
    size_t count = 0;
    for (; start < end; start++)
        count += starts_character(*start);
    return count;
}

void devsif_locate_error(devs_error *error, const devsif_token *token)
{
    const char *line = token->start;
    while (line > token->source->text && line[-1] != '\n' && line[-1] != '\r')
        line--;

    /* A long message is cut, to leave room for the line and its caret. */
    error->message[LONGEST_MESSAGE] = '\0';
    devs_error_prefix(error, DEVS_NOWHERE, "%.300s:%u:%zu: error: ", token->source->path, token->line,
                      characters_in(line, token->start) + 1);
    devs_error_append(error, "\n%5u | ", token->line);

    const char *first = token->start - line > MARGIN ? token->start - MARGIN : line;
    while (first < token->start && !starts_character(*first))
        first++;
    size_t rest = strcspn(token->start, "\r\n");
    size_t length = (size_t)(token->start - first) + (rest < MARGIN ? rest : MARGIN);

    char shown[2 * MARGIN + 1] = "";
    for (size_t i = 0; i < length; i++)
        shown[i] = (char)(first[i] == '\t' ? ' ' : first[i]);
    devs_make_printable(shown);

    const char *caret = shown + (token->start - first);
    size_t width = characters_in(caret, caret + strnlen(caret, token->length));
    devs_error_append(error, "%s\n      | %*s^", shown, (int)characters_in(shown, caret), "");
    for (size_t i = 1; i < width; i++)
        devs_error_append(error, "~");
}

void devsif_error_at(devs_error *error, const devsif_token *token, const char *message)
{
    if (devs_ok(error)) {
        devs_error_set(error, DEVS_INVALID, DEVS_NOWHERE, "%s", message);
        devsif_locate_error(error, token);
    }
}
