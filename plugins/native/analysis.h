/* One run of a plugin over one stretch of audio. Whatever fails here has been reported. */
#ifndef MSA_ANALYSIS_H
#define MSA_ANALYSIS_H

#include "results.h"

enum { MOST_CHANNELS = 256 };

typedef struct {
    const Plugin *plugin;
    float rate;
    unsigned channels, step, block;
    float values[MOST_PARAMETERS];
} Setup;

typedef struct Analysis Analysis;

Analysis *analysis_start(const Setup *setup);
bool analysis_feed(Analysis *self, const float *const *block, int64_t timestamp);

/* Leaves `results` empty if it fails. */
void analysis_finish(Analysis *self, Results *results);
void analysis_free(Analysis *self);

#endif
