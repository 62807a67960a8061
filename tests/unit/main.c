/* Runs the group that is named, or all of them. */
#include "tests/unit/support.h"

#include <string.h>

static test_group *groups;

void add_group(test_group *group)
{
    group->next = groups;
    groups = group;
}

int main(int argc, char **argv)
{
    int failures = 0;
    bool found = false;
    for (const test_group *group = groups; group; group = group->next) {
        if (argc < 2 || strcmp(argv[1], group->name) == 0) {
            found = true;
            failures += group->run();
        }
    }
    return failures > 0 || !found;
}
