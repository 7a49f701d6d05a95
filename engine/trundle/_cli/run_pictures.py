"""Pictures of finished runs, for pages that need no other file."""

import base64
import io

import msgspec

from trundle._core.errors import InputError
from trundle._render.scene import Scene
from trundle._render.still import still_image
from trundle._runs.simulation import Simulation
from trundle._runs.workers.job import Job, JobResult
from trundle._scripts.layout import line_of_build

_MOST_SCENES = 20


class RunPictures:
    """A class shares its worlds, so each is built once for each seed."""

    def __init__(self, size: tuple[int, int]) -> None:
        self._size = size
        self._scenes: dict[tuple[str, int], Scene] = {}

    def html_of(self, job: Job, run: JobResult) -> str:
        if run.last_frame is None:
            return ""
        if (scene := self._scenes.get(key := (job.world, job.package.seed))) is None:
            try:
                robots = len(run.last_frame.robots)
                builder = [source for source in job.package.sources[robots:] if source and line_of_build(source)]
                unscripted = msgspec.structs.replace(job.package, sources=(*[None] * robots, *builder))
                simulation = Simulation(unscripted, is_dry=True)
                scene = Scene(simulation.scenery)
                simulation.close(discard=True)
            except InputError:
                return ""
            if len(self._scenes) < _MOST_SCENES:
                self._scenes[key] = scene
        png = io.BytesIO()
        still_image(scene, run.last_frame, run.paths, self._size).quantize(96, 2).save(png, "PNG")
        encoded = base64.b64encode(png.getvalue()).decode()
        return f'<img alt="The path of this run" src="data:image/png;base64,{encoded}">'
