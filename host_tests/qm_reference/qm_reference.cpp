// The QM segmenter as a Vamp plugin, for systems that package its algorithm (libqm-dsp) but not
// the QM plugins. It serves tests and benchmarks, and is never shipped: libqm-dsp is GPL.

#include <qm-dsp/dsp/segmentation/ClusterMeltSegmenter.h>
#include <vamp-sdk/PluginAdapter.h>

#include <cmath>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace {

struct Preset {
    const char *identifier;
    const char *name;
    float segmentTypes;
    float neighbourhoodSeconds;
};

constexpr Preset DEFAULTS{"segmenter", "QM segmenter (reference build)", 10, 4};
// Hosts such as vamp-simple-host cannot set parameters, so the papers' setting is a plugin too.
constexpr Preset TUNED{"segmenter-tuned", "QM segmenter (reference build, 6 types, 8 s)", 6, 8};

template <const Preset &preset> class Reference : public Vamp::Plugin {
public:
    explicit Reference(float sampleRate) : Plugin(sampleRate) {}

    std::string getIdentifier() const override { return preset.identifier; }
    std::string getName() const override { return preset.name; }
    std::string getDescription() const override { return "ClusterMeltSegmenter from libqm-dsp"; }
    std::string getMaker() const override { return "msa-vamp tests"; }
    std::string getCopyright() const override { return "GPL, as it links to libqm-dsp"; }
    int getPluginVersion() const override { return 1; }
    InputDomain getInputDomain() const override { return TimeDomain; }
    size_t getPreferredStepSize() const override { return segmenter().getHopsize(); }
    size_t getPreferredBlockSize() const override { return segmenter().getWindowsize(); }

    ParameterList getParameterDescriptors() const override {
        ParameterDescriptor features = describe("featureType", "Feature type", 1, 3, 1, 1);
        features.valueNames = {"hybrid", "chroma", "mfcc"};
        return {describe("nSegmentTypes", "Segment types", 2, 12, preset.segmentTypes, 1), features,
                describe("neighbourhoodLimit", "Shortest segment in seconds", 1, 15,
                         preset.neighbourhoodSeconds, 0.2f)};
    }

    float getParameter(std::string identifier) const override { return values.at(identifier); }

    void setParameter(std::string identifier, float value) override {
        values.at(identifier) = value;
        built.reset();
    }

    OutputList getOutputDescriptors() const override {
        OutputDescriptor output;
        output.identifier = "segmentation";
        output.name = "Segmentation";
        output.hasFixedBinCount = true;
        output.binCount = 1;
        output.sampleType = OutputDescriptor::VariableSampleRate;
        output.sampleRate = m_inputSampleRate / float(getPreferredStepSize());
        output.hasDuration = true;
        return {output};
    }

    bool initialise(size_t channels, size_t step, size_t block) override {
        return channels == 1 && step == getPreferredStepSize() && block == getPreferredBlockSize();
    }

    void reset() override {
        built.reset();
        blocks = 0;
    }

    FeatureSet process(const float *const *input, Vamp::RealTime) override {
        const std::vector<double> samples(input[0], input[0] + getPreferredBlockSize());
        segmenter().extractFeatures(samples.data(), int(samples.size()));
        ++blocks;
        return {};
    }

    FeatureSet getRemainingFeatures() override {
        if (blocks < settings().histogramLength) return {};
        segmenter().segment(int(std::lround(values.at("nSegmentTypes"))));
        FeatureList regions;
        std::map<int, int> orderOfType;
        for (const Segment &segment : segmenter().getSegmentation().segments) {
            const int order = orderOfType.emplace(segment.type, orderOfType.size()).first->second;
            Feature region;
            region.hasTimestamp = region.hasDuration = true;
            region.timestamp = timeOf(segment.start);
            region.duration = timeOf(segment.end) - region.timestamp;
            region.values = {float(order + 1)};
            region.label = std::string(1, char('A' + order));
            regions.push_back(region);
        }
        return {{0, regions}};
    }

private:
    static ParameterDescriptor describe(const char *identifier, const char *name, float lowest,
                                        float highest, float initial, float step) {
        ParameterDescriptor parameter;
        parameter.identifier = identifier;
        parameter.name = name;
        parameter.minValue = lowest;
        parameter.maxValue = highest;
        parameter.defaultValue = initial;
        parameter.isQuantized = true;
        parameter.quantizeStep = step;
        return parameter;
    }

    ClusterMeltSegmenterParams settings() const {
        ClusterMeltSegmenterParams chosen;
        chosen.featureType = feature_types(std::lround(values.at("featureType")));
        if (chosen.featureType == FEATURE_TYPE_CHROMA) chosen.nbins = 12;
        chosen.neighbourhoodLimit =
            int(std::lround(values.at("neighbourhoodLimit") / chosen.hopSize));
        return chosen;
    }

    // Built on demand: hosts ask for the block size, which it knows, before they initialise.
    ClusterMeltSegmenter &segmenter() const {
        if (!built) {
            built = std::make_unique<ClusterMeltSegmenter>(settings());
            built->initialise(int(std::lround(m_inputSampleRate)));
        }
        return *built;
    }

    Vamp::RealTime timeOf(int sample) const {
        return Vamp::RealTime::frame2RealTime(sample, unsigned(std::lround(m_inputSampleRate)));
    }

    std::map<std::string, float> values{{"nSegmentTypes", preset.segmentTypes},
                                        {"featureType", 1},
                                        {"neighbourhoodLimit", preset.neighbourhoodSeconds}};
    mutable std::unique_ptr<ClusterMeltSegmenter> built;
    int blocks = 0;
};

Vamp::PluginAdapter<Reference<DEFAULTS>> defaults;
Vamp::PluginAdapter<Reference<TUNED>> tuned;

} // namespace

const VampPluginDescriptor *vampGetPluginDescriptor(unsigned int apiVersion, unsigned int index) {
    if (apiVersion < 2 || index > 1) return nullptr;
    return index == 0 ? defaults.getDescriptor() : tuned.getDescriptor();
}
