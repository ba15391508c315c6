"""The terms in which a plugin is declared: its parameters, its outputs and its function."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from msa_core.errors import MsaError
from msa_core.segmenters.hints import Hints
from msa_core.threads import one_blas_thread

if TYPE_CHECKING:
    from msa_core.arrays import Floats
    from msa_core.features.recording import Features
    from msa_core.listeners import Listener
    from msa_core.models import ModelChoice, Models

Result = TypeVar("Result")
Values = Mapping[str, Any]

_SWITCH = ("off", "on")
_SYNONYMS = {"min": "minimum", "minimum": "min", "max": "maximum", "maximum": "max"}


@dataclass(frozen=True)
class Parameter:
    """A number in a range. A host sees only the number; the plugin's function sees `value`."""

    identifier: str
    name: str
    description: str
    default: float
    minimum: float
    maximum: float
    unit: str = ""
    step: float = 0
    choices: tuple[str, ...] = ()

    @classmethod
    def choice(
        cls, identifier: str, name: str, description: str, choices: Sequence[str], default: str
    ) -> Parameter:
        """One of several names, which a host sees numbered from 0."""
        index, last = choices.index(default), len(choices) - 1
        return cls(identifier, name, description, index, 0, last, step=1, choices=tuple(choices))

    @classmethod
    def switch(cls, identifier: str, name: str, description: str, default: bool) -> Parameter:
        """Off or on; the plugin's function sees a bool."""
        return cls.choice(identifier, name, description, _SWITCH, _SWITCH[default])

    @property
    def spellings(self) -> tuple[str, ...]:
        """The identifier, then any other way to write it: plugins differ on min- and minimum-."""
        first, dash, rest = self.identifier.partition("-")
        if dash and first in _SYNONYMS:
            return self.identifier, f"{_SYNONYMS[first]}-{rest}"
        return (self.identifier,)

    @property
    def is_switch(self) -> bool:
        return self.choices == _SWITCH

    @property
    def allowed(self) -> str:
        """The values that it takes, in words."""
        if self.choices:
            return ", ".join(self.choices)
        steps = f" in steps of {self.step:g}" if self.step else ""
        return f"{self.minimum:g} to {self.maximum:g} {self.unit}".rstrip() + steps

    @property
    def default_text(self) -> str:
        return self.choices[int(self.default)] if self.choices else f"{self.default:g}"

    def value(self, given: float | str) -> bool | str | int | float:
        """A bool for a switch, the name for a choice, an int if the step is 1, else a float."""
        try:
            number = float(self.choices.index(given) if given in self.choices else given)
        except (TypeError, ValueError):
            number = float("nan")
        # Hosts hold single precision: six digits give them and the command the same value.
        number = float(f"{number:.6g}")
        steps = (number - self.minimum) / self.step if self.step else 0
        if not self.minimum <= number <= self.maximum or abs(steps - round(steps)) > 1e-3:
            raise MsaError(f"'{self.identifier}' cannot be {given!r}; it takes {self.allowed}")
        if self.step:
            number = round(self.minimum + round(steps) * self.step, 6)
        if self.is_switch:
            return bool(round(number))
        if self.choices:
            return self.choices[round(number)]
        return round(number) if self.step == 1 else number


# Sonic Visualiser spreads its colours over 0 to n - 1 for n different values, and clamps the rest.
NUMBER_FROM_ZERO = Parameter.switch(
    "number-from-zero",
    "Number from 0, for distinct colours",
    "Renumber the regions' values 0, 1, 2, ... without gaps, so that Sonic Visualiser gives each "
    "a colour of its own. Times and labels stay as they are.",
    False,
)


class Kind(Enum):
    """What an output holds, which decides how a host draws it."""

    REGIONS = "regions"
    INSTANTS = "instants"
    CURVES = "curves"
    MATRIX = "matrix"


class Mark(NamedTuple):
    """A region, or an instant (which has no duration or value). Hosts colour by `value`."""

    time: float
    label: str
    duration: float = 0
    value: float = 0


class Samples(NamedTuple):
    """Values, (n,) or (n, bins), at rising times, (n,). Hosts get them at the output's `rate`."""

    times: Floats
    values: Floats


@dataclass(frozen=True)
class Output(Generic[Result]):
    """One view of a plugin's result.

    `pick` gives marks for regions and instants, and samples for curves and a matrix. A host needs
    the samples' `rate` (a second) and `bins` before it knows the audio, so both are fixed.

    `bin_range` names two parameters: the bins then stand for even steps from the lesser of their
    values to the second one's, and are named so. `is_measured` says that the value of a region is
    a quantity and not the number of a part, so that `NUMBER_FROM_ZERO` leaves it alone.
    """

    identifier: str
    name: str
    description: str
    kind: Kind
    pick: Callable[[Result], Iterable[Mark] | Samples]
    rate: float = 0
    bins: int = 1
    bin_names: tuple[str, ...] = ()
    extents: tuple[float, float] | None = None
    bin_range: tuple[str, str] | None = None
    is_measured: bool = False

    @property
    def bin_count(self) -> int:
        return 0 if self.kind is Kind.INSTANTS else len(self.bin_names) or self.bins

    @property
    def has_fixed_rate(self) -> bool:
        """Several curves are not said to have one, or hosts would draw them as a matrix."""
        return self.kind is Kind.MATRIX or (self.kind is Kind.CURVES and self.bin_count == 1)


def _numbered_from_zero(output: Output[Result]) -> Output[Result]:
    def pick(result: Result) -> list[Mark]:
        marks = [each for each in output.pick(result) if isinstance(each, Mark)]
        order = sorted({mark.value for mark in marks})
        return [mark._replace(value=order.index(mark.value)) for mark in marks]

    return replace(output, pick=pick)


class Request(NamedTuple):
    """What a plugin's function is given. `values` has the method's parameters, by identifier.

    `model` has every learnt part: pass it on to each method, so that no file is read twice.
    """

    features: Features
    values: Values
    hints: Hints
    model: Models


@dataclass(frozen=True)
class Plugin(Generic[Result]):
    """A method as hosts and the command see it.

    `analyse` imports its method when called. `modules` names those imports, so that a worker can
    load them and their kernels while audio is still arriving. It then calls `prepare`, to load the
    method's models and get the networks that can listen meanwhile. `banks` are the front end's
    banks that the method reads, or a function from the parameters' values to them.

    Audacity can script only the output whose `name` is the plugin's, or a plugin's only output.
    """

    identifier: str
    name: str
    description: str
    analyse: Callable[[Request], Result]
    modules: tuple[str, ...]
    banks: tuple[str, ...] | Callable[[Values], tuple[str, ...]]
    outputs: tuple[Output[Result], ...]
    parameters: tuple[Parameter, ...] = ()
    category: str = "Segmentation"
    version: int = 1
    prepare: Callable[[Models], Sequence[Listener]] = lambda _: ()

    @property
    def method_parameters(self) -> tuple[Parameter, ...]:
        """Those that bear on the result, and not just on how a host shows it."""
        return tuple(each for each in self.parameters if each != NUMBER_FROM_ZERO)

    def by_identifier(self, given: Mapping[str, float | str]) -> dict[str, float | str]:
        """`given` with each parameter under its identifier. Of two spellings the later counts."""
        names = {name: each.identifier for each in self.parameters for name in each.spellings}
        return {names.get(name, name): value for name, value in given.items()}

    def values(self, given: Mapping[str, float | str] | None = None) -> Values:
        """The value of each of the method's parameters: the given one, checked, or its default."""
        checked = self._checked(given or {})
        return {each.identifier: checked[each.identifier] for each in self.method_parameters}

    def outputs_for(
        self, given: Mapping[str, float | str] | None = None
    ) -> tuple[Output[Result], ...]:
        """The outputs as a host gets them with these parameters."""
        values = self._checked(given or {})
        units = {each.identifier: each.unit for each in self.parameters}
        outputs = []
        for output in self.outputs:
            if output.bin_range:
                first, last = (values[name] for name in output.bin_range)
                first, unit = min(first, last), units[output.bin_range[1]]
                steps = (first + (last - first) * i / (output.bins - 1) for i in range(output.bins))
                output = replace(output, bin_names=tuple(f"{step:.4g} {unit}" for step in steps))
            has_parts = output.kind is Kind.REGIONS and not output.is_measured
            renumber = has_parts and values.get(NUMBER_FROM_ZERO.identifier)
            outputs.append(_numbered_from_zero(output) if renumber else output)
        return tuple(outputs)

    def _checked(self, given: Mapping[str, float | str]) -> Values:
        given = self.by_identifier(given)
        known = {parameter.identifier: parameter for parameter in self.parameters}
        for name in given:
            if name not in known:
                raise MsaError(
                    f"{self.identifier} has no parameter '{name}'; "
                    f"it has {', '.join(known) or 'none'}"
                )
        return {name: each.value(given.get(name, each.default)) for name, each in known.items()}

    def banks_for(self, given: Mapping[str, float | str] | None = None) -> tuple[str, ...]:
        """The front end's banks that the method reads with these parameters."""
        values = self.values(given)
        return self.banks(values) if callable(self.banks) else self.banks

    @one_blas_thread
    def run(
        self,
        features: Features,
        given: Mapping[str, float | str] | None = None,
        *,
        hints: Hints | None = None,
        model: ModelChoice = None,
    ) -> Result:
        """Analyse features made with `banks_for(given)`."""
        from msa_core.models import Models

        values = self.values(given)
        return self.analyse(Request(features, values, hints or Hints(), Models.of(model)))
