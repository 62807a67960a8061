#include "core/table/numeral.h"

#include "core/arena.h"

#include <string.h>

static const char DIGITS[] = "0123456789";
static const char MINUS[] = "\u2212";

static size_t grouping_size(const char *text, char mark)
{
    static const char *const others[] = {" ", "'", "\u00A0", "\u202F", "\u2019"};
    for (size_t i = 0; i < DEVS_COUNT(others); i++)
        if (*text == *others[i] && strncmp(text, others[i], strlen(others[i])) == 0)
            return strlen(others[i]);
    return *text == (mark == '.' ? ',' : '.');
}

static const char *copy_digits(const char *text, char **end)
{
    size_t count = strspn(text, DIGITS);
    memcpy(*end, text, count);
    *end += count;
    return text + count;
}

static const char *read_whole_part(const char *text, char mark, devs_numeral *numeral, char **end)
{
    size_t first = strspn(text, DIGITS);
    bool may_group = first >= 1 && first <= 3 && *text != '0';
    numeral->is_padded = first > 1 && *text == '0';
    while (*text == '0' && strspn(text + 1, DIGITS) > 0)
        text++;

    text = copy_digits(text, end);
    for (size_t size = 0;
         may_group && (size = grouping_size(text, mark)) && strspn(text + size, DIGITS) == 3;)
        text = copy_digits(text + size, end);
    return text;
}

bool devs_read_numeral(const char *cell, char mark, devs_numeral *numeral)
{
    if (strlen(cell) >= sizeof numeral->text)
        return false;

    char *end = numeral->text;
    size_t sign = strncmp(cell, MINUS, strlen(MINUS)) == 0 ? strlen(MINUS) : *cell == '-' || *cell == '+';
    if (sign && *cell != '+')
        *end++ = '-';

    const char *digits = end;
    const char *text = read_whole_part(cell + sign, mark, numeral, &end);
    numeral->is_whole = *text == '\0';
    numeral->has_marks = strpbrk(cell, ".,") != NULL;
    if (*text == mark && strspn(text + 1, DIGITS) > 0) {
        *end++ = '.';
        text = copy_digits(text + 1, &end);
    } else if (*text == mark && text[1] == '\0') {
        text++;
    }
    if (end == digits)
        return false;

    size_t exponent = *text == 'e' || *text == 'E' ? 1U + (text[1] == '-' || text[1] == '+') : 0;
    if (exponent && strspn(text + exponent, DIGITS) > 0) {
        memcpy(end, text, exponent);
        end += exponent;
        text = copy_digits(text + exponent, &end);
    }
    *end = '\0';
    return *text == '\0';
}
