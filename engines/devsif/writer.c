#include "engines/devsif/writer.h"

#include <string.h>

void devsif_line(devsif_writer *writer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *line = devs_format_list(writer->text.arena, format, arguments);
    va_end(arguments);
    if (!line || !*line)
        return;

    writer->depth -= *line == '}';
    devs_write_format(&writer->text, "%*s%s\n", 4 * writer->depth, "", line);
    writer->depth += line[strlen(line) - 1] == '{';
}

void devsif_blank_line(devsif_writer *writer)
{
    devs_write_char(&writer->text, '\n');
}

const char *devsif_text(devsif_writer *writer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *text = devs_format_list(writer->text.arena, format, arguments);
    va_end(arguments);
    return text ? text : "";
}

const char *devsif_real_text(devsif_writer *writer, double real)
{
    devs_spelling digits = devs_spell_real(real);
    return devsif_text(writer, real < 0 ? "(%s%s)" : "%s%s", digits.text,
                       strpbrk(digits.text, ".e") ? "" : ".0");
}
