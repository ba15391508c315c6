/* The binary interface of Vamp, API version 2: the one declaration for the C library and for cffi.
 *
 * cffi reads no preprocessor lines, so there are none here; C includes this through catalogue.h.
 * The names are the standard's, which lets a test compare every offset with the SDK's header.
 */

typedef struct {
    const char *identifier, *name, *description, *unit;
    float minValue, maxValue, defaultValue;
    int isQuantized;
    float quantizeStep;
    const char **valueNames;
} VampParameterDescriptor;

typedef enum { vampOneSamplePerStep, vampFixedSampleRate, vampVariableSampleRate } VampSampleType;

typedef struct {
    const char *identifier, *name, *description, *unit;
    int hasFixedBinCount;
    unsigned binCount;
    const char **binNames;
    int hasKnownExtents;
    float minValue, maxValue;
    int isQuantized;
    float quantizeStep;
    VampSampleType sampleType;
    float sampleRate;
    int hasDuration;
} VampOutputDescriptor;

typedef struct {
    int hasTimestamp, sec, nsec;
    unsigned valueCount;
    float *values;
    char *label;
} VampFeature;

typedef struct {
    int hasDuration, durationSec, durationNsec;
} VampFeatureV2;

typedef union {
    VampFeature v1;
    VampFeatureV2 v2;
} VampFeatureUnion;

/* Feature i is features[i].v1, and its duration is features[featureCount + i].v2. */
typedef struct {
    unsigned featureCount;
    VampFeatureUnion *features;
} VampFeatureList;

typedef enum { vampTimeDomain, vampFrequencyDomain } VampInputDomain;

typedef void *VampPluginHandle;
typedef struct VampPluginDescriptor VampPluginDescriptor;

struct VampPluginDescriptor {
    unsigned vampApiVersion;
    const char *identifier, *name, *description, *maker;
    int pluginVersion;
    const char *copyright;
    unsigned parameterCount;
    const VampParameterDescriptor **parameters;
    unsigned programCount;
    const char **programs;
    VampInputDomain inputDomain;

    VampPluginHandle (*instantiate)(const VampPluginDescriptor *, float rate);
    void (*cleanup)(VampPluginHandle);
    int (*initialise)(VampPluginHandle, unsigned channels, unsigned step, unsigned block);
    void (*reset)(VampPluginHandle);
    float (*getParameter)(VampPluginHandle, int index);
    void (*setParameter)(VampPluginHandle, int index, float value);
    unsigned (*getCurrentProgram)(VampPluginHandle);
    void (*selectProgram)(VampPluginHandle, unsigned index);
    unsigned (*getPreferredStepSize)(VampPluginHandle);
    unsigned (*getPreferredBlockSize)(VampPluginHandle);
    unsigned (*getMinChannelCount)(VampPluginHandle);
    unsigned (*getMaxChannelCount)(VampPluginHandle);
    unsigned (*getOutputCount)(VampPluginHandle);
    VampOutputDescriptor *(*getOutputDescriptor)(VampPluginHandle, unsigned index);
    void (*releaseOutputDescriptor)(VampOutputDescriptor *);

    /* Each of the next two returns one list an output. */
    VampFeatureList *(*process)(VampPluginHandle, const float *const *channels, int sec, int nsec);
    VampFeatureList *(*getRemainingFeatures)(VampPluginHandle);
    void (*releaseFeatureSet)(VampFeatureList *);
};

const VampPluginDescriptor *vampGetPluginDescriptor(unsigned hostApiVersion, unsigned index);
