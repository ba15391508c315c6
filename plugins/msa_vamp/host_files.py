"""The files that hosts read beside the library: its RDF description and its categories."""

import json
from collections.abc import Sequence
from typing import Any

from msa_vamp.catalogue import COPYRIGHT, LIBRARY, MAKER
from msa_vamp.catalogue.spec import Kind, Output, Parameter, Plugin

# Sonic Visualiser's transforms fail unless some file declares the prefixes that its own queries
# use, and unless ours, which is only a name, has the form of a web address.
_PREFIXES = f"""\
@prefix af: <http://purl.org/ontology/af/> .
@prefix dc: <http://purl.org/dc/elements/1.1/> .
@prefix doap: <http://usefulinc.com/ns/doap#> .
@prefix foaf: <http://xmlns.com/foaf/0.1/> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix vamp: <http://purl.org/ontology/vamp/> .
@prefix : <http://vamp-plugins.org/rdf/plugins/{LIBRARY}#> .
"""


def categories(plugins: Sequence[Plugin[Any]]) -> str:
    """The text of the .cat file."""
    return "".join(f"vamp:{LIBRARY}:{each.identifier}::{each.category}\n" for each in plugins)


def _text(value: str) -> str:
    # Turtle's escapes in a string are those of JSON.
    return json.dumps(value, ensure_ascii=False)


def _subject(name: str, *statements: str) -> str:
    return f"\n{name} " + " ;\n    ".join(statements) + " .\n"


def _titles(item: Parameter | Output[Any] | Plugin[Any]) -> list[str]:
    return [
        f"vamp:identifier {_text(item.identifier)}",
        f"dc:title {_text(item.name)}",
        f"dc:description {_text(item.description)}",
    ]


def _parameter(name: str, parameter: Parameter) -> str:
    return _subject(
        name,
        "a vamp:QuantizedParameter" if parameter.step else "a vamp:Parameter",
        *_titles(parameter),
        f"vamp:unit {_text(parameter.unit)}",
        f"vamp:min_value {parameter.minimum:g}",
        f"vamp:max_value {parameter.maximum:g}",
        f"vamp:default_value {parameter.default:g}",
        *([f"vamp:quantize_step {parameter.step:g}"] if parameter.step else []),
        f"vamp:value_names ({' '.join(map(_text, parameter.choices))})",
    )


def _output(name: str, output: Output[Any]) -> str:
    # It is this event type that makes Sonic Visualiser draw regions as coloured bands.
    bands = ["vamp:computes_event_type af:StructuralSegment"] if output.kind is Kind.REGIONS else []
    return _subject(
        name,
        "a vamp:DenseOutput" if output.has_fixed_rate else "a vamp:SparseOutput",
        *_titles(output),
        "vamp:fixed_bin_count true",
        f"vamp:bin_count {output.bin_count}",
        *bands,
    )


def _plugin(plugin: Plugin[Any]) -> str:
    name = f":{plugin.identifier}"
    parameters = {f"{name}_parameter_{each.identifier}": each for each in plugin.parameters}
    outputs = {f"{name}_output_{each.identifier}": each for each in plugin.outputs}
    itself = _subject(
        name,
        "a vamp:Plugin",
        *_titles(plugin),
        f"vamp:name {_text(plugin.name)}",
        "foaf:maker :maker",
        f"dc:rights {_text(COPYRIGHT)}",
        "vamp:vamp_API_version vamp:api_version_2",
        "vamp:input_domain vamp:TimeDomain",
        *(f"vamp:parameter {each}" for each in parameters),
        *(f"vamp:output {each}" for each in outputs),
    )
    parts = [_parameter(*pair) for pair in parameters.items()]
    return itself + "".join(parts + [_output(*pair) for pair in outputs.items()])


def description(plugins: Sequence[Plugin[Any]]) -> str:
    """The text of the .n3 file, in Turtle."""
    library = _subject(
        ":library",
        "a vamp:PluginLibrary",
        f"vamp:identifier {_text(LIBRARY)}",
        'dc:title "Music structure analysis"',
        "foaf:maker :maker",
        *(f"vamp:available_plugin :{plugin.identifier}" for plugin in plugins),
    )
    maker = _subject(":maker", f"foaf:name {_text(MAKER)}")
    return _PREFIXES + maker + library + "".join(map(_plugin, plugins))
