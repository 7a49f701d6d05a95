"""The screen for a live run. It adds driving, sliders, the preview and editing to Viewer."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import pygame

from trundle._core.inputs import Finish, Send
from trundle._editing.rescue import Rescue
from trundle._files.bundled import is_bundled
from trundle._files.output import OutputFile, free_name
from trundle._render import bodies, theme
from trundle._render.canvas import Canvas
from trundle._render.gif.recorder import GifOptions
from trundle._render.path_layer import GrowingPath, PathLayer
from trundle._render.text import Style
from trundle._runs.setup import KEYBOARD, RunSetup
from trundle._window.input.driver import Driver
from trundle._window.input.gamepads import Gamepad
from trundle._window.input.keys import Command, drives
from trundle._window.input.mouse_drag import MouseDrag
from trundle._window.live.authoring import Authoring
from trundle._window.live.live_run import LiveRun, Slider, sliders_of
from trundle._window.live.project import Project
from trundle._window.live.tuner import Tuner
from trundle._window.race import cards
from trundle._window.race.racing import Racing
from trundle._window.screens.editor import Editor
from trundle._window.screens.viewer import Layout, Viewer
from trundle._window.widgets import hud, readouts
from trundle._window.widgets.panel import PanelRows, Section
from trundle._window.widgets.text_box import SerialBox
from trundle._window.widgets.toolbar import Button

_REALISM = {
    (False, True): "Realistic: typical errors in the motors, the wheels and the sensors",
    (True, False): "Ideal: no errors and no noise",
    (False, False): "The robot as its model is written",
}


class Visit(NamedTuple):
    """What the user has made of a world, to go on with when they open it again."""

    setup: RunSetup
    sliders: list[Slider]
    rescue: Rescue


class LiveScreen(Viewer[LiveRun]):
    is_recording = False

    def __init__(
        self,
        setup: RunSetup,
        gif: GifOptions,
        leave: Callable[[], None],
        record: Path | None = None,
        earlier: Visit | None = None,
    ) -> None:
        toasts = hud.Toasts()
        run = LiveRun(setup, toasts.add, record, earlier.sliders if earlier else ())
        super().__init__(run, run.simulation.world.path.stem, gif, toasts, self._back_out)
        self.project = Project(run, self._restarted, earlier.rescue if earlier else None)
        self.driver = Driver(run.apply)
        self.racing = Racing(run, self.project)
        self.authoring = Authoring(run, self.project, self.racing.leave)
        self.mouse = MouseDrag(run, self.viewport)
        self.editor: Editor | None = None
        self._preview_paths = PathLayer()
        self.serial = SerialBox(lambda line: run.apply(Send(self.selected, line)) if self._may_drive() else None)
        self.resume_button = self.trouble_card = pygame.Rect()
        self._leave = leave
        self._expected = 0.0
        self.tuner = Tuner(run, self.project, self.attempt)
        run.on_resumed = lambda: self.driver.restart(len(run.frame.robots))
        self.actions |= {
            Command.MANUAL: lambda: self.driver.toggle_latch() if self.driver.latched or self._may_drive() else None,
            Command.RESET: lambda: self._restart(run.setup.seed),
            Command.NEW_SEED: lambda: self._restart(run.setup.seed + 1),
            Command.REALISM: self._switch_realism,
            Command.RESUME: self._resume_or_finish,
            Command.WRITE: lambda: self._offer_to_write(Command.WRITE),
            Command.CHOOSE: self._offer_controllers,
            Command.RACE: lambda: self.open_menu(self.racing.items(self.selected), Command.RACE),
            Command.PREVIEW: run.toggle_preview,
            Command.EDIT: self._toggle_editing,
            Command.DELETE: lambda: self.editor.delete() if self.editor else None,
            Command.UNDO: lambda: self.project.undo() if self.project.draft.earlier else None,
            Command.REDO: lambda: self.project.redo() if self.project.draft.later else None,
            Command.SAVE: lambda: self.project.save() if self.editor or self.project.draft.is_changed else None,
            Command.WRITE_BACK: lambda: self.tuner.write_values(self.selected),
            Command.RECORD: self._save_recording,
        }

    def select(self, robot: int) -> None:
        super().select(robot)
        if not self.racing.race:
            self.driver.select(robot)

    def follow_gamepads(self, pads: Sequence[Gamepad]) -> None:
        self.driver.follow(pads if any(pad.is_in_use for pad in pads) and self._may_drive() else ())

    def leave(self) -> None:
        super().leave()
        self.driver.release_all()

    def _handle(self, event: pygame.Event) -> None:
        if self.serial.handle(event):
            return
        if event.type == pygame.KEYDOWN and drives(event.key, event.mod, self.driver.rival is not None):
            if event.key in Command.HURRY.keys or self._may_drive():  # Shift alone does nothing
                self.driver.press(event.key)
        elif event.type == pygame.KEYUP:
            self.driver.release(event.key)
        elif event.type == pygame.WINDOWFOCUSLOST:
            self.driver.release_all()
        super()._handle(event)

    def update(self, elapsed: float) -> None:
        self.tuner.update()
        self.project.poll()
        if self.run.must_restart:
            self.run.must_restart = False
            self.project.restart()
        self.mouse.hold()
        race = self.racing.race
        if not (race and race.wait(0.0 if self.shows_help or self.menu.items else elapsed)):
            super().update(elapsed)
        if race:
            race.watch()
        if self.run.frame.tick:
            self.editor = None  # only the starting state can be edited

    def close(self) -> None:
        self.racing.leave()
        super().close()

    @property
    def visit(self) -> Visit:
        setup, sliders = self.run.setup, sliders_of(self.run.simulation)
        if race := self.racing.race:
            setup, sliders = race.with_scripts(setup), [*sliders, *race.sliders]
        return Visit(setup, sliders, self.project.rescue)

    def _may_drive(self) -> bool:
        """Whether the user can drive now. If not, a message says why."""
        if self.run.cursor is not None:
            self.toasts.add("This is the past. Enter resumes from here, and then you can drive.")
        elif self.editor:
            self.toasts.add("Space runs the world, and then you can drive.")
        return self.run.cursor is None and self.editor is None

    def _has_tools(self) -> bool:
        return self.editor is not None

    def _buttons(self) -> list[list[Button]]:
        gallery, playing, speed, view, others = super()._buttons()
        playing.append(Button(Command.NEW_SEED, "dice", "Seed"))
        setup = self.run.setup
        label = "Ideal" if setup.ideal else "Real"
        playing.append(
            Button(Command.REALISM, "smooth" if setup.ideal else "rough", label, setup.ideal or setup.realistic)
        )
        manual = Button(Command.MANUAL, "wheel", "Manual", self.driver.latched, theme.WARNING)
        edit = Button(Command.EDIT, "pencil", "Edit", self.editor is not None)
        write = Button(Command.WRITE, "code", "Write")
        race = Button(Command.RACE, "flag", "Race", self.racing.race is not None, theme.WARNING)
        others.insert(-1, Button(Command.RECORD, "save", "Replay"))
        return [gallery, [write, race, manual, edit], playing, speed, view, others]

    def _layers(self) -> dict[Command, bool]:
        return super()._layers() | {Command.PREVIEW: self.run.is_previewing}

    def _expected_length(self) -> float:
        """The length of the last finished preview, so that the timeline does not jump during each edit."""
        if (preview := self.run.preview.current) is None or preview.verdict:
            self._expected = preview.time if preview and preview.time > 1 else 0.0
        return self._expected

    def _handle_in_world(self, event: pygame.Event) -> bool:
        if event.type == pygame.MOUSEBUTTONDOWN and self.resume_button.collidepoint(event.pos):
            self.perform(Command.RESUME)
            return True
        if event.type == pygame.MOUSEBUTTONDOWN and self.trouble_card.collidepoint(event.pos):
            self.authoring.open_trouble()
            return True
        if self.editor:
            return self.editor.handle(event)
        is_taken = self.mouse.handle(event)
        if self.mouse.drag and self.mouse.drag.handle.kind == "robot":
            self.select(self.mouse.drag.handle.index)
        return is_taken

    def _draw_under(self, canvas: Canvas) -> None:
        previous, current = self.run.preview.previous, self.run.preview.current
        scene = self.viewport.scene
        detailed = scene.detailed(self.selected)
        paths, ghosts = [], []
        for preview, color, width in ((previous, theme.GHOST_BEFORE, 1.6), (current, theme.GHOST, 2)):
            if preview is None:
                continue
            robots = zip(preview.paths, preview.ends, scene.scenery.robots, strict=False)
            for index, (path, end, look) in enumerate(robots):
                if index in detailed:
                    paths.append(GrowingPath((preview, index, color), path, color, width))
                    ghosts.append((look, end, color))
        self._preview_paths.draw(canvas, scene, paths)
        for look, end, color in ghosts:
            bodies.draw_ghost(canvas, look, end, color)
        if race := self.racing.race:
            cards.draw_ghost(canvas, race, scene.scenery, self.run.frame.time)

    def _draw_over(self, window: pygame.Surface, layout: Layout, canvas: Canvas, unit: float) -> None:
        run, view, below = self.run, canvas.surface, pygame.Rect()
        if self.editor:
            self.editor.draw(canvas)
            self.editor.draw_tools(window, layout.tools, unit)
        else:
            look = run.store.head.scenery.robots[self.selected]
            robot = run.frame.robots[self.selected]
            keys = "A person drives" if self.racing.race else hud.HOW_TO_DRIVE
            hud.draw_robot_card(
                view, look, robot, unit, is_live=run.cursor is None, latched=self.driver.latched, keys=keys
            )
        self.resume_button = self.trouble_card = pygame.Rect()
        if self.bar.stretch:
            return  # its card takes the place of all these
        if run.cursor is not None:
            below = hud.draw_resume(view, run.catching_up, unit)
            self.resume_button = below.move(view.get_abs_offset())
        elif not self.editor and (race := self.racing.race):
            cards.draw_countdown(view, race, run.store.head.scenery, unit)
            below = cards.draw_result(view, race, run.frame, unit)
        elif not self.editor:
            below = hud.draw_verdict(view, run.frame, "R runs it again, N tries a new seed", unit)
        trouble = hud.draw_trouble(view, run.present, self.project.load_error, unit, below)
        self.trouble_card = trouble.move(view.get_abs_offset())

    def _sections(self) -> list[Section]:
        simulation = self.run.simulation
        script, referee = simulation.scripts[self.selected], simulation.referee
        first: list[Section] = [("Controller", self._draw_controller), ("Preview", self._draw_preview)]
        if race := self.racing.race:
            first[1] = ("Race", partial(cards.draw_section, race=race, scenery=simulation.scenery))
        rules = [self.tuner.section("Rules", len(simulation.agents))] if referee and referee.declared else []
        plots, sensors, output = super()._sections()
        if script is None:
            return [*first, *rules, sensors, output]
        if script.has_serial:  # such a controller has no parameters and no plots
            first += [("Remote", self._draw_remote)] * bool(script.remote_keys)
            return [*first, ("Serial", self.serial.draw_rows), output, *rules, sensors]
        return [*first, self.tuner.section("Parameters", self.selected), *rules, plots, sensors, output]

    def _draw_controller(self, rows: PanelRows) -> None:
        script, actions = self.authoring.script_of(self.selected), dict[str, Callable[[], None]]()
        rows.lines(script.name if script else "The keyboard", Style(14 * rows.unit, face="bold"), 1)
        if script and not is_bundled(script):
            actions["Open"] = partial(self.authoring.open, script)
        actions["Write my own"] = lambda: self.attempt(partial(self._offer_to_write, self._opener("Write my own")))
        rows.chips(actions | {"Choose": partial(self.perform, Command.CHOOSE)})

    def _draw_remote(self, rows: PanelRows) -> None:
        def press(key: str) -> None:
            if self._may_drive():
                self.run.apply(Send(self.selected, key, is_key=True))

        if script := self.run.simulation.scripts[self.selected]:
            rows.chips({key: partial(press, key) for key in script.remote_keys}, stands_out=False)

    def _draw_preview(self, rows: PanelRows) -> None:
        readouts.draw_preview(rows, self.run.preview, self.selected)
        readouts.draw_seeds(rows, self.run.preview, self.selected, self.run.setup.seed, self._restart)

    def _offer_to_write(self, opener: Command | pygame.Rect) -> None:
        self.open_menu(self.authoring.ways_to_write(self.selected), opener)

    def _offer_controllers(self) -> None:
        robot = self.selected
        has_task = self.run.simulation.world.task is not None
        drive = partial(self.racing.start, [robot]) if has_task else partial(self.authoring.choose, robot, KEYBOARD)
        self.open_menu(self.authoring.choices(robot, drive), self._opener("Choose"))

    def _opener(self, chip: str) -> Command | pygame.Rect:
        """The panel's button of this name if it is showing, or else the toolbar's."""
        rect = self.panel.controls[chip][0] if chip in self.panel.controls else pygame.Rect()
        return rect if self.panel.area.colliderect(rect) else Command.WRITE

    def _restart(self, seed: int) -> None:
        self.project.restart(replace(self.run.setup, seed=seed))

    def _resume_or_finish(self) -> None:
        run, race = self.run, self.racing.race
        if run.cursor is None and race and race.can_finish and run.end and not race.is_over:
            run.apply(Finish(race.robots[0]))
        run.resume_here()

    def _switch_realism(self) -> None:
        """From the model as written to realistic, then to ideal, and back."""
        setup = self.run.setup
        if self.project.restart(replace(setup, ideal=setup.realistic, realistic=not (setup.ideal or setup.realistic))):
            self.toasts.add(_REALISM[self.run.setup.ideal, self.run.setup.realistic])

    def _restarted(self) -> None:
        self.viewport.show(self.run.simulation.scenery, keep_view=self.editor is not None)
        self._close_clip()
        self.racing.restarted()
        self.driver.rival = None
        if race := self.racing.race:
            self.driver.robot, self.driver.rival = race.robots[0], race.robots[1] if race.is_duel else None
        self.driver.restart(len(self.run.frame.robots))
        self.selected, self.mouse.drag = self.driver.robot, None
        self.tuner.forget()
        if self.editor:
            self.editor.refresh()

    def _toggle_editing(self) -> None:
        if self.editor:
            self.editor = None
            return
        if self.racing.race:
            self.racing.stop()
        if self.project.restart():
            self.run.paused = True
            self.editor = Editor(self.run, self.project, self.viewport, self.perform)
            if any(robot.placings for robot in self.run.frame.robots):
                self.toasts.add("The referee places the robots, so change that in its script.")
            elif any(robot.is_scattered for robot in self.run.simulation.world.robots):
                self.toasts.add("The seed places robots that have a count or an area. Change those in the file.")

    def _back_out(self) -> None:
        if self.shows_help or self.project.load_error or self.editor:
            self.shows_help, self.project.load_error, self.editor = False, "", None
        else:
            self._leave()

    def _save_recording(self) -> None:
        with OutputFile(path := free_name(self._name, ".trundle")).writing() as stream:
            self.run.timeline.copy_to(stream)
        self.toasts.add(f"Saved {path}")
        print(f"Saved {path}", flush=True)
