"""How much polish may still do: a count of work, or a clock."""

from collections.abc import Callable
from time import monotonic

import attrs

from algorithms.model.instances import Instances, Intervals

CHUNK = 10_000_000
"""The most work between two looks at `stop`. A unit of work is about one visit to a position."""

MANY_ROWS = 2**17
"""Below this, a pass over every row is cheap, and nothing is done to spare one."""

SMALL_GAP = 0.004
"""Where jobs have many options and there is no time limit, a gap this small ends the work."""


def has_long_windows(instances: Instances) -> bool:
    """Whether these are jobs that each have many starts or timelines to choose from."""
    return isinstance(instances.geometry, Intervals) and len(instances) >= 128 * instances.competing_count


def has_many_options(instances: Instances) -> bool:
    """Whether long windows make the table large."""
    return has_long_windows(instances) and len(instances) >= MANY_ROWS


def budget(instances: Instances) -> float:
    """The fixed amount of work: in proportion to a small problem, level for a middling one, then growing again."""
    demands, ranges = instances.competing_count, len(instances.range_start)
    growth: float = max(1.0, (demands / 10_000) ** 0.9, (ranges / 100_000) ** 0.5)
    return min(4e6 * demands + 1e4 * ranges, 2.5e9 * growth)


@attrs.define
class Effort:
    """Keeps polish within its budget: `work` units, or the `time_limit` if there is one."""

    work: float
    time_limit: float | None
    stop: Callable[[], bool]
    progress: Callable[[str, float], None]
    spent: float = 0.0
    _began: float = attrs.field(factory=lambda: monotonic())

    @property
    def used(self) -> float:
        """The fraction of the budget that is gone."""
        if self.time_limit is None:
            return self.spent / self.work
        return (monotonic() - self._began) / self.time_limit if self.time_limit > 0 else 1.0

    @property
    def interrupted(self) -> bool:
        """Whether even the steps that the count of work never cuts short must end."""
        return self.stop() or (self.time_limit is not None and self.used >= 1)

    @property
    def remaining(self) -> float:
        """The work still to come; under a clock, an estimate from the pace so far."""
        used = max(self.used, 1e-9)
        return max(self.spent * (1 - used) / used, 0.0)

    def allows(self, fraction: float = 1.0) -> bool:
        """Whether to go on with a step that may last until this fraction of the budget is gone."""
        return self.used < fraction and not self.stop()

    def spend(self, work: float, label: str) -> None:
        """Count work done, and report the progress."""
        self.spent += work
        self.progress(label, min(self.used, 1.0))

    def announce_compiling(self) -> None:
        """Tell the caller why nothing moves for a while."""
        self.progress("compiling", 0.0)

    def excuse(self, seconds: float) -> None:
        """Keep time spent compiling off the clock."""
        self._began += seconds
