"""One run: accept the set-up, make features as the audio arrives, and analyse them."""

import dataclasses
import gc
import sys
from typing import Any

from msa_core import __version__
from msa_core.errors import MsaError
from msa_core.limits import check_rate
from msa_core.threads import assume_one_blas_thread
from msa_vamp import catalogue
from msa_vamp.catalogue.spec import Plugin
from msa_vamp.protocol import Message, fingerprint
from msa_vamp.worker.connection import Connection


def _matching_plugin(library_fingerprint: str, identifier: str) -> Plugin[Any]:
    if identifier in catalogue.identifiers():
        plugin = catalogue.find(identifier)
        if fingerprint(plugin) == library_fingerprint:
            return plugin
    raise MsaError(
        f"the library (version {library_fingerprint}) is not the one for msa-vamp {__version__} "
        f"in {sys.prefix}; run 'msa install' again, then restart the host"
    )


def serve(connection: Connection, library_fingerprint: str, identifier: str) -> bytes:
    """The body of the results message."""
    # Looking for cycles among what imports create costs time and frees nothing.
    gc.disable()
    plugin = _matching_plugin(library_fingerprint, identifier)
    messages = connection.messages()
    sample_rate, channels, *numbers = next(messages)[1].cast("f").tolist()
    given = {each.identifier: x for each, x in zip(plugin.parameters, numbers, strict=True)}
    banks = plugin.banks_for(given)
    check_rate(sample_rate)
    connection.send(Message.READY)
    assume_one_blas_thread()  # the launch file sees to it

    # Only now come the costly imports, so that the host need not wait for them.
    import numpy as np

    from msa_core.features.front_end import FrontEnd
    from msa_vamp.worker.encoding import encode
    from msa_vamp.worker.head_start import HeadStart

    head_start = HeadStart(plugin)
    front_end = FrontEnd(sample_rate, int(channels), banks, on_frames=head_start.hear)
    kind, body = next(messages)
    while kind == Message.AUDIO:
        front_end.feed(np.frombuffer(body, np.float32).reshape(int(channels), -1))
        kind, body = next(messages)
    features = dataclasses.replace(front_end.finish(), duration=body.cast("Q")[0] / sample_rate)
    models = head_start.finish(features)
    gc.freeze()
    gc.enable()
    result = plugin.run(features, given, model=models)
    return encode(plugin.outputs_for(given), result, features.duration)
