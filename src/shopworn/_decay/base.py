"""What the two decay models share: a known demand, and stock that runs out as the cycle ends."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._inputs.checks import Domain, check_shapes, first
from .._model import Model, Optimum
from .._numerics.arrays import Floats, Numbers, unwrap


@dataclass(frozen=True, kw_only=True)
class Decay(Model, ABC):
    decay_rate: Numbers

    _cycles: ClassVar[Domain]
    _times: ClassVar[Domain]

    @abstractmethod
    def cost(self, cycle_length: ArrayLike) -> Numbers: ...

    @abstractmethod
    def optimum(self) -> Optimum: ...

    @abstractmethod
    def _stock(self, time: Floats, cycle: Floats) -> Floats: ...

    @abstractmethod
    def _loss(self, time: Floats, cycle: Floats) -> Floats: ...

    def order_quantity(self, cycle_length: ArrayLike) -> Numbers:
        """Q, the order that lasts exactly ``cycle_length``: its demand plus its loss."""
        return self.stock(0, cycle_length)

    def stock(self, time: ArrayLike, cycle_length: ArrayLike) -> Numbers:
        """I(t), the units on hand at ``time`` after a delivery that is to last ``cycle_length``."""
        return unwrap(self._stock(*self._moment(time, cycle_length)))

    def loss(self, time: ArrayLike, cycle_length: ArrayLike) -> Numbers:
        """Z(t), the units of that delivery lost to decay by ``time``."""
        return unwrap(self._loss(*self._moment(time, cycle_length)))

    def _cycle(self, cycle_length: ArrayLike) -> Floats:
        return self._argument("cycle_length", cycle_length, self._cycles)

    def _moment(self, time: ArrayLike, cycle_length: ArrayLike) -> tuple[Floats, Floats]:
        times, cycles = self._times.check("time", time), self._cycle(cycle_length)
        check_shapes(**self._numeric(), time=times, cycle_length=cycles)
        late = np.asarray(times > cycles)
        if late.any():
            raise ValueError(
                f"time must be at most cycle_length ({first(cycles, late)}); "
                f"got {first(times, late)}"
            )
        return times, cycles
