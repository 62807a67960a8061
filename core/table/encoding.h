/* The text of a file that a spreadsheet or an editor saved. */
#ifndef DEVS_CORE_TABLE_ENCODING_H
#define DEVS_CORE_TABLE_ENCODING_H

#include "core/scenario/document.h"

/* As UTF-8 without a byte-order mark or a NUL. It may point into the data. UTF-8, UTF-16 and UTF-32 are
 * recognised. Any other needs its name in `encoding`, which may be NULL: code pages cannot be told apart. */
const char *devs_decode_text(devs_arena *arena, const devs_data *data, const char *encoding);

#endif
