/* Values as JSON, the same bytes everywhere. */
#ifndef DEVS_CORE_JSON_H
#define DEVS_CORE_JSON_H

#include "core/text.h"

/* `text` is UTF-8. The result is a valid YAML scalar too. */
void devs_write_json_text(devs_buffer *buffer, const char *text);

/* Bytes become base64 text. A real that JSON cannot hold becomes "NaN", "Infinity" or "-Infinity". */
void devs_write_json(devs_buffer *buffer, devs_value value);

#endif
