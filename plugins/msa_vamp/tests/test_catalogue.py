import re
import subprocess
import sys

import pytest

import plugin_reference
from msa_core.errors import MsaError
from msa_core.results.structure import Structure, sections_between
from msa_vamp import catalogue
from msa_vamp.catalogue.spec import Kind
from msa_vamp.catalogue.structure_outputs import FORM

PUBLIC_OUTPUTS = {
    "segmenter": [
        "segmentation",
        "sections",
        "boundaries",
        "phrases",
        "form",
        "pieces",
        "boundary-curve",
        "keys",
    ],
    "segmenter-fitness": ["segmentation", "sections", "boundaries"],
    "segmenter-cluster": ["segmentation", "boundaries"],
    "segmenter-states": ["segmentation", "boundaries"],
    "repeats": ["sequences"],
    "novelty": ["novelty", "peaks", "components", "similarity"],
    "thumbnail": ["thumbnail", "repetitions", "fitness"],
    "summary": ["excerpts"],
    "beats": ["beats", "bars", "tempo"],
    "voice": ["singing", "probability"],
    "passage": ["occurrences"],
    "content": ["content"],
    "key": ["key"],
}
TOO_SLOW_TO_IMPORT = {"librosa", "mir_eval", "sklearn", "matplotlib", "scipy.signal", "msa_host"}


def modules_after(code: str) -> set[str]:
    program = f"import sys; from msa_vamp import catalogue; {code}; print(*sys.modules)"
    return set(subprocess.check_output([sys.executable, "-c", program], text=True).split())


def test_the_public_names_stay():
    outputs = {p.identifier: [o.identifier for o in p.outputs] for p in catalogue.plugins()}
    assert list(outputs.items()) == list(PUBLIC_OUTPUTS.items())


@pytest.mark.parametrize("plugin", catalogue.plugins(), ids=catalogue.identifiers())
def test_audacity_can_script_the_main_output_and_finds_no_qm_plugin_by_its_name(plugin):
    main = next(each for each in plugin.outputs if each.kind in (Kind.REGIONS, Kind.INSTANTS))
    assert main.name == plugin.name or len(plugin.outputs) == 1, "give both the same name"
    assert plugin.name != "Segmenter" and re.fullmatch(r"[A-Za-z ]+", plugin.name)


def test_only_boundaries_has_two_indices_for_sonic_annotator_to_confuse():
    indices = {}
    for plugin in catalogue.plugins():
        for index, output in enumerate(plugin.outputs):
            indices.setdefault(output.identifier, set()).add(index)
    assert [name for name, found in indices.items() if len(found) > 1] == ["boundaries"]


def test_an_unknown_plugin_is_refused_with_the_known_ones():
    with pytest.raises(MsaError, match=r"no plugin 'segmentor'.*segmenter-fitness"):
        catalogue.find("segmentor")


def test_the_catalogue_and_a_workers_start_need_no_numpy():
    assert "numpy" not in modules_after("catalogue.plugins(); import msa_vamp.worker")


def test_no_plugin_imports_a_slow_library():
    imported = modules_after("[__import__(m) for p in catalogue.plugins() for m in p.modules]")
    assert "numpy" in imported and not imported & TOO_SLOW_TO_IMPORT


def test_the_reference_page_is_current():
    page = plugin_reference.PAGE.read_text(encoding="utf-8")
    assert page == plugin_reference.page(), "run 'make reference'"


def test_the_reference_describes_a_shared_parameter_once_and_names_it_for_each_plugin():
    page = plugin_reference.page()
    assert page.count("| `number-from-zero` |") == 1
    for plugin, section in zip(catalogue.plugins(), page.split("\n## ")[1:], strict=True):
        for each in (*plugin.outputs, *plugin.parameters):
            assert f"`{each.identifier}`" in section and each.description in page


def test_the_form_has_one_value_a_name_from_zero():
    labels = ["silence", "verse 1", "chorus 1", "verse 2", "bridge", "chorus 2"]
    form = sections_between(range(1, 6), labels, 6)
    assert [mark.value for mark in FORM.pick(Structure(form, form=form))] == [0, 1, 2, 1, 3, 2]
