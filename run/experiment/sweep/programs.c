#include "run/experiment/sweep/programs.h"

#include "run/launch/commands.h"

#include <stdio.h>
#include <xxhash.h>

/* In pieces, since a word may name a very large file of data. */
static uint64_t add_file(const char *path, uint64_t fingerprint)
{
    FILE *file = path ? fopen(path, "rbe") : NULL;
    if (!file)
        return fingerprint;

    char piece[16384];
    while (!feof(file) && !ferror(file))
        fingerprint = XXH64(piece, fread(piece, 1, sizeof piece, file), fingerprint);
    fclose(file);
    return fingerprint;
}

uint64_t devs_add_programs_to_fingerprint(const devs_scenario *scenario, uint64_t fingerprint)
{
    for (uint32_t i = 0; i < scenario->federates.count; i++) {
        const devs_deployment *deployment = &scenario->deployments.items[i];
        for (size_t j = 0; j < deployment->command.count; j++) {
            const char *word =
                j == 0 && !deployment->host ? devs_find_program(scenario, i) : deployment->command.items[j];
            fingerprint = add_file(word ? devs_file_named(scenario, i, word) : NULL, fingerprint);
        }
    }
    return fingerprint;
}
