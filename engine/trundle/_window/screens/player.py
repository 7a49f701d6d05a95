"""The screen for a live run. It adds driving, sliders, the preview and editing to Viewer."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import pygame

from trundle._core.explanation import Explanation
from trundle._core.inputs import Finish, ScriptSource, Send
from trundle._editing.rescue import Rescue
from trundle._files.output import OutputFile, free_name
from trundle._render.canvas import Canvas
from trundle._render.gif.recorder import GifOptions
from trundle._render.text import Style
from trundle._runs.setup import KEYBOARD, RunSetup
from trundle._window.code.following import Following
from trundle._window.code.view import Code
from trundle._window.input.driver import Driver
from trundle._window.input.gamepads import Gamepad
from trundle._window.input.keys import Command, drives
from trundle._window.input.layout import name_of
from trundle._window.input.mouse_drag import MouseDrag
from trundle._window.live.authoring import Authoring
from trundle._window.live.live_run import LiveRun, Slider, sliders_of
from trundle._window.live.progress import Progress
from trundle._window.live.project import Project
from trundle._window.live.tuner import Tuner
from trundle._window.race import cards
from trundle._window.race.racing import Racing
from trundle._window.screens.editor import Editor
from trundle._window.screens.viewer import Layout, Viewer
from trundle._window.widgets import hud, readouts
from trundle._window.widgets.brief import keys_for, rules_in
from trundle._window.widgets.panel import PanelRows, Section
from trundle._window.widgets.preview_paths import PreviewPaths
from trundle._window.widgets.seed_strip import SeedStrip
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
        open_world: Callable[[Path], None] | None = None,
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
        self.following, self.seeds, self._preview_paths = Following(), SeedStrip(), PreviewPaths()
        self.progress = Progress(run, open_world)
        self.serial = SerialBox(lambda line: run.apply(Send(self.selected, line)) if self._may_drive() else None)
        self.offers: dict[str, Callable[[], None]] = {}  # buttons beside the goal, by their labels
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
            Command.WRITE: lambda: self.open_menu(self.authoring.ways_to_write(self.selected), Command.WRITE),
            Command.HINT: self._show_hint,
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
        if self.serial.handle(event) or (self.editor and self.editor.fields.handle(event)):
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
        self.progress.update()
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
        self.following.close()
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

    def _has_seeds(self) -> bool:
        return self.run.preview.sweep is not None

    def _draw_seeds(self, window: pygame.Surface, area: pygame.Rect, unit: float) -> None:
        self.seeds.draw(window, area, self.run.preview, self.selected, self.run.setup.seed, unit)

    def _measure_band(self, width: int, unit: float) -> float:
        if self.editor:
            return self.editor.measure_tools(width, unit)
        simulation, world = self.run.simulation, self.run.simulation.world
        paragraphs = [world.description, rules_in(simulation.judge.rules.source) if world.task else ""]
        keys = "     ".join(keys_for(world.robots[self.selected].model))
        actions: dict[str, Callable[[], None]] = {
            label: partial(self.attempt, act) for label, act in self.offers.items()
        }
        if self.authoring.is_at_a_starter(self.selected):
            keys, actions = (
                "Make the script your own, change it, and save it.",
                {"Start: open the script": partial(self._edit, None, None)},
            )
        return self.brief.measure(paragraphs, keys, world.player_hints, actions | self.progress.actions(), width, unit)

    def _driver(self) -> str:
        if self.run.cursor is not None or not self.run.frame.robots[self.selected].manual:
            return super()._driver()
        if self.run.simulation.sources[self.selected] is None:
            return "You drive"
        return f"You drive: {name_of('M')} hands back" if self.driver.latched else "You drive: let go to hand back"

    def _source(self) -> ScriptSource | None:
        simulation, stored = self.run.simulation, super()._source()
        if self.run.cursor is None:
            return simulation.sources[self.selected]
        # The store's copy of the first text has no folder, which an editor needs.
        is_first = stored is self.run.store.head.package.sources[self.selected]
        return simulation.package.sources[self.selected] if is_first else stored

    def _buttons(self) -> list[list[Button]]:
        groups, script = super()._buttons(), self.authoring.script_of(self.selected)
        driver = Button(Command.CHOOSE, "", f"Driver: {script.name if script else 'you'}", opens_list=True)
        write = Button(Command.WRITE, "code", "Write")
        if self.authoring.can_edit(self.selected):
            write = write._replace(label="Edit", action=partial(self._edit, None, None))
        groups[2][:0] = [driver, write]
        return groups

    def _edit(self, file: str | None, line: int | None) -> None:
        self.attempt(partial(self.authoring.edit, self.selected, file, line))

    def _show_hint(self) -> None:
        if hints := self.run.simulation.world.player_hints:
            self.brief.next_hint(len(hints))
        else:
            self.toasts.add("This world has no hints.")

    def _ticks(self) -> dict[Command, bool]:
        setup = self.run.setup
        return super()._ticks() | {
            Command.PREVIEW: self.run.is_previewing,
            Command.MANUAL: self.driver.latched,
            Command.RACE: self.racing.race is not None,
            Command.EDIT: self.editor is not None,
            Command.REALISM: setup.ideal or setup.realistic,
        }

    def _small_print(self) -> str:
        setup = self.run.setup
        return super()._small_print() + ", ideal" * setup.ideal + ", realistic" * setup.realistic

    def _expected_length(self) -> float:
        """The length of the last finished preview, so that the timeline does not jump during each edit."""
        if (preview := self.run.preview.current) is None or preview.verdict:
            self._expected = preview.time if preview and preview.time > 1 else 0.0
        return self._expected

    def _handle_in_world(self, event: pygame.Event) -> bool:
        if event.type == pygame.MOUSEBUTTONDOWN and (action := self._clicked(event.pos)):
            action()
            return True
        if self.editor:
            return self.editor.handle(event)
        is_taken = self.mouse.handle(event)
        if self.mouse.drag and self.mouse.drag.handle.kind == "robot":
            self.select(self.mouse.drag.handle.index)
        return is_taken

    def _clicked(self, pointer: tuple[int, int]) -> Callable[[], None] | None:
        if (seed := self.seeds.seed_at(pointer)) is not None:
            return partial(self._restart, seed)
        if self.cards.is_at("resume", pointer):
            return partial(self.perform, Command.RESUME)
        return self.authoring.open_trouble if self.cards.is_at("trouble", pointer) else None

    def _draw_under(self, canvas: Canvas) -> None:
        scene = self.viewport.scene
        self._preview_paths.draw(canvas, scene, self.run.preview, self.selected, self.run.frame.time)
        if race := self.racing.race:
            cards.draw_ghost(canvas, race, scene.scenery, self.run.frame.time)

    def _draw_over(self, window: pygame.Surface, layout: Layout, canvas: Canvas, unit: float) -> None:
        run, race = self.run, self.racing.race
        if self.editor:
            self.editor.draw(canvas)
            self.editor.draw_tools(window, layout.band, unit)
        else:
            self.brief.draw(window, layout.band, unit)
        if self.bar.stretch:
            return  # its card takes the place of all these
        hud.draw_trouble(self.cards, run.present, self.project.load_error)
        if run.cursor is not None:
            hud.draw_resume(self.cards, run.catching_up)
        elif race and not self.editor:
            cards.draw_countdown(self.cards, race, run.store.head.scenery)
            cards.draw_result(self.cards, race, run.frame)
        elif not self.editor:
            hud.draw_verdict(self.cards, run.frame, f"{name_of('R')} runs it again, {name_of('N')} tries a new seed")

    def _pages(self) -> dict[str, list[Section]]:
        simulation, pages = self.run.simulation, super()._pages()
        script, referee = simulation.scripts[self.selected], simulation.referee
        tune: list[Section] = [
            ("Preview", partial(readouts.draw_preview, preview=self.run.preview, robot=self.selected))
        ]
        if script is not None and script.has_serial:  # such a controller has no parameters and no plots
            remote: list[Section] = [("Remote", self._draw_remote)] * bool(script.remote_keys)
            pages["Output"][:0] = [*remote, ("Serial", self.serial.draw_rows)]
            del pages["Plots"]
        elif script is not None:
            tune.append(self.tuner.section("The script", self.selected))
        if referee and referee.declared:
            tune.append(self.tuner.section("The rules", len(simulation.agents)))
        return pages | {"Tune": tune} | ({"Edit": self.editor.sections()} if self.editor else {})

    def _draw_code(self, rows: PanelRows) -> None:
        run = self.run
        if source := self._source():
            if not self._has_calls():
                answer: Explanation | str = "Only Python is followed line by line. Serial.println shows under Output."
            elif run.frame.robots[self.selected].manual:
                answer = "The keyboard is driving, so the script's commands do not reach the motors."
            elif not run.is_previewing:
                answer = f"To follow the script, turn the preview on with {name_of('P')}."
            else:
                answer = self.following.answer(run, self.selected)
            self.code.draw(rows, Code(source, answer, run.frame.robots[self.selected].fault), run.running, self._edit)
        elif race := self.racing.race:
            cards.draw_section(rows, race, run.simulation.scenery)
        else:
            rows.lines("You drive this robot. A script can do it for you.", Style(14 * rows.unit))
            rows.row(6)
            rows.chips({"Write one": partial(self.perform, Command.WRITE), "Choose one": self._offer_controllers})

    def _draw_remote(self, rows: PanelRows) -> None:
        def press(key: str) -> None:
            if self._may_drive():
                self.run.apply(Send(self.selected, key, is_key=True))

        if script := self.run.simulation.scripts[self.selected]:
            rows.chips({key: partial(press, key) for key in script.remote_keys}, stands_out=False)

    def _offer_controllers(self) -> None:
        robot = self.selected
        has_task = self.run.simulation.world.task is not None
        drive = partial(self.racing.start, [robot]) if has_task else partial(self.authoring.choose, robot, KEYBOARD)
        self.open_menu(self.authoring.choices(robot, drive), Command.CHOOSE)

    def _restart(self, seed: int) -> None:
        setup = replace(self.run.setup, seed=seed)
        if self.run.simulation.world.player_hints and (script := self.authoring.script_of(0)) and not script.exists():
            setup = replace(setup, controller=None, chosen={})  # it was deleted, to start the lesson afresh
        self.project.restart(setup)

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
        self.progress.restarted()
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
            self.panel.turn_to("Edit")
            if self.run.simulation.referee and self.run.simulation.referee.additions:
                self.toasts.add("The referee lays out some of this world, so change that in its build().")
            elif any(robot.placings for robot in self.run.frame.robots):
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
