"""Print the seconds that evodcinv needs to reach a misfit, for each optimizer and seed, as JSON."""

import contextlib
import io
import json
import sys
import time
from pathlib import Path

import numpy as np
from evodcinv import Curve, EarthModel, Layer

np.Inf = np.inf  # noqa: NPY201  evodcinv 2.2.2 uses this name, which NumPy 2 dropped.


class FinishedError(Exception):
    pass


class SaturatedModel(EarthModel):
    """With our relation for Vp, so that both sides search the same 11 unknowns."""

    def _get_velocity_p(self, velocity_s, poisson):
        return 1.11 * velocity_s + 1.29


def seconds_to_reach(task, optimizer, seed):
    """With evodcinv's default root step, restarting whenever a run ends without success."""
    period_s = 1 / np.array(task["frequency_hz"])[::-1]
    velocity_km_s = np.array(task["velocity_m_s"])[::-1] / 1000
    model = SaturatedModel()
    for limits in np.array(task["ranges"]) / 1000:
        model.add(Layer(limits[:2], limits[2:], [0.3, 0.3001]))
    started_s = time.perf_counter()

    def misfit(relative_errors):
        value = np.sqrt(np.mean(relative_errors**2))
        if value < task["misfit"] or time.perf_counter() - started_s > task["patience_s"]:
            raise FinishedError
        return value

    model.configure(
        optimizer,
        misfit,
        density=lambda vp: 1.2475 + 0.399 * vp - 0.026 * vp**2,
        optimizer_args={"popsize": 20, "maxiter": 500, "seed": seed},
    )
    with contextlib.suppress(FinishedError), contextlib.redirect_stdout(io.StringIO()):
        model.invert([Curve(period_s, velocity_km_s, uncertainties=velocity_km_s)], maxrun=1000)
    return time.perf_counter() - started_s


if __name__ == "__main__":
    task = json.loads(Path(sys.argv[1]).read_text())
    seconds_to_reach(task | {"misfit": 1}, "cpso", 0)  # Compiles.
    times = {
        optimizer: [seconds_to_reach(task, optimizer, seed) for seed in task["seeds"]]
        for optimizer in ("cpso", "de", "cmaes")
    }
    print(json.dumps(times))
