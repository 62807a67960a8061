#include "bus/journal/fingerprint.h"

#include <inttypes.h>
#include <string.h>
#include <xxhash.h>

/* The scenario is written out a line at a time, and each line's hash seeds the next. */
typedef struct hasher {
    const devs_scenario *scenario;
    devs_buffer line;
    uint64_t hash;
} hasher;

static void end_line(hasher *self)
{
    self->hash = XXH64(self->line.items, self->line.count, self->hash);
    self->line.count = 0;
}

/* A data file is identified by its content, which is hashed once, so that it may be moved or renamed. */
static void write_parameter(hasher *self, const devs_entry *parameter)
{
    devs_write_format(&self->line, "%s=", parameter->key);
    if (strcmp(parameter->key, "file") != 0) {
        devs_write_item(&self->line, parameter->item);
        return;
    }

    const devs_scenario *scenario = self->scenario;
    const devs_data *data = parameter->item->data;
    size_t place =
        data ? devs_index_find(&scenario->file_index, DEVS_TEXT_NAMES(&scenario->file_paths), data->path)
             : DEVS_NOT_FOUND;
    devs_write_format(&self->line, "%zu", place == DEVS_NOT_FOUND ? scenario->files.count : place);
}

static void write_ports(hasher *self, const char *direction, const devs_ports *ports)
{
    for (size_t i = 0; i < ports->count; i++)
        devs_write_format(&self->line, " %s %s:%d", direction, ports->items[i].name,
                          ports->items[i].typed ? (int)ports->items[i].kind : -1);
}

/* The parameters' hashes are added up, so that their order does not count. */
static void add_leaf(hasher *self, const devs_component *leaf)
{
    const devs_entries *parameters = &leaf->definition->parameters;
    uint64_t sum = 0;
    for (size_t i = 0; i < parameters->count; i++) {
        write_parameter(self, &parameters->items[i]);
        sum += XXH64(self->line.items, self->line.count, 0);
        self->line.count = 0;
    }
    devs_write_format(&self->line, "%s %s %s %u %" PRIu64, leaf->is_executive ? "executive" : "model",
                      leaf->path, leaf->definition->type, (unsigned)leaf->federate, sum);
    if (leaf->definition->ports) {
        write_ports(self, "input", &leaf->definition->ports->inputs);
        write_ports(self, "output", &leaf->definition->ports->outputs);
    }
    end_line(self);
}

static const char *path_at(const devs_component *parent, uint32_t place)
{
    return place == DEVS_ENCLOSING ? parent->path : devs_child_at(parent, place)->path;
}

static void add_couplings(hasher *self, const devs_component *parent)
{
    const devs_composition *inside = parent->definition->inside;
    for (size_t i = 0; inside && i < inside->edges.count; i++) {
        const devs_edge *edge = &inside->edges.items[i];
        devs_write_format(&self->line, "coupling %s.%s %s.%s %" PRId64, path_at(parent, edge->source),
                          edge->coupling->source.port, path_at(parent, edge->target),
                          edge->coupling->target.port, edge->coupling->delay);
        end_line(self);
    }
    for (size_t i = 0; inside && i < parent->children->count; i++)
        add_couplings(self, parent->children->items[i]);
}

uint64_t devs_scenario_fingerprint(const devs_scenario *scenario)
{
    hasher self = {.scenario = scenario, .line.arena = scenario->arena};
    const devs_settings *settings = &scenario->settings;
    devs_write_format(&self.line, "%" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRId64, settings->seed,
                      settings->replication, settings->max_steps_per_instant, scenario->until);
    for (size_t i = 0; i < scenario->libraries.count; i++)
        devs_write_format(&self.line, " load %s", scenario->libraries.items[i].name);
    for (size_t i = 0; i < scenario->federates.count; i++)
        devs_write_format(&self.line, " federate %s", scenario->federates.items[i].key);
    end_line(&self);

    const devs_precision *precision = &scenario->precision;
    devs_write_format(&self.line, "%" PRId64 " %" PRIu64 " %" PRId64 " %" PRIu64 " %" PRIu64,
                      settings->warm_up, devs_bits_of(settings->confidence), precision->every,
                      devs_bits_of(precision->relative), devs_bits_of(precision->absolute));
    for (size_t i = 0; i < precision->statistics.count; i++)
        devs_write_format(&self.line, " watch %s", precision->statistics.items[i].key);
    end_line(&self);

    for (size_t i = 0; i < scenario->files.count; i++)
        self.hash = XXH64(scenario->files.items[i]->bytes, scenario->files.items[i]->size, self.hash);
    for (size_t i = 0; i < scenario->leaves.count; i++)
        add_leaf(&self, scenario->leaves.items[i]);
    add_couplings(&self, scenario->top);
    return self.hash;
}
