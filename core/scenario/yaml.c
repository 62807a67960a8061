/* Builds a document from libyaml's events. libyaml's own loader is not used, because it lets
 * duplicate keys, endless aliases and any depth through. */
#include "core/file.h"
#include "core/scenario/document.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <yaml.h>

enum { DEEPEST = 1000, MOST_ITEMS = 50000000, MOST_MERGED = 1000000, LARGEST_FILE = 256 << 20 };

typedef struct anchor {
    const char *name;
    const devs_item *item;
} anchor;

typedef struct reader {
    devs_arena *arena;
    devs_origin origin;
    bool counts_lines;
    const char *text;
    size_t length;
    yaml_parser_t parser;
    yaml_event_t event; /* the current one */
    size_t merged;      /* entries that merge keys have copied */
    DEVS_LIST(anchor) anchors;
    DEVS_LIST(const devs_entry *) sorted;
} reader;

static const devs_item *read_item(reader *self, size_t depth);

static devs_origin at_line(const reader *self, size_t from_zero)
{
    return self->counts_lines ? (devs_origin){self->origin.source, (uint32_t)from_zero + 1} : self->origin;
}

/* The start of a line, counted from 0. */
static const char *find_line(const reader *self, size_t line)
{
    const char *start = self->text;
    for (const char *end = NULL; line > 0 && (end = strchr(start, '\n')); line--)
        start = end + 1;
    return start;
}

static bool refuse_encoding(const reader *self)
{
    size_t line = 0;
    for (size_t i = 0; i < self->parser.problem_offset && i < self->length; i++)
        line += self->text[i] == '\n';
    return DEVS_REFUSE(self->arena->error, at_line(self, line),
                       "this is not text in UTF-8 (%s); save it as UTF-8", self->parser.problem);
}

/* A non-breaking space, as pasted from a web page, on this line or on the one before. */
static bool find_hard_space(const reader *self, size_t *line)
{
    const char *start = find_line(self, *line);
    const char *found = strstr(find_line(self, *line - (*line > 0)), "\xC2\xA0");
    if (!found || found > start + strcspn(start, "\n"))
        return false;
    *line -= found < start;
    return true;
}

static bool refuse_syntax(const reader *self)
{
    const yaml_parser_t *parser = &self->parser;
    devs_error *error = self->arena->error;
    if (parser->error == YAML_MEMORY_ERROR)
        return DEVS_FAIL(error, "out of memory");
    if (parser->error == YAML_READER_ERROR)
        return refuse_encoding(self);

    devs_origin origin = at_line(self, parser->problem_mark.line);
    const char *line = find_line(self, parser->problem_mark.line);
    size_t number = parser->problem_mark.line;
    if (find_hard_space(self, &number))
        return DEVS_REFUSE(error, at_line(self, number),
                           "this line has a non-breaking space; type a plain one");
    if (strncmp(line, "```", 3) == 0)
        return DEVS_REFUSE(error, origin, "this line is a Markdown fence; remove it");
    if (line[strspn(line, " ")] == '\t' && parser->problem_mark.column <= strspn(line, " \t"))
        return DEVS_REFUSE(error, origin, "this line is indented with a tab; YAML needs spaces");
    if (strstr(parser->problem, "expected ','") && parser->problem_mark.column < strlen(line) &&
        line[parser->problem_mark.column] == '[')
        return DEVS_REFUSE(error, origin, "inside [...] or {...}, a name such as \"copy[0]\" needs quotes");
    if (parser->context && self->counts_lines)
        return DEVS_REFUSE(error, origin, "invalid YAML: %s, %s from line %zu", parser->problem,
                           parser->context, parser->context_mark.line + 1);
    return DEVS_REFUSE(error, origin, "invalid YAML: %s", parser->problem);
}

static bool advance(reader *self)
{
    yaml_event_delete(&self->event);
    return yaml_parser_parse(&self->parser, &self->event) || refuse_syntax(self);
}

static bool read_scalar(reader *self, devs_item *item)
{
    static const char *const nulls[] = {"", "~", "null", "Null", "NULL"};
    const char *text = (const char *)self->event.data.scalar.value;
    if (strlen(text) != self->event.data.scalar.length)
        return DEVS_REFUSE(self->arena->error, item->origin, "text cannot contain a NUL character");

    item->shape = DEVS_SCALAR;
    item->bytes = self->event.data.scalar.length;
    item->quoted = self->event.data.scalar.style != YAML_PLAIN_SCALAR_STYLE;
    for (size_t i = 0; i < DEVS_COUNT(nulls) && !item->quoted; i++)
        if (strcmp(text, nulls[i]) == 0)
            item->shape = DEVS_EMPTY;
    item->text = devs_copy_text(self->arena, text);
    return item->text != NULL;
}

static bool is_digits(const char *text)
{
    return text && *text && text[strspn(text, "0123456789")] == '\0';
}

/* In {period: 0,5} YAML sees a period of 0, and then a key 5. */
static bool check_decimal_comma(const reader *self, const devs_item *mapping, const devs_entry *entry)
{
    if (mapping->entries.count == 0 || entry->item->shape != DEVS_EMPTY || !is_digits(entry->key))
        return true;

    const char *whole = mapping->entries.items[mapping->entries.count - 1].item->text;
    return !is_digits(whole) ||
           DEVS_REFUSE(self->arena->error, entry->origin,
                       "\"%s,%s\" is not a number; write decimals with a point, and no thousands separator",
                       whole, entry->key);
}

/* In {type:buffer} YAML sees one key, with no value. */
static bool check_space_after_colon(const reader *self, const devs_entry *entry)
{
    if (!entry->key || entry->item->shape != DEVS_EMPTY || !strchr(entry->key, ':'))
        return true;
    return DEVS_REFUSE(self->arena->error, entry->origin, "\"%s\" needs a space after its colon", entry->key);
}

static bool read_entry(reader *self, devs_item *parent, size_t depth)
{
    devs_entry entry = {.origin = at_line(self, self->event.start_mark.line)};
    if (parent->shape == DEVS_MAPPING) {
        const devs_item *key = read_item(self, depth);
        if (!key || !advance(self))
            return false;
        if (!key->text)
            return DEVS_REFUSE(self->arena->error, entry.origin, "a key must be plain text");
        entry.key = key->text;
    }

    entry.item = read_item(self, depth);
    if (!entry.item || !check_decimal_comma(self, parent, &entry) || !check_space_after_colon(self, &entry))
        return false;

    parent->weight += entry.item->weight;
    parent->bytes += entry.item->bytes + (entry.key ? strlen(entry.key) : 0);
    if (parent->height <= entry.item->height)
        parent->height = entry.item->height + 1;
    if (parent->weight > MOST_ITEMS || parent->height > DEEPEST)
        return DEVS_REFUSE(
            self->arena->error, entry.origin,
            "with its aliases expanded, the document passes the limit of %d items or %d levels", MOST_ITEMS,
            DEEPEST);
    if (parent->bytes > LARGEST_FILE)
        return DEVS_REFUSE(self->arena->error, entry.origin,
                           "with its aliases expanded, the document passes the limit of 256 MiB");
    return DEVS_APPEND(self->arena, &parent->entries, entry);
}

static int compare_entries(const void *left, const void *right)
{
    const devs_entry *a = *(const devs_entry *const *)left;
    const devs_entry *b = *(const devs_entry *const *)right;
    int order = strcmp(a->key, b->key);
    return order ? order : DEVS_COMPARE(a, b);
}

/* By key, and then by position. */
static bool sort_entries(reader *self, const devs_entries *entries)
{
    self->sorted.count = 0;
    for (size_t i = 0; i < entries->count; i++)
        if (!DEVS_APPEND(self->arena, &self->sorted, &entries->items[i]))
            return false;
    DEVS_SORT(&self->sorted, compare_entries);
    return true;
}

static bool check_keys_differ(reader *self, const devs_entries *entries)
{
    if (!sort_entries(self, entries))
        return false;

    for (size_t i = 1; i < self->sorted.count; i++) {
        const devs_entry *first = self->sorted.items[i - 1];
        const devs_entry *second = self->sorted.items[i];
        if (strcmp(first->key, second->key) == 0)
            return DEVS_REFUSE(self->arena->error, second->origin,
                               "duplicate key \"%s\"; it is first given on line %u", second->key,
                               first->origin.line);
    }
    return true;
}

static bool gather(reader *self, const devs_item *source, devs_entries *gathered)
{
    if (source->shape != DEVS_MAPPING)
        return DEVS_REFUSE(self->arena->error, source->origin, "only mappings can be merged with <<");

    /* Unlike an alias, a merge takes memory. A file that is itself long may merge more. */
    self->merged += source->entries.count;
    if (self->merged > MOST_MERGED + self->length)
        return DEVS_REFUSE(self->arena->error, at_line(self, self->event.start_mark.line),
                           "merge keys copy more than the limit of %d entries", MOST_MERGED);

    for (size_t i = 0; i < source->entries.count; i++)
        if (strcmp(source->entries.items[i].key, "<<") != 0 &&
            !DEVS_APPEND(self->arena, gathered, source->entries.items[i]))
            return false;
    return true;
}

/* Leaves each key in its first place. Those from `own` on give their values to it. */
static bool drop_repeats(reader *self, devs_entries *entries, size_t own)
{
    if (!sort_entries(self, entries))
        return false;

    devs_entry *first = NULL;
    for (size_t i = 0; i < self->sorted.count; i++) {
        devs_entry *entry = &entries->items[self->sorted.items[i] - entries->items];
        if (!first || strcmp(first->key, entry->key) != 0) {
            first = entry;
            continue;
        }
        if (entry >= entries->items + own)
            *first = *entry;
        entry->item = NULL;
    }

    entries->count = 0;
    for (size_t i = 0; i < self->sorted.count; i++)
        if (entries->items[i].item)
            entries->items[entries->count++] = entries->items[i];
    return true;
}

/* Applies a merge key, `<<: *anchor`. Merged keys come first, and the mapping's own values win. */
static bool merge(reader *self, devs_item *mapping)
{
    const devs_item *sources = devs_find_item(mapping, "<<");
    if (!sources)
        return true;

    devs_entries merged = {0};
    bool listed = sources->shape == DEVS_SEQUENCE;
    for (size_t i = 0; i < (listed ? sources->entries.count : 1); i++)
        if (!gather(self, listed ? sources->entries.items[i].item : sources, &merged))
            return false;

    size_t own = merged.count;
    if (!gather(self, mapping, &merged) || !drop_repeats(self, &merged, own))
        return false;
    mapping->entries = merged;
    return true;
}

static bool read_collection(reader *self, devs_item *item, size_t depth)
{
    if (depth >= DEEPEST)
        return DEVS_REFUSE(self->arena->error, item->origin,
                           "the document is nested deeper than the limit of %d levels", DEEPEST);

    item->shape = self->event.type == YAML_MAPPING_START_EVENT ? DEVS_MAPPING : DEVS_SEQUENCE;
    while (advance(self)) {
        if (self->event.type == YAML_SEQUENCE_END_EVENT)
            return true;
        if (self->event.type == YAML_MAPPING_END_EVENT)
            return check_keys_differ(self, &item->entries) && merge(self, item);
        if (!read_entry(self, item, depth + 1))
            break;
    }
    return false;
}

static const devs_item *follow_alias(const reader *self)
{
    const char *name = (const char *)self->event.data.alias.anchor;
    for (size_t i = self->anchors.count; i > 0; i--)
        if (strcmp(self->anchors.items[i - 1].name, name) == 0)
            return self->anchors.items[i - 1].item;

    devs_error_set(self->arena->error, DEVS_INVALID, at_line(self, self->event.start_mark.line),
                   "*%s refers to no anchor that is complete above it", name);
    return NULL;
}

static const char *anchor_name(const yaml_event_t *event)
{
    if (event->type == YAML_SCALAR_EVENT)
        return (const char *)event->data.scalar.anchor;
    if (event->type == YAML_MAPPING_START_EVENT)
        return (const char *)event->data.mapping_start.anchor;
    return (const char *)event->data.sequence_start.anchor;
}

/* Reads the item that starts at the current event, and stops at its last event. */
static const devs_item *read_item(reader *self, size_t depth)
{
    if (self->event.type == YAML_ALIAS_EVENT)
        return follow_alias(self);

    const char *name = anchor_name(&self->event);
    devs_item *item = DEVS_NEW(self->arena, devs_item, 1);
    anchor named = {name ? devs_copy_text(self->arena, name) : NULL, item};
    if (!item || (name && !named.name))
        return NULL;

    item->origin = at_line(self, self->event.start_mark.line);
    item->weight = 1;
    bool read =
        self->event.type == YAML_SCALAR_EVENT ? read_scalar(self, item) : read_collection(self, item, depth);
    return read && (!named.name || DEVS_APPEND(self->arena, &self->anchors, named)) ? item : NULL;
}

/* Reads the one document that is not empty. A stray `---` at either end makes an empty one. */
static const devs_item *read_stream(reader *self)
{
    const devs_item *document = devs_item_from_value(self->arena, devs_nothing(), at_line(self, 0));
    while (document && advance(self)) {
        if (self->event.type == YAML_STREAM_END_EVENT)
            return document;
        if (self->event.type != YAML_DOCUMENT_START_EVENT)
            continue;

        const devs_item *item = advance(self) ? read_item(self, 0) : NULL;
        if (item && item->shape != DEVS_EMPTY && document->shape != DEVS_EMPTY) {
            devs_error_set(self->arena->error, DEVS_INVALID, item->origin,
                           "a second document starts here; a file holds one");
            break;
        }
        if (!item || item->shape != DEVS_EMPTY)
            document = item;
    }
    return NULL;
}

static const devs_item *parse(reader *self)
{
    if (!yaml_parser_initialize(&self->parser)) {
        devs_error_set(self->arena->error, DEVS_FAILED, DEVS_NOWHERE, "out of memory");
        return NULL;
    }
    yaml_parser_set_input_string(&self->parser, (const unsigned char *)self->text, self->length);

    const devs_item *document = read_stream(self);
    yaml_event_delete(&self->event);
    yaml_parser_delete(&self->parser);
    return document;
}

const devs_item *devs_parse_document(devs_arena *arena, const char *text, devs_origin origin)
{
    return parse(&(reader){.arena = arena, .origin = origin, .text = text, .length = strlen(text)});
}

const devs_item *devs_load_document(devs_arena *arena, const char *file)
{
    devs_arena scratch = {.error = arena->error};
    devs_buffer content = {.arena = &scratch};
    const char *source = devs_copy_text(arena, file);

    const devs_item *document = NULL;
    if (source && devs_read_file(file, LARGEST_FILE >> 20, DEVS_NOWHERE, &content))
        document = parse(&(reader){.arena = arena,
                                   .origin.source = source,
                                   .counts_lines = true,
                                   .text = devs_buffer_text(&content),
                                   .length = content.count});
    devs_arena_release(&scratch);
    return document;
}
