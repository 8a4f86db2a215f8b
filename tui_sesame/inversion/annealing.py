"""Downhill simplex (Nelder and Mead 1965) with very fast simulated annealing (Ingber 1989)."""

import math
from collections.abc import Callable

import numpy as np

from tui_sesame.inversion.settings import InversionSettings
from tui_sesame.signals.samples import Floats

Cost = Callable[[Floats], float]

# Colder than this, nearly every jump would be too short to change the model.
_COLDEST = 1e-4
_PATIENCE_TEMPERATURES = 50
_WORTHWHILE_GAIN = 0.02


def temperature(settings: InversionSettings, step: int) -> float:
    cooled = math.exp(-settings.cooling_rate * step**settings.cooling_exponent)
    return settings.initial_temperature * cooled


def anneal(
    cost: Cost,
    good_enough: Callable[[], bool],
    dimensions: int,
    settings: InversionSettings,
    random: np.random.Generator,
) -> None:
    """Try points of the unit cube until one is good enough. `cost` remembers the best."""
    simplex = _Simplex(cost, random.random((dimensions + 1, dimensions)))
    last_gain_step, last_gain_cost = 0, math.inf
    for step in range(settings.temperatures):
        for _ in range(settings.iterations):
            if good_enough():
                return
            simplex.descend()
            simplex.shake(temperature(settings, step), random)
        if simplex.costs.min() < (1 - _WORTHWHILE_GAIN) * last_gain_cost:
            last_gain_step, last_gain_cost = step, simplex.costs.min()
        elif step - last_gain_step >= _PATIENCE_TEMPERATURES:
            return


def jump(point: Floats, heat: float, random: np.random.Generator) -> Floats:
    """Ingber's step: mostly short when cold, but always with some chance of crossing the cube."""
    heat = max(heat, _COLDEST)
    draw = random.uniform(-1, 1, len(point))
    return reflected(point + np.sign(draw) * heat * ((1 + 1 / heat) ** np.abs(draw) - 1))


def reflected(point: Floats) -> Floats:
    """Brought back into the unit cube, as by mirrors on its faces."""
    inside: Floats = 1 - np.abs(1 - np.abs(point) % 2)
    return inside


class _Simplex:
    def __init__(self, cost: Cost, vertices: Floats) -> None:
        self._cost, self._vertices = cost, vertices
        self.costs = np.array([cost(vertex) for vertex in vertices])

    def descend(self) -> None:
        """Move the worst vertex along the line through the centre of the others."""
        order = np.argsort(self.costs, kind="stable")
        best, second_worst, worst = order[0], order[-2], order[-1]
        start = self._vertices[worst].copy()
        towards = (self._vertices.sum(axis=0) - start) / (len(order) - 1) - start

        def attempt(reach: float) -> float:
            point = reflected(start + reach * towards)
            cost = self._cost(point)
            if cost < self.costs[worst]:
                self._vertices[worst], self.costs[worst] = point, cost
            return cost

        least, to_beat = self.costs[best], self.costs[second_worst]
        mirrored = attempt(2.0)
        if mirrored < least:
            attempt(3.0)
        elif mirrored >= to_beat:
            # There is no shrinking when this fails too: the next jump frees the simplex instead.
            attempt(0.5)

    def shake(self, heat: float, random: np.random.Generator) -> None:
        """Offer the worst vertex a jump from the best, taken by the Metropolis rule."""
        worst = np.argmax(self.costs)
        point = jump(self._vertices[np.argmin(self.costs)], heat, random)
        cost = self._cost(point)
        if cost - self.costs[worst] < heat * random.exponential():
            self._vertices[worst], self.costs[worst] = point, cost
