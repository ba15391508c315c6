/* The plugins, as tables. msa_vamp/c_tables.py writes generated.h and generated.c from the
 * catalogue; nothing in this folder knows any plugin by name. */
#ifndef MSA_CATALOGUE_H
#define MSA_CATALOGUE_H

#include "generated.h"
#include "vamp_abi.h"

typedef struct {
    VampPluginDescriptor descriptor; /* First, so that a host's descriptor leads to its Plugin. */
    const char *fingerprint;
    unsigned output_count;
    VampOutputDescriptor *outputs;
} Plugin;

extern Plugin plugins[PLUGIN_COUNT];

#endif
