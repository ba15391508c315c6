/* The worker's results as Vamp features. msa_vamp/worker/encoding.py describes the message. */
#ifndef MSA_RESULTS_H
#define MSA_RESULTS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "catalogue.h"

#define NANOSECONDS INT64_C(1000000000)

typedef struct {
    VampFeatureList lists[MOST_OUTPUTS];
    void *message; /* The features' values and labels point into it. */
} Results;

/* Takes over `message`, which came from malloc, and adds `origin` to every time.
 * Nothing in the message is trusted: if any of it is wrong, `self` is left empty. */
bool results_read(Results *self, const Plugin *plugin, void *message, size_t size, int64_t origin);
void results_clear(Results *self);

#endif
