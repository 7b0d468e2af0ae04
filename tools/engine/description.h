/* An algorithm that is known only by what a robot's Hello says of it, which anyone may have sent.
 */
#ifndef TOOLS_ENGINE_DESCRIPTION_H
#define TOOLS_ENGINE_DESCRIPTION_H

#include "common/codec.h"

/* Fails unless the Hello has a description that could be a plug-in's, and is safe to show. */
bool description_check(const Wire__Hello *hello, err_t *err);

/* Fails, with the first difference, unless this robot reads memories and broadcasts as `known` lays
 * them out, and needs the same model. What is only for people, such as labels, may differ. */
bool description_match(const Wire__Algorithm *known, const Wire__Hello *hello, err_t *err);

#endif
